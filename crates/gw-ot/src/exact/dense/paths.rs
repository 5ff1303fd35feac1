//! Assignment on stored scores: each step of a search is one vector pass over a row.

use pulp::Simd;

use super::matrix::row_potential;
use crate::exact::matching::{Graph, Matching};
use crate::numeric::real::{Real, Tags, TopTwo};
use crate::numeric::simd::{Aligned, vectorized};
use crate::problem::goal::Goal;

/// Scores read between two looks at the stop signal.
const POLL: usize = 1 << 24;
/// Rounds of bidding before the searches.
const BIDS: usize = 6;

#[derive(Clone, Debug, Default)]
pub(super) struct Paths<R> {
    matching: Matching<R>,
    distances: Aligned<R>,
}

impl<R: Real> Paths<R> {
    /// Improves the potentials, and returns a matching. There must be two sources or more, each with
    /// a row of scores as long as `v`, in whole vectors.
    pub(super) fn solve(
        &mut self,
        scores: &[R],
        v: &mut [R],
        u: &mut [R],
        goal: &Goal,
    ) -> &Matching<R> {
        let (n, matching) = (u.len(), &mut self.matching);
        matching.reset(n);
        self.distances.resize(v.len());
        let mut graph = Complete { scores, distances: &mut self.distances };
        vectorized!(|simd| {
            graph.tighten(simd, &mut v[..], n);
            for _ in 0..BIDS {
                matching.bid(simd, &graph, v, u);
            }
            let potentials = u.iter().chain(&v[..n]).map(|&potential| potential.into());
            let mut excess = potentials.sum::<f64>() - goal.enough * n as f64;
            let mut work = 0;
            while excess > 0.0
                && let Some(source) = matching.free.pop()
            {
                let (length, closed) =
                    matching.augment(simd, &mut graph, source as usize, R::MAX, v, u);
                excess -= length.into();
                work += (closed + 1) * n;
                if work > POLL && {
                    work = 0;
                    (goal.stop)()
                } {
                    break;
                }
            }
        });
        matching
    }
}

struct Complete<'a, R> {
    scores: &'a [R],
    distances: &'a mut [R],
}

impl<R: Real> Complete<'_, R> {
    #[inline(always)]
    fn row(&self, source: usize) -> &[R] {
        &self.scores[source * self.distances.len()..][..self.distances.len()]
    }

    /// Lowers each of the first `n` potentials until some source would take its target.
    #[inline(always)]
    fn tighten<S: Simd>(&mut self, simd: S, v: &mut [R], n: usize) {
        let offers = &mut *self.distances;
        offers.fill(R::MIN);
        for row in self.scores.chunks_exact(v.len()) {
            let u_i = R::splat(simd, row_potential(simd, row, v));
            for (offer, &score) in R::vectors_mut::<S>(offers).iter_mut().zip(R::vectors::<S>(row))
            {
                *offer = R::larger(simd, *offer, R::minus(simd, score, u_i));
            }
        }
        v[..n].copy_from_slice(&offers[..n]);
        offers.fill(R::NEVER);
    }
}

impl<R: Real> Graph<R> for Complete<'_, R> {
    #[inline(always)]
    fn score(&self, source: usize, target: usize) -> R {
        self.scores[source * self.distances.len() + target]
    }

    #[inline(always)]
    fn favourites<S: Simd>(&self, simd: S, source: usize, v: &[R]) -> (usize, usize) {
        let tags = Tags::<R>::below(v.len());
        let (mut top, mut places) = (TopTwo::<S, R>::new(simd), R::first_places::<S>());
        for (&score, &v_j) in R::vectors::<S>(self.row(source)).iter().zip(R::vectors::<S>(v)) {
            top.push(simd, tags.put(simd, R::minus(simd, score, v_j), places));
            places = R::next_places(simd, places);
        }
        let (first, second) = top.finish(simd);
        (tags.index(first), tags.index(second))
    }

    #[inline(always)]
    fn relax<S: Simd>(&mut self, simd: S, source: usize, base: R, v: &[R]) -> R {
        let (width, tags) = (v.len(), Tags::<R>::below(v.len()));
        let (base, from) = (R::splat(simd, base), R::place(simd, source));
        let (mut nearest, mut places) = (R::splat(simd, R::MAX), R::first_places::<S>());
        let arcs =
            R::vectors::<S>(&self.scores[source * width..][..width]).iter().zip(R::vectors::<S>(v));
        for (distance, (&score, &v_j)) in R::vectors_mut::<S>(self.distances).iter_mut().zip(arcs) {
            let offer = R::plus(simd, R::minus(simd, v_j, score), base);
            *distance = R::smaller(simd, *distance, tags.put(simd, offer, from));
            nearest = R::smaller(simd, nearest, tags.put(simd, *distance, places));
            places = R::next_places(simd, places);
        }
        R::smallest(simd, nearest)
    }

    #[inline(always)]
    fn close<S: Simd>(&mut self, _: S, target: usize) -> R {
        std::mem::replace(&mut self.distances[target], R::NEVER)
    }

    #[inline(always)]
    fn forget(&mut self, _: impl Iterator<Item = usize>) {
        self.distances.fill(R::NEVER);
    }
}
