//! Assignment on candidate lists. A source that turns out to earn more off its list is matched
//! again.

use super::listed::{Distances, ListedGraph};
use crate::exact::matching::Matching;
use crate::kdtree::candidates::Candidates;
use crate::numeric::simd::{unrolled, vectorized};
use crate::problem::goal::Goal;
use crate::problem::level::Level;
use crate::problem::solution::{Shipment, Solution};
use crate::start::repair::Repair;

/// A matched source may earn this much less than its best, relatively: it is rounding.
const NOISE: f64 = 1e-13;
/// Rounds of pricing before the simplex method takes over.
const ROUNDS: usize = 200;
/// Renewals for each source, likewise: a crowd of copies can chase the same few leaves for ever.
const RENEWALS: usize = 20;
/// Rounds of bidding before the searches.
const SPARSE_BIDS: usize = 4;
/// How far a search goes before its lists are renewed, in depths of a list.
const REACH: f64 = 2.0;
/// A longer reach, earned by a search that got stuck, shrinks by this factor with each success.
const DECAY: f64 = 0.9;
/// A list is renewed once its source's potential lies this many depths under its cutoff.
const STALE: f64 = 3.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Paths {
    matching: Matching<f64>,
    distances: Distances,
    repair: Repair,
    /// Lists renewed in this solve.
    renewals: usize,
}

impl Paths {
    /// Runs until the goal is met or stopped. `depth` is the candidate lists'. Returns `false` if
    /// it gave up, since replacing lists can in principle go on for ever.
    pub(super) fn solve(
        &mut self,
        level: &Level,
        candidates: &mut Candidates,
        depth: f64,
        goal: &Goal,
        solution: &mut Solution,
    ) -> bool {
        let (n, units) = (level.x.len(), level.x.mass.units[0]);
        let Solution { v, u, bound, flows, .. } = solution;
        let v = &mut v[..];
        self.renewals = 0;
        self.matching.reset(n);
        self.distances.reset(n);
        candidates.tighten(level, v, u);
        for _ in 0..ROUNDS {
            vectorized!(|simd| unrolled!(dim = level.dim, {
                let graph = ListedGraph::new(level, dim, &candidates.lists, &mut self.distances);
                for _ in 0..SPARSE_BIDS {
                    self.matching.bid(simd, &graph, v, u);
                }
            }));
            self.matching.free.sort_unstable_by_key(|i| i.reverse_bits());
            // The last searches are the longest, so look now and then whether they are needed.
            let mut excess = n as f64 * (level.dual(u, v) - goal.enough);
            loop {
                let left = if goal.tolerance > 0.0 { self.matching.free.len() / 2 } else { 0 };
                let mut limit = (depth * REACH).max(1e-12);
                while self.matching.free.len() > left && excess > 0.0 {
                    if (goal.stop)() {
                        self.matching.write(units, flows);
                        return true;
                    }
                    if self.renewals > RENEWALS * n {
                        candidates.price_all(level, v, u, goal);
                        return false;
                    }
                    excess -= self.search(level, candidates, depth, &mut limit, v, u);
                }
                let free = self.matching.free.len();
                if free == 0 || excess <= 0.0 {
                    break;
                }
                if free as f64 * depth < goal.tolerance * n as f64 {
                    let value = self.value(level, flows);
                    if goal.is_met(level.dual(u, v), value) {
                        break;
                    }
                }
            }
            let value = self.value(level, flows);
            if candidates.price_all(level, v, u, goal).is_none() {
                return true;
            }
            *bound = bound.min(level.dual(u, v));
            if goal.is_met(*bound, value) {
                return true;
            }
            for i in 0..n {
                self.review(level, i, v, u);
            }
            if self.matching.free.is_empty() {
                return true;
            }
        }
        false
    }

    /// Completes the matching to a plan, and returns its value.
    fn value(&mut self, level: &Level, flows: &mut Vec<Shipment>) -> f64 {
        self.matching.write(level.x.mass.units[0], flows);
        self.repair.ship(level, flows);
        level.value(flows)
    }

    /// One search from a free source. Returns by how much the potentials' sum fell.
    fn search(
        &mut self,
        level: &Level,
        candidates: &mut Candidates,
        depth: f64,
        limit: &mut f64,
        v: &mut [f64],
        u: &mut [f64],
    ) -> f64 {
        let Some(source) = self.matching.free.pop().map(|i| i as usize) else { return 0.0 };
        let (length, closed) = vectorized!(|simd| unrolled!(dim = level.dim, {
            let mut graph = ListedGraph::new(level, dim, &candidates.lists, &mut self.distances);
            self.matching.augment(simd, &mut graph, source, *limit, v, u)
        }));
        let stuck = self.matching.target_of(source).is_none();
        let lax = if stuck { 0.0 } else { depth * STALE };
        for k in 0..=closed {
            let i = if k < closed { self.matching.passed(k) } else { source };
            if u[i] < candidates.cutoff[i] - lax {
                self.renewals += 1;
                u[i] = candidates.renew_again(level, v, i);
                self.review(level, i, v, u);
            }
        }
        if stuck {
            self.matching.free.push(source as u32);
            *limit *= 2.0;
        } else {
            *limit = (*limit * DECAY).max(depth * REACH).max(1e-12);
        }
        length
    }

    /// Unmatches a source that earns less than its potential.
    fn review(&mut self, level: &Level, source: usize, v: &[f64], u: &[f64]) {
        if let Some(j) = self.matching.target_of(source) {
            let regret = u[source] + v[j] - level.score(source, j);
            if regret > NOISE * (1.0 + v[j].abs()) {
                self.matching.unmatch(source);
            }
        }
    }
}
