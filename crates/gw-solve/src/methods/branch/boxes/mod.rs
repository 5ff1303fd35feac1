//! Boxes of points, for every polynomial cost.
//!
//! On a box, `Q` lies under a plane. A small LP maximises that plane over what is known of `P`, and
//! then shrinks the box to where the plane still exceeds the target, which lowers the plane again.

mod ball;
mod frame;
mod node;
mod plane;
mod rows;
mod separate;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use gw_polytope::Basis;

use super::cuts::Cut;
use super::dive::Dive;
use super::driver::Splitter;
use super::frontier::Open;
use crate::problem::Problem;
use frame::{Frame, Vector, combine};
use node::Node;
use rows::{Row, Rows, Source};

/// The search, for points of at most `W` coordinates.
pub(super) struct Boxes<const W: usize> {
    /// The square root of how much `Q` bends along each coordinate, relative to the most.
    scales: Vec<f64>,
}

pub(super) struct Region<const W: usize> {
    lower: Vector<W>,
    upper: Vector<W>,
    legacy: Arc<Legacy<W>>,
}

/// One side of a box: the points `x · step` for `x` in a range, where `x = gauge · point`.
pub(super) struct Axis {
    pub(super) step: [f64; 9],
    pub(super) gauge: [f64; 9],
    pub(super) range: [f64; 2],
}

/// What the two halves of a box inherit from it.
struct Legacy<const W: usize> {
    frame: Arc<Frame<W>>,
    rows: Vec<Row<W>>,
    basis: Basis<W>,
}

impl<const W: usize> Region<W> {
    fn new(frame: Frame<W>, lower: Vector<W>, upper: Vector<W>, rows: Vec<Row<W>>) -> Self {
        let legacy = Legacy { frame: Arc::new(frame), rows, basis: Basis::default() };
        Self { lower, upper, legacy: Arc::new(legacy) }
    }
}

impl<const W: usize> Boxes<W> {
    /// `None` if `Q` has kinks.
    pub(super) fn new(problem: &Problem) -> Option<Self> {
        let n = problem.coordinates();
        let (origin, mut curvature) = (vec![0.0; n], vec![0.0; n * n]);
        if !problem.objective.curvature(&origin, &vec![1.0; n], &mut curvature) {
            return None;
        }
        let largest = |start: f64, row: &[f64]| row.iter().fold(start, |m, e| m.max(e.abs()));
        let rows = curvature.chunks(n).zip(problem.gradient(&origin));
        let bends: Vec<f64> = rows.map(|(row, slope)| largest(slope.abs(), row)).collect();
        let most = largest(f64::MIN_POSITIVE, &bends);
        // The floor keeps the LP well conditioned along axes that hardly matter.
        let scales = bends.iter().map(|bend| (bend / most).max(1e-6).sqrt()).collect();
        Some(Self { scales })
    }

    /// A box along nine axes of a 3 × 3 matrix. Any further coordinate keeps its whole range.
    /// It is a slab: its points reach at least `floor` along the cut's direction.
    pub(super) fn enclosing(&self, axes: &[Axis], cut: Arc<Cut>, floor: f64) -> Region<W> {
        let Frame { mut steps, mut gauges, .. } = Frame::upright(&self.scales);
        let mut upper = self.extents();
        let mut lower = upper.map(|x| -x);
        for (i, axis) in axes.iter().enumerate() {
            steps[i][..9].copy_from_slice(&axis.step);
            gauges[i][..9].copy_from_slice(&axis.gauge);
            [lower[i], upper[i]] = axis.range;
        }
        let frame = Frame::new(steps, gauges);
        let normal = combine(&cut.direction, &frame.slopes);
        let mut rows = Rows::new(self.scales.len());
        rows.add(&normal.map(|entry| -entry), -floor, Source::Region);
        rows.add(&normal, cut.bound, Source::Transport(cut));
        Region::new(frame, lower, upper, rows.bequeath())
    }

    /// The upright box with these ranges for the first coordinates. Any further one keeps its whole range.
    pub(super) fn upright(&self, ranges: &[[f64; 2]]) -> Region<W> {
        let mut upper = self.extents();
        let mut lower = upper.map(|x| -x);
        for (i, [low, high]) in ranges.iter().enumerate() {
            (lower[i], upper[i]) =
                (lower[i].max(low * self.scales[i]), upper[i].min(high * self.scales[i]));
            lower[i] = lower[i].min(upper[i]);
        }
        Region::new(Frame::upright(&self.scales), lower, upper, Vec::new())
    }

    /// Splits a box for a search that has other regions too.
    pub(super) fn split_among<R: From<Region<W>>>(
        &self,
        open: Open<Region<W>>,
        dive: &mut Dive<'_>,
        parts: &mut Vec<Open<R>>,
    ) {
        dive.work += 1.0;
        let mut node = Node::new(&open, dive);
        if node.bound(dive).is_continue() {
            let halves = node.halve(dive).into_iter().flatten();
            parts.extend(
                halves.map(|Open { upper_bound, region }| Open {
                    upper_bound,
                    region: region.into(),
                }),
            );
        }
    }

    /// How far the ball reaches along each upright axis.
    fn extents(&self) -> Vector<W> {
        std::array::from_fn(|i| self.scales.get(i).copied().unwrap_or(0.0))
    }
}

impl<const W: usize> Splitter for Boxes<W> {
    type Region = Region<W>;
    const BREAKS_SYMMETRY: bool = true;

    fn roots(&self) -> Vec<Region<W>> {
        vec![self.upright(&[])]
    }

    fn split(&self, open: Open<Region<W>>, dive: &mut Dive<'_>, parts: &mut Vec<Open<Region<W>>>) {
        self.split_among(open, dive, parts);
    }

    fn bytes(region: &Region<W>) -> usize {
        let Legacy { rows, .. } = &*region.legacy;
        size_of::<Open<Region<W>>>()
            + size_of::<Legacy<W>>()
            + rows.capacity() * size_of::<Row<W>>()
    }
}
