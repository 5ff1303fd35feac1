//! Coarser copies of a problem, whose potentials are a guess for the finer one.

use crate::kdtree::order::CELL;
use crate::numeric::sum::dot;
use crate::problem::level::{Level, Side};
use crate::problem::solution::{Shipment, Solution};
use crate::start::repair::Repair;

/// A side with no more points than this is left as it is.
const SMALLEST: usize = 128;

fn cell_size(side: &Side) -> usize {
    if side.len() > SMALLEST { CELL } else { 1 }
}

fn members(side: &Side, cell: usize) -> std::ops::Range<usize> {
    let size = cell_size(side);
    cell * size..side.len().min((cell + 1) * size)
}

/// Merges each cell of `fine`, which is in k-d order, into its centre of mass.
pub(crate) fn coarsen(fine: &Level, coarse: &mut Level) {
    coarse.dim = fine.dim;
    merge(&fine.x, &mut coarse.x, fine.dim);
    merge(&fine.y, &mut coarse.y, fine.dim);
    // An assignment stays one, though its last cell may be light: the potentials are only a guess.
    let assignment = fine.is_assignment();
    for mass in [&mut coarse.x.mass, &mut coarse.y.mass] {
        mass.uniform = assignment;
        if assignment {
            let (units, weight) = (mass.units[0], 1.0 / mass.len() as f64);
            mass.unit = weight / units as f64;
            mass.units.fill(units);
            mass.weight.fill(weight);
        }
    }
}

fn merge(fine: &Side, coarse: &mut Side, dim: usize) {
    let size = cell_size(fine);
    let Side { points, mass, .. } = coarse;
    mass.unit = fine.mass.unit;
    mass.units.clear();
    mass.units.extend(fine.mass.units.chunks(size).map(|cell| cell.iter().sum::<i64>()));
    mass.weight.clear();
    mass.weight.extend(mass.units.iter().map(|&units| units as f64 * mass.unit));
    points.clear();
    points.resize(mass.len() * dim, 0.0);
    for i in 0..fine.len() {
        let share = fine.mass.units[i] as f64 / mass.units[i / size] as f64;
        for k in 0..dim {
            points[i / size * dim + k] += share * fine.points[i * dim + k];
        }
    }
}

/// Adds to the Gaussian `v` of `fine` what the coarse potentials add to theirs, continued within
/// each cell by the slope that the coarse plan implies: the mean step from a target to its sources.
pub(crate) fn lift(coarse: &Level, solved: &Solution, fine: &Level, v: &mut [f64]) {
    let (dim, size) = (fine.dim, cell_size(&fine.y));
    for j in 0..fine.y.len() {
        v[j] += solved.v[j / size] - coarse.y.guess[j / size];
    }
    for &(source, cell, units) in &solved.flows {
        let share = units as f64 / coarse.y.mass.units[cell] as f64;
        let (z, centre) = (coarse.x.point(source, dim), coarse.y.point(cell, dim));
        let along = |w: &[f64]| dot(z, w) - dot(centre, w);
        for j in members(&fine.y, cell) {
            v[j] += share * (along(fine.y.point(j, dim)) - along(centre));
        }
    }
}

/// Shares each coarse flow among the points of its cells, first those that lie alike in them.
pub(crate) fn refine(coarse: &Level, solved: &Solution, fine: &Level) -> Vec<Shipment> {
    let (dim, mut repair) = (fine.dim, Repair::default());
    repair.open(fine);
    let (mut pairs, mut refined) = (Vec::new(), Vec::new());
    for &(source, target, mut units) in &solved.flows {
        let (from, to) = (coarse.x.point(source, dim), coarse.y.point(target, dim));
        for i in members(&fine.x, source) {
            for j in members(&fine.y, target) {
                let (z, w) = (fine.x.point(i, dim), fine.y.point(j, dim));
                let likeness: f64 = (0..dim).map(|k| (z[k] - from[k]) * (w[k] - to[k])).sum();
                pairs.push((likeness, i, j));
            }
        }
        pairs.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        for (_, i, j) in pairs.drain(..) {
            units -= repair.send((i, j, units), &mut refined);
        }
    }
    repair.close(fine, &mut refined);
    refined
}
