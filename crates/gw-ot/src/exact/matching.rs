//! Assignment by shortest augmenting paths (Jonker and Volgenant).
//!
//! On the arcs of the graph `u_i + v_j ≥ score_ij`, with equality on the matched pairs.

use pulp::Simd;

use crate::numeric::real::{Real, Tags};
use crate::problem::solution::Shipment;

const FREE: u32 = u32::MAX;

/// The arcs out of each source, and the distances of one search.
pub(crate) trait Graph<R> {
    fn score(&self, source: usize, target: usize) -> R;

    /// The targets where a source earns most and second most.
    fn favourites<S: Simd>(&self, simd: S, source: usize, v: &[R]) -> (usize, usize);

    /// Offers each of the source's targets the distance `base + v_j − score`. Returns the least
    /// distance of any open target, tagged with that target.
    fn relax<S: Simd>(&mut self, simd: S, source: usize, base: R, v: &[R]) -> R;

    /// Takes a target out of the search. Returns its distance, tagged with the source that gave it.
    fn close<S: Simd>(&mut self, simd: S, target: usize) -> R;

    /// Ends a search that relaxed `sources`.
    fn forget(&mut self, sources: impl Iterator<Item = usize>);
}

/// A matched target that a search went through.
#[derive(Clone, Copy, Debug, Default)]
struct Closed<R> {
    target: u32,
    owner: u32,
    v_j: R,
    distance: R,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Matching<R> {
    owner: Vec<u32>,
    matched: Vec<u32>,
    pub(crate) free: Vec<u32>,
    closed: Vec<Closed<R>>,
    offered_by: Vec<u32>,
}

impl<R: Real> Matching<R> {
    #[inline]
    pub(crate) fn reset(&mut self, n: usize) {
        for list in [&mut self.owner, &mut self.matched] {
            list.clear();
            list.resize(n, FREE);
        }
        self.free.clear();
        self.free.extend(0..n as u32);
        self.closed.resize(n, Closed::default());
        self.offered_by.resize(n, 0);
    }

    pub(crate) fn target_of(&self, source: usize) -> Option<usize> {
        Some(self.matched[source] as usize).filter(|&j| j != FREE as usize)
    }

    pub(crate) fn unmatch(&mut self, source: usize) {
        if let Some(target) = self.target_of(source) {
            (self.matched[source], self.owner[target]) = (FREE, FREE);
            self.free.push(source as u32);
        }
    }

    /// The matched pairs, each moving `units`.
    #[inline]
    pub(crate) fn write(&self, units: i64, flows: &mut Vec<Shipment>) {
        flows.clear();
        flows.extend((0..self.matched.len()).filter_map(|i| Some((i, self.target_of(i)?, units))));
    }

    /// Each free source takes its best target, at the potential that ties it with the second best.
    /// This is quicker than a search, but may not end, so it is done only a few times.
    #[inline(always)]
    pub(crate) fn bid<S: Simd>(
        &mut self,
        simd: S,
        graph: &impl Graph<R>,
        v: &mut [R],
        u: &mut [R],
    ) {
        let (owner, matched, free) =
            (&mut self.owner[..], &mut self.matched[..], &mut self.free[..]);
        let mut outbid = 0;
        for turn in 0..free.len() {
            let i = free[turn] as usize;
            let (j, rival) = graph.favourites(simd, i, v);
            u[i] = graph.score(i, rival) - v[rival];
            v[j] = graph.score(i, j) - u[i];
            matched[i] = j as u32;
            free[outbid] = std::mem::replace(&mut owner[j], i as u32);
            outbid += usize::from(free[outbid] != FREE);
        }
        free[..outbid].iter().for_each(|&i| matched[i as usize] = FREE);
        self.free.truncate(outbid);
    }

    /// Searches from a free source by Dijkstra's method, no further than `limit`, and matches it
    /// if a free target is that near. Returns the distance reached, by which the potentials' sum
    /// has fallen, and the number of matched targets closed.
    #[inline(always)]
    pub(crate) fn augment<S: Simd>(
        &mut self,
        simd: S,
        graph: &mut impl Graph<R>,
        source: usize,
        limit: R,
        v: &mut [R],
        u: &mut [R],
    ) -> (R, usize) {
        let (owner, matched) = (&mut self.owner[..], &mut self.matched[..]);
        let (closed, offered_by) = (&mut self.closed[..], &mut self.offered_by[..]);
        let tags = Tags::below(v.len());
        let (mut i, mut length, mut count) = (source, R::default(), 0);
        let mut end = loop {
            let nearest = graph.relax(simd, i, length + u[i], v);
            if nearest > limit {
                length = limit;
                break FREE;
            }
            let j = tags.index(nearest);
            length = tags.value(nearest);
            offered_by[j] = tags.index(graph.close(simd, j)) as u32;
            if owner[j] == FREE {
                break j as u32;
            }
            // At this potential the target accepts no further offer.
            let v_j = std::mem::replace(&mut v[j], R::NEVER);
            closed[count] = Closed { target: j as u32, owner: owner[j], v_j, distance: length };
            count += 1;
            i = owner[j] as usize;
        };

        u[source] = u[source] - length;
        for &Closed { target, owner, v_j, distance } in &closed[..count] {
            v[target as usize] = v_j + (length - distance);
            u[owner as usize] = u[owner as usize] - (length - distance);
        }
        graph.forget(closed[..count].iter().map(|closed| closed.owner as usize).chain([source]));
        while end != FREE {
            let i = offered_by[end as usize];
            owner[end as usize] = i;
            end = std::mem::replace(&mut matched[i as usize], end);
        }
        (length, count)
    }

    /// The source that owned the `k`th target closed by the last search.
    pub(crate) fn passed(&self, k: usize) -> usize {
        self.closed[k].owner as usize
    }
}
