//! Clears most rotations for a small pair under the Procrustes cost, with no exact transport.
//!
//! It covers the rotations with cells as the certified search does, but looks for no plan, and so
//! gets by with rough potentials that each cell hands on to its halves. The invariant is that a plan
//! whose `Q` exceeds the target has its best rotation in a cell that is open or was yielded.
//!
//! A plan's *cost* here is `Σ π_ij (‖x_i − R y_j‖² + slope·‖u_i − v_j‖²)`, where `u` and `v` are the
//! clouds' extra columns. It is a constant less `2Q`. `docs/features.md` has the proof.

mod ascent;
#[cfg(test)]
mod tests;

use nalgebra::{Matrix3, Vector3};
use ndarray::s;

use super::cell::Cell;
use super::inertia;
use crate::problem::Problem;
use crate::problem::cloud::Cloud;
use ascent::{Ascent, Points};

/// Larger shapes are left to transports that do not form all the costs.
pub(crate) const MAX_POINTS: usize = 128;
/// After this many cells, all that are open are yielded.
const MAX_CELLS: usize = 8192;
/// After a bound that left a cell open, the next waits until the allowance has fallen to this many
/// times the slack at the centre, or by this factor.
const HOPE: f64 = 1.1;
const FALL: f64 = 0.5;
/// Rough potentials would not clear the parts of a cell whose allowance is below this share of the
/// target, or below all of it while the centre's bound is below the second share.
const FINEST: f64 = 0.04;
const CLEARLY: f64 = 0.7;
/// For that purpose no target is smaller, since single precision blurs such costs.
const RESOLUTION: f64 = 0.02;
/// Surcharges are lowered to this, since rounding grows with the largest cost.
const MAX_SURCHARGE: f64 = 16.0;
/// Covers the rounding of all that is in double precision, as a share of the cost's terms.
const ROUNDING: f64 = 1e-7;

/// Cells that hold the best rotation of every plan whose `Q` exceeds the target. The problem must
/// be of the Procrustes cost, in up to three dimensions.
pub(crate) fn cells_above(
    problem: &Problem,
    reflect: bool,
    target: f64,
) -> impl Iterator<Item = Cell> + use<> {
    let mut cover = Cell::cover(problem.dimensions()[0], reflect);
    let mut sieve = Sieve::new(problem, target).map(|sieve| sieve.opened(&mut cover));
    std::iter::from_fn(move || sieve.as_mut()?.next()).chain(cover)
}

/// Costs are in a unit that makes the target and the shapes' second moments add up to 1.
struct Sieve {
    ascent: Ascent,
    /// The second moments of the fixed shape and of the turned one.
    moments: [Matrix3<f64>; 2],
    /// The cost to prove, and the least that any plan pays in surcharges.
    target: f64,
    floor: f64,
    /// Each open cell has the allowance at which to bound it, and a row of potentials.
    open: Vec<(Cell, f64)>,
    potentials: Vec<f32>,
    cells_left: usize,
}

impl Sieve {
    /// `None` if the problem does not suit.
    fn new(problem: &Problem, target: f64) -> Option<Self> {
        if problem.bonds.is_some() || problem.points() > MAX_POINTS {
            return None;
        }
        let (clouds, slope) = (&problem.clouds, problem.objective.linear().unwrap_or(0.0));
        let spread = |cloud| moment(&points(cloud, 1.0)).trace();
        let extra = |cloud: &Cloud| {
            let columns = cloud.features.slice(s![.., cloud.dimension()..]);
            columns.outer_iter().zip(&cloud.weights).map(|(u, mass)| mass * u.dot(&u)).sum::<f64>()
        };
        let spreads = spread(&clouds[0]) + spread(&clouds[1]);
        let constant = spreads + slope * (extra(&clouds[0]) + extra(&clouds[1]));
        let target = constant - 2.0 * target + ROUNDING * (constant + target.abs());
        let unit = spreads + target;
        if !(target > 0.0 && unit.is_normal() && (slope / unit).is_finite()) {
            return None;
        }
        let [columns, rows] = clouds.each_ref().map(|cloud| points(cloud, unit.sqrt()));
        Some(Self {
            ascent: Ascent::new(&rows, &columns, &surcharges(problem, slope / unit)),
            moments: [&columns, &rows].map(moment),
            target: target / unit + ROUNDING,
            floor: 0.0,
            open: Vec::new(),
            potentials: Vec::new(),
            cells_left: MAX_CELLS,
        })
    }

    /// Opens these cells, all with potentials that suit the surcharges.
    fn opened(mut self, cells: impl Iterator<Item = Cell>) -> Self {
        let spreads = self.moments[0].trace() + self.moments[1].trace();
        let (least, potentials) = self.ascent.unturned(spreads + self.target);
        self.floor = (least - spreads).max(0.0);
        self.open.extend(cells.map(|cell| (cell, f64::INFINITY)));
        self.potentials = potentials.repeat(self.open.len());
        self
    }

    /// The next cell that cannot be cleared.
    fn next(&mut self) -> Option<Cell> {
        loop {
            let (cell, mut attempt_at) = self.open.pop()?;
            if self.cells_left == 0 {
                return Some(cell);
            }
            self.cells_left -= 1;
            let (centre, own) = (cell.centre(), self.open.len() * self.ascent.width());
            let moments = [centre.transpose() * self.moments[0] * centre, self.moments[1]];
            let (allowance, blame) = allowance(&cell, &moments);
            let (enough, mut is_hopeless) = (self.target + allowance, false);
            let mut cost = self.floor + spreads_apart(&moments);
            if cost < enough && allowance <= attempt_at {
                cost = self.ascent.bound(&centre, &mut self.potentials[own..], self.target, enough);
                is_hopeless = allowance
                    <= self.target.max(RESOLUTION)
                        * if cost < CLEARLY * self.target { 1.0 } else { FINEST };
                attempt_at = (HOPE * (cost - self.target)).max(FALL * allowance);
            }
            if cost >= enough {
                self.potentials.truncate(own);
            } else if is_hopeless {
                self.potentials.truncate(own);
                return Some(cell);
            } else {
                self.open.extend(cell.halves(&blame).map(|half| (half, attempt_at)));
                self.potentials.extend_from_within(own..);
            }
        }
    }
}

fn points(cloud: &Cloud, unit: f64) -> Points {
    let extents = cloud.axes.extents();
    let along = |i, axis| extents.get(axis).map_or(0.0, |e| e / unit * cloud.features[[i, axis]]);
    Points {
        positions: (0..cloud.len()).map(|i| Vector3::from_fn(|axis, _| along(i, axis))).collect(),
        masses: cloud.weights.to_vec(),
    }
}

fn moment(points: &Points) -> Matrix3<f64> {
    points.positions.iter().zip(&points.masses).map(|(x, &mass)| mass * x * x.transpose()).sum()
}

/// At most what the groups and the extra columns add to each cost, with a row for each point of the
/// second cloud.
fn surcharges(problem: &Problem, slope: f64) -> Vec<f64> {
    let [columns, rows] = &problem.clouds;
    let mut surcharges = vec![0.0; rows.len() * columns.len()];
    for k in columns.dimension()..columns.features.ncols() {
        let u = columns.features.column(k).to_vec();
        for (row, &v) in surcharges.chunks_exact_mut(u.len()).zip(rows.features.column(k)) {
            row.iter_mut().zip(&u).for_each(|(sum, u)| *sum += slope * (u - v).powi(2));
        }
    }
    let [of_column, of_row] = [0, 1].map(|side| problem.group_of_rows(side));
    for (row, group) in surcharges.chunks_exact_mut(columns.len()).zip(of_row) {
        for (sum, &other) in row.iter_mut().zip(&of_column) {
            *sum = if other == group { sum.min(MAX_SURCHARGE) } else { MAX_SURCHARGE };
        }
    }
    surcharges
}

/// What any plan pays, at least, because the shapes' spreads along the axes differ.
fn spreads_apart([a, b]: &[Matrix3<f64>; 2]) -> f64 {
    (0..3).map(|k| (a[(k, k)].max(0.0).sqrt() - b[(k, k)].sqrt()).powi(2)).sum()
}

/// How much more a plan can cost at a cell's centre than at its best rotation, if that is in the
/// cell, and a form that says which turns are to blame. The moments are as the centre lays them.
fn allowance(cell: &Cell, moments: &[Matrix3<f64>; 2]) -> (f64, Matrix3<f64>) {
    let (turns, [a, b]) = (cell.turns(), moments.each_ref().map(inertia));
    // `sin²(θ/2)` times the moment of inertia about the axis, which is at most the trace.
    let swept = |inertia: &Matrix3<f64>, trace: f64| {
        let by_tangent = turns.cost(inertia).max(0.0);
        by_tangent * trace / (trace + by_tangent)
    };
    let traces = moments.each_ref().map(|moment| moment.trace().max(f64::MIN_POSITIVE));
    (4.0 * (swept(&a, traces[0]) * swept(&b, traces[1])).sqrt(), a / traces[0] + b / traces[1])
}
