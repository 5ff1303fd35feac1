//! Symmetric shapes repeat every plan many times over. Symmetry-breaking cuts keep the search to one copy.
//!
//! Among the copies of a plan, one reaches farthest along a fixed direction, and that one lies within
//! all cuts. The symmetries need not be exact: the cuts and the final bound allow for their errors.

mod orbit;
#[cfg(test)]
mod tests;

use ndarray::{Array1, Array2, Axis, s};

use crate::model::vector::{dot, norm};
use crate::search::active_set::ActiveSet;
use crate::search::context::Context;
use orbit::Permutation;

/// The share of the allowed gap that each shape's inexact symmetries may use up at the start.
const SPENT: f64 = 0.1;

/// `direction · point ≤ bound` for some copy of every plan, with a direction of unit length.
pub(super) struct SymmetryCut {
    pub(super) direction: Vec<f64>,
    pub(super) bound: f64,
}

#[derive(Default)]
pub(super) struct Symmetry {
    cuts: Vec<SymmetryCut>,
    /// The most by which the distances of two copies of a plan differ.
    error: f64,
}

/// A permutation as a linear map of the whitened points.
struct Motion {
    matrix: Array2<f64>,
    /// The root-mean-square miss along each axis.
    misses: Array1<f64>,
}

impl Symmetry {
    pub(super) fn new(context: Context<'_>, best: &ActiveSet) -> Self {
        let problem = context.problem;
        let gap = context.target(best.value()) - best.value();
        let affordable = SPENT * gap / problem.distance(best.value());
        let [(left, left_error), (right, right_error)] =
            [0, 1].map(|side| motions(context, side, affordable));

        // Any direction would do. The gradient puts the best plan far from the cuts, and a small
        // irregular push tells apart the copies that would tie along it.
        let [rows, columns] = problem.dimensions();
        let pushed: Vec<f64> =
            (1..).zip(best.point()).map(|(k, x)| x + 0.1 * f64::from(k * k).sin()).collect();
        let gradient = problem.gradient(&pushed);
        let size = norm(&gradient);
        let ahead =
            Array2::from_shape_fn((rows, columns), |(i, j)| gradient[i * columns + j] / size);
        let sizes = ahead.abs();

        let cut = |(g, h): (&Motion, &Motion)| {
            let across = g.matrix.t().dot(&ahead).dot(&h.matrix) - &ahead;
            let miss = g.misses.dot(&sizes).sum() + sizes.dot(&h.misses).sum() + 1e-12;
            let length = across.pow2().sum().sqrt();
            (length > miss).then(|| SymmetryCut {
                direction: (across / length).into_iter().collect(),
                bound: miss / length,
            })
        };
        let pairs = left.iter().flat_map(|g| right.iter().map(move |h| (g, h)));
        Self { cuts: pairs.filter_map(cut).collect(), error: left_error + right_error }
    }

    /// The cut that a point lies farthest beyond.
    pub(super) fn most_violated(&self, point: &[f64]) -> Option<&SymmetryCut> {
        let excesses = self.cuts.iter().map(|cut| (dot(&cut.direction, point) - cut.bound, cut));
        excesses
            .filter(|(excess, _)| *excess > 0.0)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, cut)| cut)
    }

    pub(super) fn has_cuts(&self) -> bool {
        !self.cuts.is_empty()
    }

    /// What to add to an upper bound within the cuts, if that is at least `value`, to hold on all of `P`.
    pub(super) fn margin(&self, context: Context<'_>, value: f64) -> f64 {
        self.error * context.problem.distance(value)
    }

    /// Whether a plan of this value is so much closer that the margin takes half of its allowed gap.
    pub(super) fn is_too_rough(&self, context: Context<'_>, value: f64) -> bool {
        self.margin(context, value) > 0.5 * (context.target(value) - value)
    }

    /// An upper bound within the cuts that would close the gap to a plan of this value.
    pub(super) fn target(&self, context: Context<'_>, value: f64) -> f64 {
        value.max(context.target(value) - self.margin(context, value))
    }
}

/// A group of one shape's symmetries, and the largest distance by which any of them moves it.
/// They keep labels and bonds exactly, and that distance counts what they do to features.
fn motions(context: Context<'_>, side: usize, affordable: f64) -> (Vec<Motion>, f64) {
    let problem = context.problem;
    let cloud = &problem.clouds[side];
    let kinds = problem.group_of_rows(side);
    let distance =
        |permutation: Permutation| (problem.distance_within(side, &permutation), permutation);
    let mut found: Vec<_> = orbit::candidates(cloud, &kinds).into_iter().map(distance).collect();
    found.retain(|(distance, _)| *distance <= affordable);
    found.retain(|(_, images)| problem.bonds.iter().all(|bonds| bonds.is_symmetry(side, images)));
    if !orbit::is_group(&found.iter().map(|(_, permutation)| permutation).collect::<Vec<_>>()) {
        found.clear();
    }

    let d = cloud.dimension();
    let points = cloud.features.slice(s![.., ..d]);
    let motion = |(_, permutation): &(f64, Permutation)| {
        let images = points.select(Axis(0), permutation);
        let matrix = (&images.t() * &cloud.weights).dot(&points);
        let misses = cloud.weights.dot(&(images - points.dot(&matrix.t())).pow2()).sqrt();
        Motion { matrix, misses }
    };
    let stay = Motion { matrix: Array2::eye(d), misses: Array1::zeros(d) };
    let error = found.iter().map(|(distance, _)| *distance).fold(0.0, f64::max);
    (found.iter().map(motion).chain([stay]).collect(), error)
}
