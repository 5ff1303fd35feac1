//! Proves that two small shapes are beyond a cutoff under the Procrustes cost, with no exact transport.
//!
//! It covers the rotations with cells as the certified search does, but looks for no plan, and so
//! gets by with rough potentials that each cell hands on to its halves. Lengths are in units of the
//! cutoff. `docs/features.md` has the proof.

mod ascent;
#[cfg(test)]
mod tests;

use nalgebra::{Matrix3, Vector3};

use crate::methods::branch::rotations::cell::Cell;
use crate::methods::branch::rotations::inertia;
use crate::model::settings::{Cost, Settings};
use crate::problem::prepared::Prepared;
use ascent::{Ascent, Points};

/// Larger shapes are left to the transports that never form all the costs.
const MAX_POINTS: usize = 256;
/// A pair that needs more cells than this is nearly at the cutoff, and is left to the search.
const MAX_CELLS: usize = 4096;
/// A cell is first bounded when its allowance is below this. If that leaves it open, its parts wait
/// until the allowance has fallen to the slack that was found, or by the second factor.
const FIRST_ATTEMPT: f64 = 1.2;
const FALL: f64 = 0.5;
/// Surcharges are lowered to this, since rounding grows with the largest cost.
const MAX_SURCHARGE: f64 = 64.0;
/// Covers the rounding of all that is in double precision, as a share of the shapes' squared radii.
const ROUNDING: f64 = 1e-6;

/// Whether the distance is proven to be at least `cutoff`. No plan pays less than `floor` for its
/// features. The pair must be one that the settings can compare.
pub(super) fn is_beyond(
    pair: [&Prepared; 2],
    floor: f64,
    cutoff: f64,
    settings: &Settings,
) -> bool {
    let dimension = pair[0].shape.dimension();
    let applies = settings.cost == Cost::Procrustes
        && settings.partial.is_none()
        && dimension <= 3
        && pair.iter().all(|one| one.cloud.len() <= MAX_POINTS && one.radius < 1e3 * cutoff)
        && cutoff.is_normal();
    if !applies {
        return false;
    }
    let Some(surcharges) = surcharges(pair, cutoff, settings) else { return false };
    let [columns, rows] = pair.map(|one| points(one, cutoff));
    let radii = pair.iter().map(|one| (one.radius / cutoff).powi(2)).sum::<f64>();
    let sieve = Sieve {
        ascent: Ascent::new(&rows, &columns, &surcharges),
        moments: [&columns, &rows].map(moment),
        floor: floor / cutoff / cutoff,
        target: 1.0 + ROUNDING * (1.0 + radii),
    };
    sieve.clears(Cell::cover(dimension, settings.allow_reflection))
}

fn points(prepared: &Prepared, unit: f64) -> Points {
    let cloud = &prepared.cloud;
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

/// At most what labels and features add to each cost, with a row for each point of the second shape.
fn surcharges(pair: [&Prepared; 2], unit: f64, settings: &Settings) -> Option<Vec<f64>> {
    let ([columns, rows], shapes) =
        (pair.map(|one| &one.cloud.indices), pair.map(|one| &one.shape));
    let mut surcharges = vec![0.0; rows.len() * columns.len()];
    if let Some(tables) = settings.tables(shapes).ok()? {
        let scale = Some(tables.weight.sqrt() / unit).filter(|scale| scale.is_finite())?;
        for (f, g) in tables.rows[0].columns().into_iter().zip(tables.rows[1].columns()) {
            let f: Vec<f64> = columns.iter().map(|&j| f[j]).collect();
            for (row, &i) in surcharges.chunks_exact_mut(columns.len()).zip(rows) {
                let g = g[i];
                row.iter_mut().zip(&f).for_each(|(sum, f)| *sum += ((f - g) * scale).powi(2));
            }
        }
        surcharges.iter_mut().for_each(|sum| *sum = sum.min(MAX_SURCHARGE));
    }
    if settings.match_labels {
        let labels = [shapes[0].labels()?, shapes[1].labels()?];
        for (row, &i) in surcharges.chunks_exact_mut(columns.len()).zip(rows) {
            let unlike =
                row.iter_mut().zip(columns).filter(|(_, j)| labels[0][**j] != labels[1][i]);
            unlike.for_each(|(sum, _)| *sum = MAX_SURCHARGE);
        }
    }
    Some(surcharges)
}

struct Sieve {
    ascent: Ascent,
    /// The second moments of the fixed shape and of the turned one.
    moments: [Matrix3<f64>; 2],
    floor: f64,
    /// The squared distance to prove.
    target: f64,
}

impl Sieve {
    /// Whether every plan whose best rotation lies in one of these cells reaches the target.
    fn clears(mut self, cells: impl Iterator<Item = Cell>) -> bool {
        let width = self.ascent.width();
        // Each open cell has the allowance at which to try it, and `width` potentials.
        let mut open: Vec<_> = cells.map(|cell| (cell, FIRST_ATTEMPT)).collect();
        let mut potentials = vec![0.0; open.len() * width];
        for _ in 0..MAX_CELLS {
            let Some((cell, mut attempt_at)) = open.pop() else { return true };
            let (centre, own) = (cell.centre(), open.len() * width);
            let moments = [centre.transpose() * self.moments[0] * centre, self.moments[1]];
            let (allowance, blame) = allowance(&cell, &moments);
            let enough = self.target + allowance;
            let mut cost = self.floor + spreads_apart(&moments);
            if cost < enough && allowance <= attempt_at {
                cost = self.ascent.bound(&centre, &mut potentials[own..], enough);
                if cost < self.target {
                    return false;
                }
                attempt_at = (cost - self.target).max(FALL * allowance);
            }
            if cost >= enough {
                potentials.truncate(own);
            } else {
                open.extend(cell.halves(&blame).map(|half| (half, attempt_at)));
                potentials.extend_from_within(own..);
            }
        }
        false
    }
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
        if by_tangent > 0.0 { by_tangent * trace / (trace + by_tangent) } else { 0.0 }
    };
    let traces = moments.each_ref().map(|moment| moment.trace().max(f64::MIN_POSITIVE));
    (4.0 * (swept(&a, traces[0]) * swept(&b, traces[1])).sqrt(), a / traces[0] + b / traces[1])
}
