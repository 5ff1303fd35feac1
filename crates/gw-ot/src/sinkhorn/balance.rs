//! One side's potentials, and the step that makes its masses come out right.
//!
//! Terms far below the largest of a sum vanish in it, so a box tree finds the leaves that count.

use pulp::Simd;
use rayon::prelude::*;

use crate::kdtree::boxes::{BoxTree, Visits};
use crate::kdtree::candidates::Targets;
use crate::numeric::simd::{Aligned, LEAF, NEVER, padded, unrolled, vectorized, vectors_mut};
use crate::problem::goal::Goal;
use crate::problem::level::Side;

/// Leaves whose terms are all below `exp(−REACH)` of the largest are left out of a sum.
const REACH: f64 = 10.0;
/// Over-relaxation: the share of a step that is added to it.
const OVERSHOOT: f64 = 0.7;
/// Up to this many regularisers, that addition cannot undo the step's gain in the dual.
const MAX_OVERSHOOT: f64 = 0.5;
/// Entries that a point keeps of its row of the plan, when the sides are equally numerous.
const KEPT: usize = 12;
/// Points in one parallel task, which begins with a look at the stop signal.
const TASK: usize = 256;

/// What the last step found for one point.
#[derive(Clone, Copy, Debug, Default)]
struct Row {
    /// The most that the point earns, and the leaf where it does.
    best: f64,
    leaf: u32,
    /// The potential at which its mass is right.
    balanced: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Balance {
    dim: usize,
    potentials: Aligned,
    rows: Vec<Row>,
    leaves: Aligned,
    boxes: BoxTree,
}

impl Balance {
    pub(super) fn reset(&mut self, side: &Side, dim: usize, potentials: &[f64]) {
        self.dim = dim;
        self.potentials.reset(padded(side.len()), NEVER);
        self.potentials[..side.len()].copy_from_slice(potentials);
        self.rows.clear();
        self.rows.resize(side.len(), Row::default());
        side.pack(dim, &mut self.leaves);
        self.boxes.enclose(side, dim);
    }

    pub(super) fn potentials(&self) -> &[f64] {
        &self.potentials
    }

    /// The most that each point earned at the other side's potentials, in the last step.
    pub(super) fn maxima(&self) -> impl Iterator<Item = f64> {
        self.rows.iter().map(|row| row.best)
    }

    fn packed(&self) -> Targets<'_> {
        Targets { leaves: &self.leaves, v: &self.potentials }
    }

    /// Takes one step. Returns the share of the mass that was misplaced, or `None` if stopped.
    pub(super) fn settle(
        &mut self,
        side: &Side,
        other: &mut Self,
        other_side: &Side,
        epsilon: f64,
        overshoot: bool,
        goal: &Goal,
    ) -> Option<f64> {
        other.boxes.set_potentials(other_side, &other.potentials);
        let task = |(task, rows): (usize, &mut [Row])| {
            (!(goal.stop)()).then(|| other.sum_rows(side, task * TASK, epsilon, rows))
        };
        if self.rows.len() <= TASK {
            task((0, &mut self.rows))?;
        } else {
            self.rows.par_chunks_mut(TASK).enumerate().try_for_each(task)?;
        }
        let (mut misplaced, most) = (0.0, if overshoot { MAX_OVERSHOOT * epsilon } else { 0.0 });
        for ((potential, row), weight) in
            self.potentials.iter_mut().zip(&self.rows).zip(&side.mass.weight)
        {
            let step = row.balanced - *potential;
            misplaced += weight * (step.abs() / epsilon).min(1.0);
            *potential = row.balanced + (OVERSHOOT * step).clamp(-most, most);
        }
        Some(misplaced)
    }

    /// Sums over this side for the points of the other `side` from `first` on.
    fn sum_rows(&self, side: &Side, first: usize, epsilon: f64, rows: &mut [Row]) {
        let (packed, mut visits, mut neighbour) = (self.packed(), Visits::default(), 0);
        vectorized!(|simd| unrolled!(dim = self.dim, {
            for (i, row) in (first..).zip(rows) {
                let z = side.point(i, dim);
                let floor = packed.best(simd, z, &[row.leaf, neighbour]) - REACH * epsilon;
                let leaves = self.boxes.search(simd, z, floor, &mut visits);
                (row.best, row.leaf) = packed.best_leaf(simd, z, leaves);
                let sum = sum_of_exponentials(simd, packed, z, leaves, row.best, epsilon);
                row.balanced = row.best + epsilon * (sum.ln() - side.mass.weight[i].ln());
                neighbour = row.leaf;
            }
        }));
    }

    /// Lists the largest entries in each row of the plan, as the last step balanced it.
    pub(super) fn largest_entries(
        &self,
        side: &Side,
        other: &Self,
        epsilon: f64,
        entries: &mut Vec<(usize, usize, f64)>,
    ) {
        let (packed, mut visits, mut row_entries) = (other.packed(), Visits::default(), Vec::new());
        for (i, row) in self.rows.iter().enumerate() {
            let (z, floor) = (side.point(i, self.dim), row.best - REACH * epsilon);
            row_entries.clear();
            vectorized!(|simd| {
                for &leaf in other.boxes.search(simd, z, floor, &mut visits) {
                    let mut net = [0.0; LEAF];
                    store_net_scores(simd, packed, z, leaf, &mut net);
                    let targets = (leaf as usize * LEAF..).zip(net);
                    row_entries.extend(targets.filter(|&(_, net)| net >= floor));
                }
            });
            // A heavy point serves many, and the shares sum to the number of the other side's.
            let kept = KEPT + (2.0 * side.mass.weight[i] * other.rows.len() as f64) as usize;
            if row_entries.len() > kept {
                row_entries.select_nth_unstable_by(kept, |a, b| b.1.total_cmp(&a.1));
                row_entries.truncate(kept);
            }
            let mass = |net: f64| ((net - row.balanced) / epsilon).exp();
            entries.extend(row_entries.iter().map(|&(j, net)| (i, j, mass(net))));
        }
    }
}

#[inline(always)]
fn store_net_scores<S: Simd>(simd: S, packed: Targets, z: &[f64], leaf: u32, net: &mut [f64]) {
    for (part, net) in vectors_mut::<S>(net).iter_mut().enumerate() {
        *net = packed.net_scores(simd, z, leaf, part);
    }
}

/// `Σ exp((score − v_j − best)/ε)` over some leaves.
#[inline(always)]
fn sum_of_exponentials<S: Simd>(
    simd: S,
    packed: Targets,
    z: &[f64],
    leaves: &[u32],
    best: f64,
    epsilon: f64,
) -> f64 {
    let (best, slope) = (simd.splat_f64s(best), simd.splat_f64s(1.0 / epsilon));
    let (lowest, mut sum) = (simd.splat_f64s(-24.0 * epsilon), simd.splat_f64s(0.0));
    for &leaf in leaves {
        for part in 0..LEAF / S::F64_LANES {
            let loss = simd.sub_f64s(packed.net_scores(simd, z, leaf, part), best);
            sum = simd.add_f64s(sum, exp(simd, simd.mul_f64s(simd.max_f64s(loss, lowest), slope)));
        }
    }
    simd.reduce_sum_f64s(sum)
}

/// `exp(x)` within 10⁻⁷ for `x` in `[−24, 0]`: a Taylor polynomial at `x/64`, squared six times.
#[inline(always)]
fn exp<S: Simd>(simd: S, x: S::f64s) -> S::f64s {
    let x = simd.mul_f64s(x, simd.splat_f64s(1.0 / 64.0));
    let mut power = simd.splat_f64s(1.0 / 24.0);
    for coefficient in [1.0 / 6.0, 0.5, 1.0, 1.0] {
        power = simd.mul_add_e_f64s(power, x, simd.splat_f64s(coefficient));
    }
    for _ in 0..6 {
        power = simd.mul_f64s(power, power);
    }
    power
}
