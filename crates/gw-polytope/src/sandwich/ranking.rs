//! The vertex with the highest score, kept across cuts.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::{Budget, Error, Polytope, VertexId};

/// A heap of one polytope's vertices. Scores may fall between calls but never rise, so only new
/// vertices and the top of the heap need scoring.
#[derive(Clone, Debug, Default)]
pub(super) struct Ranking {
    heap: BinaryHeap<(Score, VertexId)>,
    /// The polytope's constraint count when its vertices were last entered.
    seen: usize,
}

impl Ranking {
    pub(super) fn best(
        &mut self,
        polytope: &Polytope,
        budget: Budget,
        mut score: impl FnMut(&[f64]) -> Result<f64, Error>,
    ) -> Result<(VertexId, f64), Error> {
        let new = polytope.vertices_since(self.seen);
        if self.heap.len() + new.len() > self.heap.capacity() {
            self.heap.retain(|&(_, vertex)| polytope.has(vertex));
            let room = new.len() + self.heap.len() / 2;
            budget.admit(entry_bytes(self.heap.len() + room) + size_of_val(&new[..]))?;
            self.heap.reserve_exact(room);
        }
        for (done, vertex) in new.into_iter().enumerate() {
            budget.poll(done)?;
            self.heap.push((Score::new(score(polytope.point(vertex))?), vertex));
        }
        self.seen = polytope.constraint_count();

        let mut done = 0;
        while let Some(&(old, vertex)) = self.heap.peek() {
            done += 1;
            budget.poll(done)?;
            let now = polytope.has(vertex).then(|| score(polytope.point(vertex)));
            let now = now.transpose()?.map(Score::new);
            if let Some(now) = now.filter(|&now| now >= old) {
                return Ok((vertex, now.0));
            }
            self.heap.pop();
            self.heap.extend(now.map(|now| (now, vertex)));
        }
        Err(Error::Degenerate)
    }

    pub(super) fn bytes(&self) -> usize {
        entry_bytes(self.heap.capacity())
    }
}

fn entry_bytes(count: usize) -> usize {
    count * size_of::<(Score, VertexId)>()
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Score(f64);

impl Score {
    /// A score that is no number bounds nothing.
    fn new(value: f64) -> Self {
        Self(if value.is_nan() { f64::INFINITY } else { value })
    }
}

impl Eq for Score {}

impl Ord for Score {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Score {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
