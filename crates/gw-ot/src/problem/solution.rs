//! What the methods take as a start and leave as their result.

use crate::numeric::simd::{Aligned, NEVER, padded};
use crate::problem::basis::Basis;

/// A source, a target and the units that move between them.
pub(crate) type Shipment = (usize, usize, i64);

#[derive(Clone, Debug, Default)]
pub(crate) struct Solution {
    /// The targets' potentials `v`, padded to whole leaves.
    pub(crate) v: Aligned,
    /// The sources' potentials `u_i = max_j (s_ij − v_j)`, as last computed.
    pub(crate) u: Vec<f64>,
    /// The least dual value checked so far.
    pub(crate) bound: f64,
    /// A method that returns early may leave mass unshipped.
    pub(crate) flows: Vec<Shipment>,
    /// Empty unless the simplex method has a basis to start from, or has left one.
    pub(crate) basis: Basis,
}

impl Solution {
    /// Knows nothing, and has zero potentials.
    #[inline]
    pub(crate) fn reset(&mut self, sources: usize, targets: usize) {
        self.v.reset(padded(targets), NEVER);
        self.v[..targets].fill(0.0);
        self.u.resize(sources, 0.0);
        self.bound = f64::INFINITY;
        self.flows.clear();
        self.basis.clear();
    }
}
