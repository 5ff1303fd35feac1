//! The network simplex method, started from a basis or from potentials alone.
//!
//! From potentials, nothing is shipped at first, and the targets that wait for mass grow cheaper by
//! ever larger steps. So the potentials stay near the guess, and the tree stays a bush of small
//! branches, whose pivots are cheap, for most of the run.

mod tree;

use std::ops::Range;

use tree::Tree;

use crate::numeric::sum::{self, power_of_two_below};
use crate::problem::basis::Basis;
use crate::problem::goal::Goal;
use crate::problem::marginal::Marginal;
use crate::problem::solution::Solution;

/// A point of either side.
enum End {
    Source(usize),
    Target(usize),
}

/// The arcs that the method prices: all of them, or a candidate list for each source.
pub(crate) trait Arcs {
    /// Whether every arc is priced.
    const ALL: bool;

    fn score(&self, source: usize, target: usize) -> f64;

    /// A number that no score exceeds in absolute value.
    fn largest(&self) -> f64;

    /// Among the priced arcs of `sources`, the largest `score + potential − v_j`, and its arc.
    fn entering(&self, sources: Range<usize>, potentials: &[f64], v: &[f64])
    -> (f64, usize, usize);

    /// Sets each source's potential over all arcs, and lists the arcs that earn it. Returns how
    /// many candidate lists changed, or `None` if stopped.
    fn price_all(&mut self, v: &[f64], u: &mut [f64], goal: &Goal) -> Option<usize>;

    /// How many operations lie between a score and a potential.
    fn steps(&self) -> usize;
}

/// Scores are rounded to this share of the largest, so that potentials add without error.
const QUANTUM: f64 = 8.0 * f64::EPSILON;
/// They do so only up to 8 times the largest score. Optimal ones lie within this many, once
/// centred.
const RANGE: f64 = 3.0;
/// Potentials that strayed farther hold rounding errors, on which pivots can cycle. So they are
/// derived afresh after this many pivots for each point, and again whenever that number doubles.
const PATIENCE: usize = 16;
/// Pivots between two looks at the stop signal.
const POLL: usize = 256;
/// The first discount, as a share of the potentials' error.
const FIRST_STEP: f64 = 0.15;
/// Each discount over the one before.
const GROWTH: f64 = 1.1;
/// The next discount waits until a sweep's mean gain is below this share of it. Discounts that
/// outran the pivots would wipe out what the potentials knew.
const CALM: f64 = 0.3;
/// Pivots for each source after which the candidate lists are priced against all arcs.
const PRICING: f64 = 1.5;
/// Sources priced for one pivot, over the square root of their number.
const BLOCK: f64 = 0.25;

#[derive(Clone, Debug, Default)]
pub(crate) struct Simplex {
    tree: Tree,
}

impl Simplex {
    /// Improves `solution`, whose `u` must belong to its `v`. `error` is about how wrong
    /// the potentials of neighbours are, relative to each other.
    pub(crate) fn solve<A: Arcs>(
        &mut self,
        arcs: &mut A,
        (a, b): (&Marginal, &Marginal),
        error: f64,
        goal: &Goal,
        solution: &mut Solution,
    ) {
        let tree = &mut self.tree;
        let Solution { v, u, bound, flows, basis } = solution;
        let (n, m) = (a.len(), b.len());
        let largest = arcs.largest().max(f64::MIN_POSITIVE / QUANTUM);
        let quantum = QUANTUM * power_of_two_below(largest);
        let round = |value: f64| (value / quantum).round_ties_even() * quantum;
        let mut step = (error * FIRST_STEP).max(4.0 * quantum);

        let plant = |tree: &mut Tree, basis: &mut Basis, arcs: &A, v: &[f64], u: &[f64]| {
            let level = sum::weighted(&b.weight, v);
            let top = |end| {
                let potential = match end {
                    End::Source(i) => -u[i],
                    End::Target(j) => v[j],
                };
                round((potential - level).clamp(-RANGE * largest, RANGE * largest))
            };
            let score = |i, j| round(arcs.score(i, j));
            if basis.is_empty() || !tree.load(&a.units, &b.units, basis, top, score) {
                basis.reset(n, m);
                tree.load(&a.units, &b.units, basis, top, score);
            }
        };
        plant(tree, basis, arcs, v, u);

        let block = (BLOCK * (n as f64).sqrt()).ceil() as usize;
        let (mut pivots, mut waiting, mut unpriced) = (0, usize::MAX, 0);
        let mut patience = PATIENCE * (n + m);
        // The mean gain of the last sweep: about how far the potentials are from settling.
        let mut slack = 0.0;
        'sweeps: loop {
            if waiting > 0 && slack <= CALM * step {
                waiting = tree.discount(round(step));
                step = (step * GROWTH).min(4.0 * largest);
            }
            let before = pivots;
            slack = 0.0;
            for first in (0..n).step_by(block) {
                let (v, potentials) = tree.potentials();
                let (gain, i, j) = arcs.entering(first..n.min(first + block), potentials, v);
                if gain > quantum {
                    let gain = round(arcs.score(i, j)) + potentials[i] - v[j];
                    if gain > 0.0 {
                        tree.pivot(i, j, gain, largest);
                        pivots += 1;
                        slack += gain * block as f64 / n as f64;
                        if pivots % POLL == 0 && (goal.stop)() {
                            break 'sweeps;
                        }
                    }
                }
            }
            let settled = pivots == before;
            unpriced += pivots - before;
            let near = waiting == 0 && slack < goal.tolerance;
            let due = !A::ALL && unpriced as f64 > PRICING * n as f64;
            if !(near || due || pivots > patience || settled && (waiting == 0 || !A::ALL)) {
                continue;
            }
            unpriced = 0;
            // Centred, potentials keep the bound's rounding small.
            let found = &tree.potentials().0[..m];
            let level = round(sum::weighted(&b.weight, found));
            v.iter_mut().zip(found).for_each(|(v_j, found)| *v_j = found - level);
            let Some(changed) = arcs.price_all(v, u, goal) else { break };
            *bound = bound.min(sum::dual(&a.weight, u, &b.weight, v, arcs.steps()));
            let value =
                || tree.flows().map(|(i, j, units)| units as f64 * a.unit * arcs.score(i, j)).sum();
            let optimal = settled && changed == 0;
            if *bound <= goal.enough || waiting == 0 && (optimal || goal.is_met(*bound, value())) {
                break;
            }
            if pivots > patience {
                patience *= 2;
                tree.store(basis);
                plant(tree, basis, arcs, v, u);
            }
        }
        flows.clear();
        flows.extend(tree.flows());
        tree.store(basis);
    }
}
