//! The Procrustes cost in up to three dimensions: one transport bounds a cell.

use nalgebra::{Matrix3, Vector3};

use super::cell::Cell;
use super::{CELL_WORK, SMALLEST_TURN, extents, first_attempt, inertia, next_attempt, sieve};
use crate::methods::branch::dive::Dive;
use crate::methods::branch::driver::Splitter;
use crate::methods::branch::frontier::Open;
use crate::problem::Problem;

pub(in crate::methods::branch) struct Procrustes {
    dimension: usize,
    /// What the sieve has left of the rotations.
    cells: Vec<Cell>,
    extents: [Vector3<f64>; 2],
}

pub(in crate::methods::branch) struct Region {
    cell: Cell,
    attempt_at: f64,
}

impl Procrustes {
    /// Plans whose `Q` is at most `target` are left out. A search's target only rises.
    pub(in crate::methods::branch) fn new(problem: &Problem, reflect: bool, target: f64) -> Self {
        let cells = sieve::cells_above(problem, reflect, target).collect();
        Self { dimension: problem.dimensions()[0], cells, extents: extents(problem) }
    }
}

/// The most that `⟨R, Σ⟩` can exceed `⟨centre, Σ⟩` when `R` is in the cell and is the best for `Σ`,
/// and a form that says which turns are to blame.
///
/// The loss is `(1 − cos θ) tr((I − nnᵀ) RᵀΣ)` for a turn by `θ` about `n`. Cauchy-Schwarz bounds
/// that trace by the two shapes' moments of inertia about `n`, which the turn does not change.
pub(super) fn allowance(cell: &Cell, extents: &[Vector3<f64>; 2]) -> (f64, Matrix3<f64>) {
    let (centre, turns) = (cell.centre(), cell.turns());
    let [a, b] = extents.map(|extents| Matrix3::from_diagonal(&extents.component_mul(&extents)));
    let [a, b] = [centre.transpose() * a * centre, b].map(|covariance| inertia(&covariance));
    let [about_a, about_b] = [a, b].map(|form| turns.cost(&form).max(0.0).sqrt());
    (2.0 * about_a * about_b, a / a.trace() + b / b.trace())
}

impl Splitter for Procrustes {
    type Region = Region;

    fn roots(&self) -> Vec<Region> {
        self.cells.iter().map(|&cell| Region { cell, attempt_at: f64::INFINITY }).collect()
    }

    fn split(&self, open: Open<Region>, dive: &mut Dive<'_>, parts: &mut Vec<Open<Region>>) {
        let Open { mut upper_bound, region: Region { cell, mut attempt_at } } = open;
        let (allowance, blame) = allowance(&cell, &self.extents);
        dive.work += CELL_WORK;
        if allowance <= attempt_at.min(first_attempt(dive)) {
            let ([a, b], centre, d) = (self.extents, cell.centre(), self.dimension);
            let entry = |(i, j): (usize, usize)| a[i] * b[j] * centre[(i, j)];
            let direction: Vec<f64> = (0..d * d)
                .map(|k| entry((k / d, k % d)))
                .chain(dive.context.problem.objective.linear())
                .collect();
            let cut = dive.cut(
                &direction,
                dive.target() - allowance,
                Some(dive.target()),
                std::iter::empty(),
            );
            let support = cut.bound_along(&direction);
            upper_bound = upper_bound.min(support + allowance);
            if upper_bound <= dive.target() {
                return;
            }
            attempt_at = next_attempt(allowance, dive.target() - support);
            if support > dive.target() && allowance < 0.01 * dive.looseness(&cut, &direction) {
                return dive.give_up(upper_bound);
            }
        }
        if cell.turns().size() < SMALLEST_TURN {
            return dive.give_up(upper_bound);
        }
        let halves = cell.halves(&blame);
        parts.extend(halves.map(|cell| Open { upper_bound, region: Region { cell, attempt_at } }));
    }
}
