//! The cost `Q = t‖Σ‖² + c·det Σ + e·z` on plain cross-covariances, and what the two covariances
//! alone say of it.

use nalgebra::{Matrix3, Vector3};

use super::cell::Cell;
use super::{extents, inertia};
use crate::problem::Problem;

/// How much of the determinant counts as thickness. Measured: its secant is looser than the squares'.
const VOLUME_SHARE: f64 = 0.25;

/// The cost, in a unit in which each shape's longest extent is 1.
pub(super) struct Quadric {
    pub(super) square: f64,
    pub(super) volume: f64,
    pub(super) norms: f64,
    /// `Σ` is `K` times these, entry by entry.
    pub(super) scales: Matrix3<f64>,
    /// The two covariances, scaled by `τ/2` and `1/(2τ)` to equal norms.
    halves: [Matrix3<f64>; 2],
}

impl Quadric {
    /// Both shapes must be solid, in three dimensions.
    pub(super) fn new(problem: &Problem) -> Self {
        let [a, b] = extents(problem).map(|extents| extents / extents[0]);
        let cost = problem.objective.coefficients().expect("a named polynomial cost");
        let scales = a * b.transpose();
        let [a, b] = [a, b].map(|extents| Matrix3::from_diagonal(&extents.component_mul(&extents)));
        let tau = (b.norm() / a.norm()).sqrt();
        Self {
            square: cost.squares[0],
            volume: cost.determinant / scales.diagonal().product(),
            norms: problem.objective.linear().unwrap_or(0.0),
            scales,
            halves: [a * (0.5 * tau), b * (0.5 / tau)],
        }
    }

    /// An upper bound on a cell from the covariances alone: `‖Σ‖² ≤ tr(RᵀAR·B)` at the plan's own `R`.
    ///
    /// With `R = centre·(I + X)`, that trace is linear in `X` but for `tr(XᵀA′X·B)`. Multiples of `I`
    /// only add constants, and those taken here make that term negative.
    pub(super) fn spectral_bound(&self, cell: &Cell) -> f64 {
        let ([a, b], centre) = (&self.halves, cell.centre());
        let turned = centre.tr_mul(&(a * centre));
        let shifted = (turned - Matrix3::from_diagonal_element(a.m33))
            * (Matrix3::from_diagonal_element(b.m11) - b);
        let twist = Vector3::new(
            shifted.m23 - shifted.m32,
            shifted.m31 - shifted.m13,
            shifted.m12 - shifted.m21,
        );
        // Raised to be positive semidefinite, so that the corners bound it.
        let bend = inertia(&shifted.symmetric_part());
        let dip = (bend.abs().column_sum() - 2.0 * bend.diagonal()).max().max(0.0);
        let bend = bend + Matrix3::from_diagonal_element(dip);
        let gain = 4.0 * cell.turns().largest(|g| twist.dot(g) + g.dot(&(bend * g))).max(0.0);
        let volume = if cell.handedness() > 0.0 {
            self.volume * self.scales.diagonal().product()
        } else {
            0.0
        };
        4.0 * self.square * (turned.dot(b) + gain) + volume + self.norms
    }

    /// What the thinnest axis of `M` adds to `Q`, over what a plan falls short of `M`. If that is
    /// large, a better plan cannot fall far short along any axis, and the secants are tight.
    pub(super) fn thickness(&self, problem: &Problem, point: &[f64]) -> f64 {
        let longest = self.longest(&Matrix3::identity());
        let norms = point.get(9).map_or(0.0, |z| self.norms * z);
        let top =
            self.square * longest.norm_squared() + self.volume * longest.determinant() + norms;
        let share = if problem.convex { 0.0 } else { VOLUME_SHARE };
        let volume = share * self.volume * longest.determinant();
        let thinnest = self.square * longest.m33.powi(2) + volume;
        thinnest / (top - problem.objective.value(point)).max(problem.rounding)
    }

    /// `M`: no plan has a larger stretch seen from this rotation.
    pub(super) fn longest(&self, centre: &Matrix3<f64>) -> Matrix3<f64> {
        centre.tr_mul(&(self.halves[0] * centre)) + self.halves[1]
    }
}
