//! Assignment on stored scores: each step of a search is one vector pass over a row.

use pulp::Simd;

use super::Matrix;
use super::matrix::row_potential;
use crate::exact::matching::{Graph, Matching};
use crate::numeric::simd::{Aligned, NEVER, Tags, TopTwo, lanes, vectorized, vectors, vectors_mut};
use crate::problem::goal::Goal;
use crate::problem::solution::Solution;

/// Scores read between two looks at the stop signal.
const POLL: usize = 1 << 24;
/// Rounds of bidding before the searches.
const BIDS: usize = 6;

#[derive(Clone, Debug, Default)]
pub(super) struct Paths {
    matching: Matching,
    distances: Aligned,
}

impl Paths {
    /// Leaves potentials and flows of `units` each in `solution`. There must be two sources or
    /// more.
    pub(super) fn solve(
        &mut self,
        matrix: &Matrix,
        units: i64,
        goal: &Goal,
        solution: &mut Solution,
    ) {
        let Solution { v, u, flows, .. } = solution;
        let (v, u, matching) = (&mut v[..], &mut u[..], &mut self.matching);
        let n = u.len();
        matching.reset(n);
        self.distances.resize(matrix.width);
        let mut graph = Complete { scores: matrix.rows(), distances: &mut self.distances };
        vectorized!(|simd| {
            graph.tighten(simd, &mut v[..], n);
            for _ in 0..BIDS {
                matching.bid(simd, &graph, v, u);
            }
            let mut excess = u.iter().chain(&v[..n]).sum::<f64>() - goal.enough * n as f64;
            let mut work = 0;
            while excess > 0.0
                && let Some(source) = matching.free.pop()
            {
                let (length, closed) =
                    matching.augment(simd, &mut graph, source as usize, f64::MAX, v, u);
                excess -= length;
                work += (closed + 1) * n;
                if work > POLL && {
                    work = 0;
                    (goal.stop)()
                } {
                    break;
                }
            }
        });
        matching.write(units, flows);
    }
}

struct Complete<'a> {
    scores: &'a [f64],
    distances: &'a mut [f64],
}

impl Complete<'_> {
    #[inline(always)]
    fn row(&self, source: usize) -> &[f64] {
        &self.scores[source * self.distances.len()..][..self.distances.len()]
    }

    /// Lowers each of the first `n` potentials until some source would take its target.
    #[inline(always)]
    fn tighten<S: Simd>(&mut self, simd: S, v: &mut [f64], n: usize) {
        let offers = &mut *self.distances;
        offers.fill(f64::MIN);
        for row in self.scores.chunks_exact(v.len()) {
            let u_i = simd.splat_f64s(row_potential(simd, row, v));
            for (offer, &score) in vectors_mut::<S>(offers).iter_mut().zip(vectors::<S>(row)) {
                *offer = simd.max_f64s(*offer, simd.sub_f64s(score, u_i));
            }
        }
        v[..n].copy_from_slice(&offers[..n]);
        offers.fill(NEVER);
    }
}

impl Graph for Complete<'_> {
    #[inline(always)]
    fn score(&self, source: usize, target: usize) -> f64 {
        self.scores[source * self.distances.len() + target]
    }

    #[inline(always)]
    fn favourites<S: Simd>(&self, simd: S, source: usize, v: &[f64]) -> (usize, usize) {
        let tags = Tags::below(v.len());
        let (mut top, mut place) = (TopTwo::new(simd), lanes::<S>());
        for (&score, &v_j) in vectors::<S>(self.row(source)).iter().zip(vectors::<S>(v)) {
            top.push(simd, tags.put(simd, simd.sub_f64s(score, v_j), place));
            place = simd.add_u64s(place, simd.splat_u64s(S::F64_LANES as u64));
        }
        let (first, second) = top.finish(simd);
        (tags.index(first), tags.index(second))
    }

    #[inline(always)]
    fn relax<S: Simd>(&mut self, simd: S, source: usize, base: f64, v: &[f64]) -> f64 {
        let (width, tags) = (v.len(), Tags::below(v.len()));
        let (base, from) = (simd.splat_f64s(base), simd.splat_u64s(source as u64));
        let (mut nearest, mut place) = (simd.splat_f64s(f64::MAX), lanes::<S>());
        let arcs =
            vectors::<S>(&self.scores[source * width..][..width]).iter().zip(vectors::<S>(v));
        for (distance, (&score, &v_j)) in vectors_mut::<S>(self.distances).iter_mut().zip(arcs) {
            let offer = simd.add_f64s(simd.sub_f64s(v_j, score), base);
            *distance = simd.min_f64s(*distance, tags.put(simd, offer, from));
            nearest = simd.min_f64s(nearest, tags.put(simd, *distance, place));
            place = simd.add_u64s(place, simd.splat_u64s(S::F64_LANES as u64));
        }
        simd.reduce_min_f64s(nearest)
    }

    #[inline(always)]
    fn close<S: Simd>(&mut self, _: S, target: usize) -> f64 {
        std::mem::replace(&mut self.distances[target], NEVER)
    }

    #[inline(always)]
    fn forget(&mut self, _: impl Iterator<Item = usize>) {
        self.distances.fill(NEVER);
    }
}
