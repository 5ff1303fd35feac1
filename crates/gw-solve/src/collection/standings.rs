//! What is known of a query's distance to each shape so far.
//!
//! The *leaders* are the closest shapes found, and the *cutoff* is the distance of the last of them.
//! It only falls. Any other shape whose lower bound reaches it is *out* for good, and all that
//! remains of it is that bound.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::ranking::{Nearest, Neighbour};
use crate::model::solution::{Solution, Status};
use crate::problem::prepared::Prepared;

/// Besides the leaders, this many shapes or points may wait for their full search.
const WAITING_SHAPES: usize = 1024;
const WAITING_POINTS: usize = 1 << 20;

/// The last search that a shape has had.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    None,
    Quick,
    Full,
}

pub(super) struct Entry {
    pub(super) prepared: Arc<Prepared>,
    pub(super) solution: Option<Solution>,
    stage: Stage,
}

impl Entry {
    fn distance(&self) -> f64 {
        self.solution.as_ref().map_or(f64::INFINITY, |solution| solution.distance)
    }

    fn status(&self) -> Status {
        let solution = self.solution.as_ref().filter(|_| self.stage == Stage::Full);
        solution.map_or(Status::Interrupted, |solution| solution.status)
    }
}

pub(super) struct Standings {
    pub(super) top: usize,
    pub(super) cutoff: f64,
    /// One for each shape, the query included.
    lower_bounds: Vec<f64>,
    /// The leaders, and the shapes that wait for a search.
    entries: BTreeMap<usize, Entry>,
    /// By distance and then by index.
    leaders: Vec<usize>,
    /// The shapes that a full search made no leader and left short of out, and how it ended.
    contenders: BTreeMap<usize, Status>,
    ot_calls: u64,
}

impl Standings {
    pub(super) fn new(top: usize) -> Self {
        Self {
            top,
            cutoff: f64::INFINITY,
            lower_bounds: Vec::new(),
            entries: BTreeMap::new(),
            leaders: Vec::new(),
            contenders: BTreeMap::new(),
            ot_calls: 0,
        }
    }

    /// The index that the next shape will get.
    pub(super) fn len(&self) -> usize {
        self.lower_bounds.len()
    }

    /// Gives the next index to the query, which is not ranked.
    pub(super) fn skip(&mut self) {
        self.lower_bounds.push(0.0);
    }

    pub(super) fn enter(&mut self, prepared: Arc<Prepared>, lower_bound: f64) {
        if lower_bound < self.cutoff {
            self.entries.insert(self.len(), Entry { prepared, solution: None, stage: Stage::None });
        }
        self.lower_bounds.push(lower_bound);
    }

    pub(super) fn entry(&self, index: usize) -> &Entry {
        &self.entries[&index]
    }

    pub(super) fn holds(&self, index: usize) -> bool {
        self.entries.contains_key(&index) || self.contenders.contains_key(&index)
    }

    /// The leaders, or the other shapes, that are at this stage: the likeliest to be close first.
    pub(super) fn waiting(&self, stage: Stage, leading: bool) -> Vec<usize> {
        let last = self.leaders.last().map(|&index| self.place(index));
        let leads = |index: usize| last.is_some_and(|last| self.place(index) <= last);
        let at_stage = self.entries.iter().filter(|(_, entry)| entry.stage == stage);
        let mut waiting: Vec<_> =
            at_stage.map(|(&index, _)| index).filter(|&index| leads(index) == leading).collect();
        waiting.sort_by_key(|&index| (self.place(index).0, self.lower_bounds[index].to_bits()));
        waiting
    }

    /// A key that orders the entries by distance and then by index.
    fn place(&self, index: usize) -> (u64, usize) {
        (self.entry(index).distance().to_bits(), index)
    }

    /// Whether the shapes that wait take more memory than they should.
    pub(super) fn is_crowded(&self) -> bool {
        let waiting = self.waiting(Stage::Quick, false);
        let points: usize =
            waiting.iter().map(|&index| self.entry(index).prepared.shape.len()).sum();
        waiting.len() > WAITING_SHAPES || points > WAITING_POINTS
    }

    pub(super) fn prove(&mut self, index: usize, lower_bound: f64) {
        self.lower_bounds[index] = self.lower_bounds[index].max(lower_bound);
    }

    pub(super) fn is_out(&self, index: usize) -> bool {
        self.lower_bounds[index] >= self.cutoff
    }

    /// Takes in a search. If it found a worse plan than an earlier one, the earlier plan stays.
    pub(super) fn record(&mut self, index: usize, mut solution: Solution, stage: Stage) {
        self.ot_calls += solution.ot_calls;
        self.prove(index, solution.lower_bound);
        let Some(entry) = self.entries.get_mut(&index) else { return };
        if let Some(earlier) = entry.solution.take().filter(|e| e.distance < solution.distance) {
            let Solution { method, status, ot_calls, seconds, .. } = solution;
            solution = Solution { method, status, ot_calls, seconds, ..earlier };
        }
        solution.lower_bound = self.lower_bounds[index].min(solution.distance);
        (entry.solution, entry.stage) = (Some(solution), stage);
    }

    /// Names the leaders anew, lowers the cutoff, and lets go of what is no longer needed.
    pub(super) fn update(&mut self) {
        let solved = self.entries.iter().filter(|(_, entry)| entry.solution.is_some());
        let mut places: Vec<_> = solved.map(|(&index, _)| self.place(index)).collect();
        places.sort_unstable();
        places.retain(|&(distance, _)| f64::from_bits(distance) <= self.cutoff);
        places.truncate(self.top);
        if let Some(&(distance, _)) = places.get(self.top - 1) {
            self.cutoff = f64::from_bits(distance);
        }
        self.leaders = places.iter().map(|&(_, index)| index).collect();

        let Self { entries, contenders, lower_bounds, cutoff, .. } = self;
        entries.retain(|&index, entry| {
            let place = (entry.distance().to_bits(), index);
            if places.last().is_some_and(|&last| place <= last) {
                return true;
            }
            if entry.stage == Stage::Full {
                contenders.insert(index, entry.status());
            }
            entry.stage != Stage::Full && lower_bounds[index] < *cutoff
        });
        contenders.retain(|&index, _| lower_bounds[index] < *cutoff);
    }

    pub(super) fn answer(mut self, query: usize) -> Nearest {
        let mut is_ranked = vec![false; self.len()];
        self.leaders.iter().chain([&query]).for_each(|&index| is_ranked[index] = true);
        let rest = self.lower_bounds.iter().zip(is_ranked).filter(|(_, is_ranked)| !is_ranked);
        let rest_lower_bound = rest.map(|(&bound, _)| bound).reduce(f64::min);

        let (mut neighbours, mut statuses) = (Vec::new(), Vec::new());
        for &index in &self.leaders {
            let entry = self.entries.remove(&index).expect("a leader has an entry");
            statuses.push(entry.status());
            neighbours.extend(entry.solution.map(|solution| Neighbour { index, solution }));
        }
        self.contenders.extend(self.entries.iter().map(|(&index, entry)| (index, entry.status())));
        statuses.extend(self.contenders.values());
        Nearest {
            neighbours,
            rest_lower_bound,
            contenders: self.contenders.into_keys().collect(),
            status: statuses.into_iter().find(|&s| s != Status::Optimal).unwrap_or(Status::Optimal),
            ot_calls: self.ot_calls,
            lower_bounds: self.lower_bounds,
        }
    }
}
