//! What all directions share: each cloud in k-d order, the targets' axes, and the grids over them.
//!
//! They are made for one typical direction. Any other gets true bounds from them too, only more
//! slowly the more it stretches the targets.

use nalgebra::Matrix4;

use super::columns::{self, AXES, Columns};
use super::grids::Grids;
use crate::numeric::simd::LEAF;
use crate::problem::frame::Frame;
use crate::problem::level::Side;
use crate::problem::measure::{Measure, Measures};
use crate::start::state::State;

/// Up to this many targets an exact solve is as quick as a descent; up to more for an assignment.
const FEWEST: usize = 200;
const FEWEST_MATCHED: usize = 2000;
/// A layout fits while the spacing is within this factor of its own. Beyond that its grids and its
/// blur have the wrong scale, as when a direction sees little but the long axis of a long bone.
const FIT: f64 = 1.58;
/// The width of the finest grid, in spacings of the targets.
const FINEST_GRID: f64 = 2.0;

/// One cloud's stored points and weights, in k-d order.
#[derive(Clone, Debug)]
pub(super) struct Ordered {
    pub(super) order: Vec<usize>,
    pub(super) points: Columns<f64>,
    pub(super) weights: Vec<f64>,
    pub(super) rough_weights: Vec<f32>,
}

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(super) x: Ordered,
    pub(super) y: Ordered,
    /// Each source's point times its weight.
    pub(super) weighted_sources: Columns<f32>,
    pub(super) dim: usize,
    /// The typical frame's map of the targets, and its pseudo-inverse.
    to_w: Matrix4<f64>,
    from_w: Matrix4<f64>,
    pub(super) grids: Grids,
    /// About the squared distance between neighbouring targets.
    pub(super) spacing: f64,
    /// [`Frame::spacing`] of the frame that it was made for.
    made_for: f64,
    /// Whether other descents use it too, so that what they learnt of its leaves carries over.
    pub(super) is_shared: bool,
}

/// One direction's maps from the stored points, with `z·w` the score in its frame.
pub(super) struct Maps {
    pub(super) to_z: Matrix4<f64>,
    pub(super) to_w: Matrix4<f64>,
    /// The frame's own map of the targets, whose half square is the Gaussian potential.
    pub(super) to_frame: Matrix4<f64>,
    /// Takes `w` back to the stored targets.
    pub(super) from_w: Matrix4<f64>,
    /// The most by which a score under these maps differs from that in the frame.
    pub(super) error: f64,
}

fn padded(rows: &[f64], width: usize) -> Matrix4<f64> {
    Matrix4::from_fn(
        |k, l| if l < width { rows.get(k * width + l).copied().unwrap_or(0.0) } else { 0.0 },
    )
}

impl Ordered {
    fn new(measure: &Measure, side: &Side) -> Self {
        let order = side.mass.index.clone();
        let points = columns::gather(&measure.points, measure.dim, &order);
        let mut weights = side.mass.weight.clone();
        weights.resize(points[0].len(), 0.0);
        let rough_weights = weights.iter().map(|&weight| weight as f32).collect();
        Self { order, points, weights, rough_weights }
    }
}

impl Layout {
    /// Whether a descent can run, and is likely to be quicker than the exact methods.
    pub(crate) fn suits(measures: &Measures, frame: &Frame) -> bool {
        let Measures { x, y, .. } = measures;
        let least = if x.mass.matches(&y.mass) { FEWEST_MATCHED } else { FEWEST };
        y.mass.len() > least
            && [x.dim, y.dim].iter().all(|dim| (2..=AXES).contains(dim))
            && !frame.is_flat()
            && frame.line(frame.spacing(y.mass.len())).is_none()
    }

    pub(crate) fn new(measures: &Measures, frame: &Frame) -> Self {
        let mut state = State::default();
        state.level.project(measures, frame);
        state.sort();
        let level = &state.level;
        let dim = level.dim;
        let to_w = padded(&frame.to_w, dim);
        let from_w = to_w.pseudo_inverse(1e-12 * to_w.amax()).unwrap_or_default();
        let point = |w: &[f64]| std::array::from_fn(|k| w.get(k).map_or(0.0, |&x| x as f32));
        let points: Vec<[f32; AXES]> = level.y.points.chunks_exact(dim).map(point).collect();
        let y = Ordered::new(&measures.y, &level.y);
        let spacing = spacing(&points, &y.rough_weights);
        let width = FINEST_GRID * spacing.sqrt();
        let grids = Grids::new(points, &y.rough_weights, dim, width as f32);
        let x = Ordered::new(&measures.x, &level.x);
        let weighted = |column: &Vec<f64>| {
            column.iter().zip(&x.weights).map(|(x, a)| (x * a) as f32).collect()
        };
        Self {
            weighted_sources: x.points.each_ref().map(weighted),
            x,
            y,
            dim,
            to_w,
            from_w,
            grids,
            spacing,
            made_for: frame.spacing(measures.y.mass.len()),
            is_shared: false,
        }
    }

    pub(crate) fn shared(measures: &Measures, frame: &Frame) -> Self {
        Self { is_shared: true, ..Self::new(measures, frame) }
    }

    /// Whether a frame stretches the targets about as the one that it was made for.
    pub(crate) fn fits(&self, frame: &Frame) -> bool {
        (FIT.recip()..=FIT).contains(&(frame.spacing(self.y.order.len()) / self.made_for))
    }

    /// Keeps the targets' axes, and stretches each as the frame does.
    pub(super) fn maps(&self, measures: &Measures, frame: &Frame) -> Maps {
        let (frame_z, frame_w) =
            (padded(&frame.to_z, measures.x.dim), padded(&frame.to_w, self.dim));
        let turn = frame_w * self.from_w;
        let stretches = turn.map(|x| x * x).row_sum_tr().map(|square| square.sqrt().max(1e-6));
        let shrink = Matrix4::from_diagonal(&stretches.map(f64::recip));
        let to_w = Matrix4::from_diagonal(&stretches) * self.to_w;
        let to_z = shrink * turn.tr_mul(&frame_z);
        // Stored coordinates are at most 1. The second term covers the rounding of the first, and of
        // applying the maps.
        let terms = frame_z.abs().tr_mul(&frame_w.abs()) + to_z.abs().tr_mul(&to_w.abs());
        let lost = (frame_z.tr_mul(&frame_w) - to_z.tr_mul(&to_w)).abs();
        Maps {
            to_z,
            to_w,
            to_frame: frame_w,
            from_w: self.from_w * shrink,
            error: lost.sum() + 16.0 * f64::EPSILON * terms.sum(),
        }
    }
}

/// The weighted geometric mean of the leaves' variances, which for eight points on a surface is
/// about their squared spacing. Leaves of repeated points do not count.
fn spacing(points: &[[f32; AXES]], weights: &[f32]) -> f64 {
    let (mut sum, mut mass) = (0.0, f64::MIN_POSITIVE);
    for (leaf, weights) in points.chunks(LEAF).zip(weights.chunks(LEAF)) {
        let variance = |k: usize| {
            let mean = leaf.iter().map(|point| point[k]).sum::<f32>() / leaf.len() as f32;
            leaf.iter().map(|point| (point[k] - mean).powi(2)).sum::<f32>() / leaf.len() as f32
        };
        let variance = f64::from((0..AXES).map(variance).sum::<f32>());
        if variance > 1e-10 {
            let weight = f64::from(weights.iter().sum::<f32>());
            (sum, mass) = (sum + weight * variance.ln(), mass + weight);
        }
    }
    (sum / mass).exp()
}
