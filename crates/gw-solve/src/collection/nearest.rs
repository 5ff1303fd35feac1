//! The shapes closest to a query, with proof that the rest are farther.
//!
//! The *cutoff* is the distance of the last place so far. A shape whose lower bound reaches it is
//! out, and proving that much is far cheaper than closing its gap. So the work goes in three
//! sweeps: a quick local search finds likely leaders, the leaders are solved in full, and each
//! other shape is searched only until it is out or takes a place.
//!
//! The cutoff moves only between batches, so the answer does not depend on the threads.

use std::ops::ControlFlow;

use super::workers;
use crate::collection::Collection;
use crate::model::error::Error;
use crate::model::limits::Interrupt;
use crate::model::settings::{Method, Settings};
use crate::model::solution::{Solution, Status};

/// Enough starts for the first sweep to try each way of lining up three principal axes.
const QUICK_STARTS: usize = 8;
/// From this many points the local method's own starts are quicker: it tries them on coarse copies.
const LARGE: usize = 400;

/// The answer of [`Collection::nearest`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// The closest shapes, the closest first.
    pub neighbours: Vec<Neighbour>,
    /// No other shape is closer than this; `None` if there is no other.
    pub rest_lower_bound: Option<f64>,
    /// The other shapes that are not proven to be as far as the last neighbour. If the status is
    /// `Optimal`, they tie with it within the tolerance.
    pub contenders: Vec<usize>,
    /// `Optimal`, or what stopped a neighbour or a contender short of that.
    pub status: Status,
    /// Optimal transport problems solved, over all pairs.
    pub ot_calls: u64,
}

/// One of the closest shapes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Neighbour {
    /// Its index in the collection.
    pub index: usize,
    /// The distance from the query to it.
    pub solution: Solution,
}

impl Collection {
    /// The `top` other shapes that are closest to the shape at `query`.
    ///
    /// # Panics
    ///
    /// If there is no shape at `query`.
    pub fn nearest(&self, query: usize, top: usize) -> Result<Nearest, Error> {
        self.nearest_with(query, top, &Interrupt::default(), |_, _| {})
    }

    /// [`nearest`](Self::nearest), telling `progress` how many searches are done and how many
    /// there will be in all, as far as is known. An interrupt gives the best answer so far.
    pub fn nearest_with(
        &self,
        query: usize,
        top: usize,
        interrupt: &Interrupt,
        mut progress: impl FnMut(usize, usize) + Send,
    ) -> Result<Nearest, Error> {
        if top == 0 {
            return Err(Error::setting("top", "is 0, but must be at least 1"));
        }
        let unsolved = |lower| Known { lower, upper: f64::INFINITY, status: Status::Interrupted };
        let known = self.free_bounds(query)?.into_iter().map(unsolved).collect();
        let standings = Standings { top, known, leaders: Vec::new(), searches: 0, ot_calls: 0 };
        let mut race =
            Race { collection: self, query, interrupt, progress: &mut progress, standings };
        race.run()?;
        let mut nearest = race.standings.answer(query);
        if nearest.status != Status::Optimal && interrupt.is_raised() {
            nearest.status = Status::Interrupted;
        }
        Ok(nearest)
    }
}

struct Race<'a> {
    collection: &'a Collection,
    query: usize,
    interrupt: &'a Interrupt,
    progress: &'a mut (dyn FnMut(usize, usize) + Send),
    standings: Standings,
}

impl Race<'_> {
    fn run(&mut self) -> Result<(), Error> {
        let full = self.collection.settings();
        let small = self.collection.shapes()[self.query].len() < LARGE;
        let quick = Settings {
            method: Method::Local,
            direction: None,
            start: None,
            starts: small.then_some(QUICK_STARTS),
            ..full.clone()
        };
        let mut rest: Vec<_> = (0..self.standings.known.len()).collect();
        rest.remove(self.query);
        rest.sort_by(|&i, &j| {
            self.standings.known[i].lower.total_cmp(&self.standings.known[j].lower)
        });
        if full.method == Method::Local || rest.len() <= self.standings.top {
            return self.sweep(rest, full);
        }
        self.sweep(rest.clone(), &quick)?;

        let leaders: Vec<_> = self.standings.leaders.iter().map(|leader| leader.index).collect();
        rest.retain(|index| !leaders.contains(index));
        self.search(&leaders, full, self.standings.in_reach(&rest).len())?;

        rest.sort_by(|&i, &j| {
            self.standings.known[i].upper.total_cmp(&self.standings.known[j].upper)
        });
        self.sweep(rest, full)
    }

    /// Searches the shapes that are not out, in batches that double, each to the latest cutoff.
    fn sweep(&mut self, mut waiting: Vec<usize>, settings: &Settings) -> Result<(), Error> {
        let mut size = self.standings.top;
        loop {
            waiting = self.standings.in_reach(&waiting);
            if waiting.is_empty() || self.interrupt.is_raised() {
                return Ok(());
            }
            let batch: Vec<_> = waiting.drain(..size.min(waiting.len())).collect();
            let settings = Settings { cutoff: self.standings.cutoff(), ..settings.clone() };
            self.search(&batch, &settings, waiting.len())?;
            size = size.saturating_mul(2);
        }
    }

    fn search(&mut self, batch: &[usize], settings: &Settings, later: usize) -> Result<(), Error> {
        let Self { collection, query, interrupt, progress, standings } = self;
        let total = standings.searches + batch.len() + later;
        let mut pairs = batch.iter().map(|&index| [*query, index]);
        workers::solve(
            &|pair, settings, stop| collection.solve_pair(pair, settings, stop),
            settings,
            &mut pairs,
            interrupt,
            &mut |pair, solution| {
                standings.record(pair[1], solution);
                progress(standings.searches, total);
                ControlFlow::Continue(())
            },
        )
    }
}

/// What is known of the distance from the query to one shape.
struct Known {
    lower: f64,
    upper: f64,
    /// How its last search ended.
    status: Status,
}

struct Standings {
    top: usize,
    known: Vec<Known>,
    /// At most `top`, by distance and then by index.
    leaders: Vec<Neighbour>,
    searches: usize,
    ot_calls: u64,
}

impl Standings {
    fn cutoff(&self) -> f64 {
        self.leaders.get(self.top - 1).map_or(f64::INFINITY, |last| last.solution.distance)
    }

    /// Those of `shapes` that could still take a place.
    fn in_reach(&self, shapes: &[usize]) -> Vec<usize> {
        shapes.iter().copied().filter(|&index| self.known[index].lower < self.cutoff()).collect()
    }

    fn record(&mut self, index: usize, solution: Solution) {
        self.searches += 1;
        self.ot_calls += solution.ot_calls;
        let lower = self.known[index].lower.max(solution.lower_bound);
        self.known[index] = Known { lower, upper: solution.distance, status: solution.status };

        self.leaders.retain(|leader| leader.index != index);
        let place = self.leaders.partition_point(|leader| {
            (leader.solution.distance, leader.index) < (solution.distance, index)
        });
        self.leaders.insert(place, Neighbour { index, solution });
        self.leaders.truncate(self.top);
    }

    fn answer(self, query: usize) -> Nearest {
        let leaders: Vec<_> = self.leaders.iter().map(|leader| leader.index).collect();
        let others = (0..self.known.len()).filter(|i| *i != query && !leaders.contains(i));
        let others: Vec<_> = others.collect();
        let contenders = self.in_reach(&others);
        let mut statuses = leaders.iter().chain(&contenders).map(|&index| self.known[index].status);
        Nearest {
            rest_lower_bound: others.iter().map(|&index| self.known[index].lower).reduce(f64::min),
            status: statuses.find(|&status| status != Status::Optimal).unwrap_or(Status::Optimal),
            contenders,
            ot_calls: self.ot_calls,
            neighbours: self.leaders,
        }
    }
}
