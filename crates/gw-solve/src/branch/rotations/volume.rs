//! The determinant in 3D. On whitened shapes `Q = c·det K`, which has one best stretch for each
//! rotation; a transport along the inverse of that stretch bounds a cell.

use std::sync::Arc;

use nalgebra::{Matrix3, Vector3};

use super::cell::Cell;
use super::{CELL_WORK, SMALLEST_TURN, row_major};
use crate::branch::cuts::Cut;
use crate::branch::dive::Dive;
use crate::branch::driver::{Open, Splitter};
use crate::mix::rebalance;
use crate::problem::Problem;

/// Transports in one cell before it is halved.
const TRANSPORTS: usize = 3;
/// The plans kept while none of their mixes is a positive stretch.
const EVEN_MIX: usize = 8;

pub(in crate::branch) struct Volume {
    weight: f64,
}

#[derive(Clone)]
pub(in crate::branch) struct Region {
    cell: Cell,
    /// The mix of plans whose stretch is the best known here.
    cuts: Vec<Arc<Cut>>,
    shares: Vec<f64>,
    /// Its determinant, when it was last improved.
    expected: f64,
}

impl Volume {
    pub(in crate::branch) fn new(problem: &Problem) -> Self {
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
    /// Moves the mix to the largest determinant of its stretch seen from `centre`.
    fn best_stretch(&mut self, centre: &Matrix3<f64>, dive: &Dive<'_>) -> Matrix3<f64> {
        let seen = |cut: &Arc<Cut>| centre.tr_mul(&Matrix3::from_row_slice(&cut.vertex.point));
        let stretches: Vec<_> = self.cuts.iter().map(|cut| seen(cut).symmetric_part()).collect();
        let points: Vec<&[f64]> = stretches.iter().map(Matrix3::as_slice).collect();
        let objective = &dive.context.problem.objective;
        rebalance(&mut self.shares, &points, objective, dive.allowance() / 4.0);
        let mixed = |shares: &[f64]| -> Matrix3<f64> {
            stretches.iter().zip(shares).map(|(stretch, share)| stretch * *share).sum()
        };
        // Two negative lengths also make a positive determinant, but only a true stretch counts.
        // Until there is one, an even mix of the latest plans works its way towards one.
        let mut stretch = mixed(&self.shares);
        self.expected = objective.value(stretch.as_slice());
        if stretch.cholesky().is_none() {
            let count = self.shares.len().min(EVEN_MIX);
            self.shares.fill(0.0);
            self.shares.iter_mut().rev().take(count).for_each(|share| *share = 1.0 / count as f64);
            (stretch, self.expected) = (mixed(&self.shares), 0.0);
        }
        let mut shares = self.shares.iter();
        self.cuts.retain(|_| shares.next().is_some_and(|share| *share > 0.0));
        self.shares.retain(|share| *share > 0.0);
        stretch
    }
}

impl Splitter for Volume {
    type Region = Region;

    fn roots(&self) -> Vec<Region> {
        let root = |cell| Region { cell, cuts: Vec::new(), shares: Vec::new(), expected: 0.0 };
        Cell::cover(3, false).map(root).collect()
    }

    fn split(&self, open: Open<Region>, dive: &mut Dive<'_>, parts: &mut Vec<Open<Region>>) {
        let Open { mut ceiling, mut region } = open;
        let (centre, size) = (region.cell.centre(), region.cell.turns().size());
        dive.work += CELL_WORK;
        if region.expected * allowance(size, 1.0) <= dive.target().max(0.0) {
            let mut stretch = region.best_stretch(&centre, dive);
            for attempt in 0..TRANSPORTS {
                // Any positive `W` gives a true bound. The shift keeps it well conditioned, at a
                // loss that shrinks with the cell as fast as the allowance does.
                let eigen = stretch.symmetric_eigen();
                let shift = 0.5 * size.sqrt() * eigen.eigenvalues.amax().max(1e-3);
                let spectrum: Vector3<f64> =
                    eigen.eigenvalues.map(|z| (z.max(0.0) + shift).recip());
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
                let cut = dive.cut(&direction, (dive.target() / scale).cbrt(), region.cuts.iter());
                ceiling = ceiling.min(scale * cut.bound_along(&direction).powi(3));
                if ceiling <= dive.target() {
                    return;
                }
                region.shares.push(f64::from(region.cuts.is_empty()));
                region.cuts.push(cut);
                stretch = region.best_stretch(&centre, dive);
                if region.expected > dive.value() {
                    dive.try_mix(region.shares.iter().copied().zip(&region.cuts));
                }
            }
        }
        if size < SMALLEST_TURN {
            return dive.give_up(ceiling);
        }
        let halves = region.cell.halves(&Matrix3::identity());
        parts
            .extend(halves.map(|cell| Open { ceiling, region: Region { cell, ..region.clone() } }));
    }

    fn bytes(region: &Region) -> usize {
        size_of::<Open<Region>>() + 16 * region.cuts.capacity() + 32
    }
}
