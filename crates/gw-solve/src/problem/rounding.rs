//! The bound on what rounding does to `distance²`, computed from the two shapes.
//!
//! Every error is put as a shift of the point's coordinates, and the cost says how far such a shift
//! can move `Q`. `docs/rounding.md` derives each term.

use gw_forms::Objective;
use gw_forms::interval::ROUNDOFF;

use crate::model::solution::Caveat;
use crate::problem::prepared::Prepared;
use crate::problem::whiten::MOMENT;

/// The longest run that a transport sums before it joins the rest.
pub(super) const RUN: usize = 256;
/// How far a given plan's marginals may be off, relatively, for it to count as feasible.
pub(super) const FITS: f64 = 128.0 * ROUNDOFF;

/// A bound on the error in `distance²`, by cause.
#[derive(Default)]
pub(super) struct Rounding {
    /// From centring, turning and flattening the shapes.
    pub(super) positions: f64,
    /// From stray mass and from light points.
    pub(super) masses: f64,
    /// From sums over plans, and from the searches' own formulas.
    pub(super) arithmetic: f64,
}

impl Rounding {
    /// Adds the error in a shape's own term `Q(A)`. The objective is that of its hull.
    pub(super) fn add_own(&mut self, hull: &Objective, shape: &Prepared) {
        let summed = vec![MOMENT + 2.0 * ROUNDOFF; hull.coordinates()];
        self.add(hull, &shifts(hull, [shape, shape]), &vec![0.0; summed.len()], &summed, 1.0);
    }

    /// Adds the error in `2 Q(K)`, where the masses and the sums shift the coordinates this far.
    pub(super) fn add_cross(
        &mut self,
        hull: &Objective,
        shapes: [&Prepared; 2],
        masses: &[f64],
        summed: f64,
    ) {
        self.add(hull, &shifts(hull, shapes), masses, &vec![summed; masses.len()], 2.0);
    }

    fn add(&mut self, hull: &Objective, moved: &[f64], masses: &[f64], summed: &[f64], times: f64) {
        // A shift of the masses acts on the moved points too, hence the products.
        let both = |a: &[f64], b: &[f64]| -> Vec<f64> {
            a.iter().zip(b).map(|(a, b)| a + b + a * b).collect()
        };
        let first = hull.sensitivity(moved);
        let shifts = both(moved, masses);
        let second = if shifts == moved { first } else { hull.sensitivity(&shifts).max(first) };
        let all = hull.sensitivity(&both(&shifts, summed)).max(second);
        self.positions += times * first;
        self.masses += times * (second - first);
        self.arithmetic += times * (all - second + hull.rounding());
    }

    /// The factor covers the terms of second order that each derivation leaves out.
    pub(super) fn total(&self) -> f64 {
        1.001 * (self.positions + self.masses + self.arithmetic)
    }

    /// What to tell a user if this keeps the gap open.
    pub(super) fn cause(&self) -> Caveat {
        if self.masses >= self.positions.max(self.arithmetic) {
            Caveat::LightPoints
        } else if self.positions >= self.arithmetic {
            Caveat::ThinAxis
        } else {
            Caveat::Cancellation
        }
    }
}

/// How far the errors of the positions shift each coordinate, by Cauchy-Schwarz. Those of the extra
/// columns are charged where they are made.
fn shifts(objective: &Objective, [x, y]: [&Prepared; 2]) -> Vec<f64> {
    let matrix = x.errors.iter().flat_map(|a| y.errors.iter().map(move |b| a + b + a * b));
    matrix.chain([0.0]).take(objective.coordinates()).collect()
}

/// The error in a coordinate of a plan's point, from summing it and from the relative errors of the
/// masses. A vertex has fewer `flows` than the shapes have points, and its point has `sums` parts.
pub(super) fn summed(flows: usize, sums: usize, given: bool) -> f64 {
    let operations = flows.min(RUN) + flows / RUN + sums + 24;
    let masses = 12.0 * ROUNDOFF + if given { 2.0 * FITS } else { 0.0 };
    operations as f64 * ROUNDOFF + 3.0 * masses
}
