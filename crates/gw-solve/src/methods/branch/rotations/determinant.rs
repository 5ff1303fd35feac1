//! The determinant in 3D. On whitened shapes `Q = c·det K`, which has one best stretch for each
//! rotation; a transport along the inverse of that stretch bounds a cell.

use std::sync::Arc;

use nalgebra::Matrix3;

use super::cell::Cell;
use super::{CELL_WORK, SMALLEST_TURN, row_major};
use crate::methods::branch::cuts::Cut;
use crate::methods::branch::dive::Dive;
use crate::methods::branch::driver::Splitter;
use crate::methods::branch::frontier::Open;
use crate::problem::Problem;

/// Transports in one cell before it is halved.
const TRANSPORTS: usize = 3;
/// Steps in one improvement of a mix; each costs far less than a transport.
const STEPS: usize = 30;
/// A shorter stretch is shifted as if it were this long.
const LEAST_STRETCH: f64 = 0.1;

pub(in crate::methods::branch) struct Determinant {
    weight: f64,
}

#[derive(Clone)]
pub(in crate::methods::branch) struct Region {
    cell: Cell,
    /// The mix of plans whose stretch is the best known here. What its shares lack of 1 belongs to
    /// the independent plan, whose point is zero.
    cuts: Vec<Arc<Cut>>,
    shares: Vec<f64>,
    /// Its determinant, when it was last improved.
    expected: f64,
}

impl Determinant {
    pub(in crate::methods::branch) fn new(problem: &Problem) -> Self {
        Self { weight: problem.objective.value(&row_major(&Matrix3::identity())) }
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

impl Region {
    /// Moves the mix towards the largest determinant of its stretch, seen from the cell's centre,
    /// and returns that stretch, shifted to be positive.
    ///
    /// The shift keeps it well conditioned, at a loss that shrinks with the cell as fast as the
    /// allowance does.
    fn best_stretch(&mut self, size: f64, dive: &Dive<'_>) -> Matrix3<f64> {
        let centre = self.cell.centre();
        let seen = |cut: &Arc<Cut>| centre.tr_mul(&Matrix3::from_row_slice(&cut.vertex.point));
        let stretches: Vec<_> = self.cuts.iter().map(|cut| seen(cut).symmetric_part()).collect();
        let mixed = |shares: &[f64]| -> Matrix3<f64> {
            stretches.iter().zip(shares).map(|(stretch, share)| stretch * *share).sum()
        };
        let shift = 0.5 * size.sqrt() * mixed(&self.shares).amax().max(LEAST_STRETCH);
        let shift = Matrix3::from_diagonal_element(shift);
        while (mixed(&self.shares) + shift).cholesky().is_none() {
            self.shares.iter_mut().for_each(|share| *share *= 0.5);
        }
        let start = mixed(&self.shares) + shift;
        let tolerance = size + 0.25 * dive.allowance() / dive.target().max(f64::MIN_POSITIVE);
        let shifted = inflate(start, &stretches, &mut self.shares, tolerance);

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

/// Raises the concave `log det` of a positive `sum`, by moving share from its worst part in use to
/// its best, until their slopes differ by `tolerance`. What the shares lack of 1 belongs to zero.
fn inflate(
    mut sum: Matrix3<f64>,
    parts: &[Matrix3<f64>],
    shares: &mut Vec<f64>,
    tolerance: f64,
) -> Matrix3<f64> {
    shares.push(1.0 - shares.iter().sum::<f64>());
    let part = |index: usize| parts.get(index).copied().unwrap_or_else(Matrix3::zeros);
    for _ in 0..STEPS {
        let Some(inverse) = sum.try_inverse() else { break };
        let slopes = (0..shares.len()).map(|index| (index, inverse.dot(&part(index))));
        let by_slope = |a: &(usize, f64), b: &(usize, f64)| a.1.total_cmp(&b.1);
        let best = slopes.clone().max_by(by_slope);
        let worst = slopes.filter(|&(index, _)| shares[index] > 0.0).min_by(by_slope);
        let (Some((to, high)), Some((from, low))) = (best, worst) else { break };
        if high - low <= tolerance {
            break;
        }
        // Newton's step, damped so that the sum stays positive.
        let (slope, step) = (high - low, part(to) - part(from));
        let relative = inverse * step;
        let bend = relative.tr_dot(&relative);
        let share = (slope / (bend + slope * bend.sqrt())).min(shares[from]);
        sum += step * share;
        (shares[to], shares[from]) = (shares[to] + share, shares[from] - share);
    }
    shares.pop();
    sum
}

impl Splitter for Determinant {
    type Region = Region;

    fn roots(&self) -> Vec<Region> {
        let root = |cell| Region { cell, cuts: Vec::new(), shares: Vec::new(), expected: 0.0 };
        Cell::cover(3, false).map(root).collect()
    }

    fn split(&self, open: Open<Region>, dive: &mut Dive<'_>, parts: &mut Vec<Open<Region>>) {
        let Open { mut upper_bound, mut region } = open;
        let (centre, size) = (region.cell.centre(), region.cell.turns().size());
        dive.work += CELL_WORK;
        if region.expected * allowance(size, 1.0) <= dive.target().max(0.0) {
            let mut stretch = region.best_stretch(size, dive);
            for attempt in 0..TRANSPORTS {
                // Any positive `W` gives a true bound.
                let eigen = stretch.symmetric_eigen();
                let spectrum = eigen.eigenvalues.map(|z| z.max(f64::EPSILON).recip());
                let axes = eigen.eigenvectors;
                let inverse = axes * Matrix3::from_diagonal(&spectrum) * axes.transpose();
                let factor = allowance(size, spectrum.max() / spectrum.min());
                if factor.is_infinite()
                    || attempt > 0 && region.expected * factor > dive.target().max(0.0)
                {
                    break;
                }
                let scale = self.weight * factor / (27.0 * spectrum.product());
                let direction = row_major(&(centre * inverse));
                let enough = (dive.target() / scale).cbrt();
                let cut =
                    dive.cut(&direction, enough, Some(enough * factor.cbrt()), region.cuts.iter());
                upper_bound = upper_bound.min(scale * cut.bound_along(&direction).powi(3));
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
            halves.map(|cell| Open { upper_bound, region: Region { cell, ..region.clone() } }),
        );
    }

    fn bytes(region: &Region) -> usize {
        size_of::<Open<Region>>() + 16 * region.cuts.capacity() + 32
    }
}
