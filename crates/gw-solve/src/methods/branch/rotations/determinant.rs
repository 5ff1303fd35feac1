//! The determinant in 3D. On whitened shapes `Q = c·det K`, which has one best stretch for each
//! rotation; a transport along the inverse of that stretch bounds a cell.
//!
//! Reflected cells are skipped: `det K ≤ 0` in them, and the search runs only once a plan has reached
//! that. Under labels or bonds there may be no such plan, and then the boxes take the problem.

use std::sync::Arc;

use nalgebra::Matrix3;

use super::cell::Cell;
use super::{CELL_WORK, SMALLEST_TURN, row_major};
use crate::methods::branch::cuts::Cut;
use crate::methods::branch::dive::Dive;
use crate::methods::branch::driver::Splitter;
use crate::methods::branch::frontier::Open;
use crate::problem::Problem;
use crate::search::active_set::ActiveSet;
use crate::search::pairwise::{Mixture, ascend};

/// Transports in one cell before it is halved.
const TRANSPORTS: usize = 3;
/// Steps in one improvement of a mix; each costs far less than a transport.
const STEPS: usize = 30;
/// A shorter stretch is shifted as if it were this long.
const LEAST_STRETCH: f64 = 0.1;
/// How far the rounding of `centre·W` can move its product with `K`, as a share of the norm of `W`.
/// An ill-conditioned `W` makes that far more than the problem charges.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

pub(in crate::methods::branch) struct Determinant {
    weight: f64,
}

#[derive(Clone)]
pub(in crate::methods::branch) struct MixedCell {
    cell: Cell,
    /// The mix of plans whose stretch is the best known here. What its shares lack of 1 belongs to
    /// zero. That need not be a plan's point: it only guides the choice of `W`.
    cuts: Vec<Arc<Cut>>,
    shares: Vec<f64>,
    /// Its determinant, when it was last improved.
    expected: f64,
}

impl Determinant {
    /// `None` unless `Q` is the determinant alone, and is not negative at a known plan.
    pub(in crate::methods::branch) fn new(problem: &Problem, best: &ActiveSet) -> Option<Self> {
        let weight = problem.objective.coefficients()?.determinant;
        (problem.objective.linear().is_none() && best.value() >= 0.0).then_some(Self { weight })
    }
}

/// A factor `f` with `det K ≤ f·(⟨centre·W, K⟩/3)³ / det W` whenever `K` is a positive stretch
/// turned by at most `tan²(θ/2) = size` from the centre, and `W` has at most this condition number.
pub(super) fn allowance(size: f64, condition: f64) -> f64 {
    let (sine, versine) = (2.0 * size.sqrt() / (1.0 + size), 2.0 * size / (1.0 + size));
    let r = condition.sqrt();
    let e = ((r - r.recip()) * sine + (r + r.recip()) * versine) / 2f64.sqrt();
    if size < 1.0 && e < 1.0 {
        (2.0 * versine + e * e / (2.0 * (1.0 - e))).exp()
    } else {
        f64::INFINITY
    }
}

impl MixedCell {
    /// Moves the mix towards the largest determinant of its stretch, seen from the cell's centre,
    /// and returns that stretch, shifted to be positive.
    ///
    /// The shift keeps it well conditioned, at a loss that shrinks with the cell as fast as the
    /// allowance does.
    fn best_stretch(&mut self, size: f64, dive: &Dive<'_>) -> Matrix3<f64> {
        let centre = self.cell.centre();
        let seen = |cut: &Arc<Cut>| centre.tr_mul(&Matrix3::from_row_slice(&cut.vertex.point));
        let stretches = self.cuts.iter().map(|cut| seen(cut).symmetric_part());
        let stretches: Vec<_> = stretches.chain([Matrix3::zeros()]).collect();
        let mixed = |shares: &[f64]| -> Matrix3<f64> {
            stretches.iter().zip(shares).map(|(stretch, share)| stretch * *share).sum()
        };
        let shift = 0.5 * size.sqrt() * mixed(&self.shares).amax().max(LEAST_STRETCH);
        let shift = Matrix3::from_diagonal_element(shift);
        while (mixed(&self.shares) + shift).cholesky().is_none() {
            self.shares.iter_mut().for_each(|share| *share *= 0.5);
        }
        let sum = mixed(&self.shares) + shift;
        let tolerance = size + 0.25 * dive.allowance() / dive.target().max(f64::MIN_POSITIVE);
        let mut volume = LogDeterminant { parts: &stretches, sum, inverse: Matrix3::zeros() };
        self.shares.push(1.0 - self.shares.iter().sum::<f64>());
        ascend(&mut volume, &mut self.shares, tolerance, STEPS);
        self.shares.pop();
        let shifted = volume.sum;

        // Two negative lengths also make a positive determinant, but only a true stretch counts.
        let stretch = shifted - shift;
        let value = |_| dive.context.problem.objective.value(stretch.as_slice());
        self.expected = stretch.cholesky().map_or(0.0, value);
        let mut shares = self.shares.iter();
        self.cuts.retain(|_| shares.next().is_some_and(|share| *share > 0.0));
        self.shares.retain(|share| *share > 0.0);
        shifted
    }
}

/// The concave `log det` of a positive sum of stretches.
struct LogDeterminant<'a> {
    parts: &'a [Matrix3<f64>],
    sum: Matrix3<f64>,
    inverse: Matrix3<f64>,
}

impl Mixture for LogDeterminant<'_> {
    fn slopes(&mut self, slopes: &mut Vec<f64>) {
        if let Some(inverse) = self.sum.try_inverse() {
            self.inverse = inverse;
            slopes.extend(self.parts.iter().map(|part| inverse.dot(part)));
        }
    }

    /// Newton's step, damped so that the sum stays positive.
    fn shift(&mut self, [from, to]: [usize; 2], rise: f64, most: f64) -> f64 {
        let step = self.parts[to] - self.parts[from];
        let relative = self.inverse * step;
        let bend = relative.tr_dot(&relative);
        let share = (rise / (bend + rise * bend.sqrt())).min(most);
        self.sum += step * share;
        share
    }
}

impl Splitter for Determinant {
    type Region = MixedCell;

    fn roots(&self) -> Vec<MixedCell> {
        let root = |cell| MixedCell { cell, cuts: Vec::new(), shares: Vec::new(), expected: 0.0 };
        Cell::cover(3, false).map(root).collect()
    }

    fn split(&self, open: Open<MixedCell>, dive: &mut Dive<'_>, parts: &mut Vec<Open<MixedCell>>) {
        let Open { mut upper_bound, mut region } = open;
        let (centre, size) = (region.cell.centre(), region.cell.turns().size());
        dive.work += CELL_WORK;
        // A cell with no mix yet expects 0, and must get its transport whatever the incumbent is.
        let may_close = |region: &MixedCell, factor: f64, dive: &Dive<'_>| {
            region.expected * factor <= dive.target().max(0.0)
        };
        if may_close(&region, allowance(size, 1.0), dive) {
            let mut stretch = region.best_stretch(size, dive);
            for attempt in 0..TRANSPORTS {
                // Any positive `W` gives a true bound.
                let eigen = stretch.symmetric_eigen();
                let spectrum = eigen.eigenvalues.map(|z| z.max(f64::EPSILON).recip());
                let axes = eigen.eigenvectors;
                let inverse = axes * Matrix3::from_diagonal(&spectrum) * axes.transpose();
                let factor = allowance(size, spectrum.max() / spectrum.min());
                if factor.is_infinite() || attempt > 0 && !may_close(&region, factor, dive) {
                    break;
                }
                let scale = self.weight * factor / (27.0 * spectrum.product());
                let direction = row_major(&(centre * inverse));
                let enough = (dive.target() / scale).cbrt();
                let cut =
                    dive.cut(&direction, enough, Some(enough * factor.cbrt()), region.cuts.iter());
                let support = cut.bound_along(&direction) + ROUNDING * spectrum.max();
                upper_bound = upper_bound.min(scale * support.powi(3));
                if upper_bound <= dive.target() {
                    return;
                }
                region.shares.push(0.0);
                region.cuts.push(cut);
                stretch = region.best_stretch(size, dive);
                if region.expected > dive.value() {
                    dive.try_mix(region.shares.iter().copied().zip(&region.cuts));
                }
            }
        }
        if size < SMALLEST_TURN {
            return dive.give_up(upper_bound);
        }
        let halves = region.cell.halves(&Matrix3::identity());
        parts.extend(
            halves.map(|cell| Open { upper_bound, region: MixedCell { cell, ..region.clone() } }),
        );
    }

    fn bytes(region: &MixedCell) -> usize {
        size_of::<Open<MixedCell>>() + 16 * region.cuts.capacity() + 32
    }
}
