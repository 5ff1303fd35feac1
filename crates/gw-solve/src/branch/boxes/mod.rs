//! Boxes of points, for every polynomial cost.
//!
//! On a box, `Q` lies under a plane. A small LP maximises that plane over what is known of `P`, and
//! then shrinks the box to where the plane still exceeds the target, which lowers the plane again.

mod ball;
mod frame;
mod node;
mod plane;
mod rows;

use std::sync::Arc;

use gw_polytope::Basis;
use pulp::WithSimd;

use super::dive::Dive;
use super::driver::{Open, Splitter};
use crate::problem::Problem;
use frame::{Frame, Vector};
use node::Node;
use rows::Row;

/// The search, for points of at most `W` coordinates.
pub(super) struct Boxes<const W: usize> {
    /// The square root of how much `Q` bends along each coordinate, relative to the most.
    scales: Vec<f64>,
    arch: pulp::Arch,
}

pub(super) struct Region<const W: usize> {
    lower: Vector<W>,
    upper: Vector<W>,
    legacy: Arc<Legacy<W>>,
}

/// What the two halves of a box inherit from it.
struct Legacy<const W: usize> {
    frame: Arc<Frame<W>>,
    rows: Vec<Row<W>>,
    bases: Bases<W>,
}

/// Where the LP last ended, for the plane and for each face of the box.
#[derive(Clone, Copy)]
struct Bases<const W: usize> {
    plane: Basis<W>,
    faces: [[Basis<W>; 2]; W],
}

impl<const W: usize> Region<W> {
    fn new(frame: Frame<W>, lower: Vector<W>, upper: Vector<W>) -> Self {
        let bases = Bases { plane: Basis::default(), faces: [[Basis::default(); 2]; W] };
        let legacy = Legacy { frame: Arc::new(frame), rows: Vec::new(), bases };
        Self { lower, upper, legacy: Arc::new(legacy) }
    }
}

impl<const W: usize> Boxes<W> {
    /// `None` if `Q` has kinks.
    pub(super) fn new(problem: &Problem) -> Option<Self> {
        let n = problem.coordinates();
        let (origin, mut curvature) = (vec![0.0; n], vec![0.0; n * n]);
        if !problem.objective.curvature(&origin, n as f64, &mut curvature) {
            return None;
        }
        let largest = |start: f64, row: &[f64]| row.iter().fold(start, |m, e| m.max(e.abs()));
        let rows = curvature.chunks(n).zip(problem.gradient(&origin));
        let bends: Vec<f64> = rows.map(|(row, slope)| largest(slope.abs(), row)).collect();
        let most = largest(f64::MIN_POSITIVE, &bends);
        // The floor keeps the LP well conditioned along axes that hardly matter.
        let scales = bends.iter().map(|bend| (bend / most).max(1e-6).sqrt()).collect();
        Some(Self { scales, arch: pulp::Arch::new() })
    }
}

impl<const W: usize> Splitter for Boxes<W> {
    type Region = Region<W>;

    fn roots(&self) -> Vec<Region<W>> {
        let upper: Vector<W> = std::array::from_fn(|i| self.scales.get(i).copied().unwrap_or(0.0));
        vec![Region::new(Frame::upright(&self.scales), upper.map(|x| -x), upper)]
    }

    fn split(&self, open: Open<Region<W>>, dive: &mut Dive<'_>, parts: &mut Vec<Open<Region<W>>>) {
        dive.work += 1.0;
        let visit = Visit { open, dive, parts };
        // Wide points are rare, and not worth a copy of the code for each instruction set.
        if const { W <= 12 } { self.arch.dispatch(visit) } else { visit.with_simd(pulp::Scalar) }
    }

    fn bytes(region: &Region<W>) -> usize {
        let Legacy { rows, .. } = &*region.legacy;
        size_of::<Open<Region<W>>>()
            + size_of::<Legacy<W>>()
            + rows.capacity() * size_of::<Row<W>>()
    }
}

/// The work on one box, to be compiled for the processor's vector instructions.
struct Visit<'v, 'a, const W: usize> {
    open: Open<Region<W>>,
    dive: &'v mut Dive<'a>,
    parts: &'v mut Vec<Open<Region<W>>>,
}

impl<const W: usize> WithSimd for Visit<'_, '_, W> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        let mut node = Node::new(&self.open, self.dive.context.problem);
        if node.bound(self.dive).is_continue() {
            node.halve(self.dive, self.parts);
        }
    }
}
