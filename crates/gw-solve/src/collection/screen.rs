//! Ranking a library against one query, in one pass.
//!
//! Proving that a shape lies beyond the cutoff is far cheaper than closing its gap, so each shape
//! gets only as much work as it needs:
//!
//! 1. bounds that need no search;
//! 2. for small shapes under the Procrustes cost, the sieve, which comes before every search;
//! 3. a quick local search, which finds the likely leaders and so lowers the cutoff;
//! 4. at the end, or when too many wait, a full search: to the tolerance for a leader, and for any
//!    other shape until it is out or takes a place.
//!
//! The cutoff moves only between batches of searches, so the answer does not depend on the threads.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::ranking::Nearest;
use super::standings::{Stage, Standings};
use super::{bounds, workers};
use crate::model::error::Error;
use crate::model::limits::Interrupt;
use crate::model::settings::{Cost, Method, Settings};
use crate::model::shape::Shape;
use crate::model::solution::Status;
use crate::problem::prepared::Prepared;

/// Enough starts for a quick search to try each way of lining up three principal axes.
const QUICK_STARTS: usize = 8;
/// The rounds of guesses in a quick search for a partial match.
const QUICK_ROUNDS: usize = 2;
/// From this many points the local method's own starts are quicker: it tries them on coarse copies.
const LARGE: usize = 400;

/// The shapes of a library that are closest to a query, found as the library streams past.
///
/// The query is shape 0, and the others are numbered from 1 in the order added. Of a shape that is
/// proven too far, one number is kept.
///
/// ```
/// use gw_solve::ndarray::array;
/// use gw_solve::{Cost, Interrupt, Screen, Settings, Shape};
///
/// let triangle = |height| Shape::new(array![[0., 0.], [1., 0.], [0., height]]);
/// let mut settings = Settings::default();
/// settings.cost = Cost::Procrustes;
///
/// let (mut screen, interrupt) = (Screen::new(&triangle(2.0)?, &settings, 1)?, Interrupt::default());
/// screen.add(vec![triangle(5.0)?, triangle(2.1)?], &interrupt)?;
/// screen.add(vec![triangle(9.0)?], &interrupt)?;
/// assert_eq!(screen.finish(&interrupt, |_, _| {})?.neighbours[0].index, 2);
/// # Ok::<(), gw_solve::Error>(())
/// ```
pub struct Screen {
    query: Arc<Prepared>,
    query_index: usize,
    settings: Settings,
    standings: Standings,
    /// The shapes that have had their turn for a quick search.
    tried: usize,
}

/// Tells a caller how many searches are done, and how many there will be as far as is known.
struct Tally<'a> {
    done: usize,
    report: &'a mut (dyn FnMut(usize, usize) + Send),
}

impl Screen {
    /// A screen for the `top` closest shapes. CGW's length must be in the settings, since all pairs
    /// share it: see [`Settings::length_for`]. The features' weight, if not given, is the query's.
    pub fn new(query: &Shape, settings: &Settings, top: usize) -> Result<Self, Error> {
        settings.validate()?;
        if settings.cost == Cost::Cgw && settings.length.is_none() {
            return Err(Error::setting("length", "must be given to screen a library with cgw"));
        }
        let settings = &settings.for_shapes([query]);
        let mut screen = Self::of(Prepared::new(query, settings)?.into(), 0, settings, top)?;
        screen.standings.skip();
        Ok(screen)
    }

    pub(super) fn of(
        query: Arc<Prepared>,
        query_index: usize,
        settings: &Settings,
        top: usize,
    ) -> Result<Self, Error> {
        if top == 0 {
            return Err(Error::setting("top", "is 0, but must be at least 1"));
        }
        let (settings, standings) = (settings.clone(), Standings::new(top));
        Ok(Self { query, query_index, settings, standings, tried: 0 })
    }

    /// Rules out every shape that is proven to be this far, as when another part of the library
    /// already has enough closer ones. There may then be fewer neighbours than `top`.
    #[must_use]
    pub fn closer_than(mut self, cutoff: f64) -> Self {
        self.standings.cutoff = self.standings.cutoff.min(cutoff);
        self.standings.update();
        self
    }

    /// Takes in the next shapes, on all threads; a thousand at a time keeps them busy. If one of
    /// them cannot be compared with the query, none is taken.
    pub fn add(&mut self, shapes: Vec<Shape>, interrupt: &Interrupt) -> Result<(), Error> {
        let settings = self.settings.clone();
        self.admit(&shapes, |shape| Prepared::new(shape, &settings).map(Arc::new))?;
        let tally = &mut Tally { done: 0, report: &mut |_, _| {} };
        self.try_newcomers(interrupt, tally)?;
        if self.standings.is_crowded() {
            self.settle_followers(interrupt, tally)?;
        }
        Ok(())
    }

    /// Whether a shape can still be among the answer's neighbours or contenders. Whatever the
    /// caller keeps for one that cannot may be dropped.
    pub fn holds(&self, index: usize) -> bool {
        index == self.query_index || self.standings.holds(index)
    }

    /// Proves the ranking, telling `progress` how many searches are done and how many there will
    /// be in all, as far as is known. An interrupt gives the best answer so far.
    pub fn finish(
        mut self,
        interrupt: &Interrupt,
        mut progress: impl FnMut(usize, usize) + Send,
    ) -> Result<Nearest, Error> {
        let tally = &mut Tally { done: 0, report: &mut progress };
        self.try_newcomers(interrupt, tally)?;
        let leaders = self.standings.waiting(Stage::Quick, true);
        let later = self.standings.waiting(Stage::Quick, false).len();
        self.search(&leaders, Stage::Full, f64::INFINITY, interrupt, tally, later)?;
        self.settle_followers(interrupt, tally)?;

        let mut nearest = self.standings.answer(self.query_index);
        if interrupt.is_raised() {
            nearest.status = Status::Interrupted;
        }
        Ok(nearest)
    }

    /// Prepares and numbers the shapes, and bounds their distances without any search.
    pub(super) fn admit<T: Sync>(
        &mut self,
        shapes: &[T],
        prepare: impl Fn(&T) -> Result<Arc<Prepared>, Error> + Sync,
    ) -> Result<(), Error> {
        let first = self.standings.len();
        let bounded = workers::try_each(shapes, &self.settings, |place, shape| {
            let pair = [self.query_index, first + place];
            let bounded = || -> Result<_, Error> {
                let prepared = prepare(shape)?;
                Ok((bounds::free([&self.query, &prepared], &self.settings)?, prepared))
            };
            (pair[0] != pair[1]).then(bounded).transpose().map_err(|error| error.in_pair(pair))
        })?;
        for shape in bounded {
            match shape {
                Some((bound, prepared)) => self.standings.enter(prepared, bound),
                None => self.standings.skip(),
            }
        }
        Ok(())
    }

    fn try_newcomers(&mut self, interrupt: &Interrupt, tally: &mut Tally<'_>) -> Result<(), Error> {
        let newcomers = self.standings.waiting(Stage::None, false);
        let (earlier, all) = (self.tried, self.tried + newcomers.len());
        self.tried = all;
        // A quick search is wasted on a shape that will be a leader whatever it finds.
        let is_last = self.settings.method == Method::Local || all <= self.standings.top;
        let stage = if is_last { Stage::Full } else { Stage::Quick };
        self.sweep(newcomers, stage, earlier, interrupt, tally)
    }

    fn settle_followers(
        &mut self,
        interrupt: &Interrupt,
        tally: &mut Tally<'_>,
    ) -> Result<(), Error> {
        self.sweep(self.standings.waiting(Stage::Quick, false), Stage::Full, 0, interrupt, tally)
    }

    /// Searches the shapes that are not out, in batches that double, each to the latest cutoff.
    fn sweep(
        &mut self,
        mut waiting: Vec<usize>,
        stage: Stage,
        mut earlier: usize,
        interrupt: &Interrupt,
        tally: &mut Tally<'_>,
    ) -> Result<(), Error> {
        while !waiting.is_empty() && !interrupt.is_raised() {
            let size = earlier.max(self.standings.top).min(waiting.len());
            let batch: Vec<_> = waiting.drain(..size).collect();
            self.search(&batch, stage, self.standings.cutoff, interrupt, tally, waiting.len())?;
            waiting.retain(|&index| !self.standings.is_out(index));
            earlier += size;
        }
        Ok(())
    }

    /// Searches a batch, with `later` more searches to come.
    fn search(
        &mut self,
        batch: &[usize],
        stage: Stage,
        cutoff: f64,
        interrupt: &Interrupt,
        tally: &mut Tally<'_>,
        later: usize,
    ) -> Result<(), Error> {
        let sifted = self.sift(batch, cutoff, interrupt)?;
        tally.done += batch.len() - sifted.len();
        let batch = sifted;
        let mut settings = Settings { cutoff, ..self.settings.clone() };
        if stage == Stage::Quick {
            let starts = match settings.partial {
                Some(_) => Some(QUICK_ROUNDS),
                None => (self.query.shape.len() < LARGE).then_some(QUICK_STARTS),
            };
            settings = Settings {
                method: Method::Local,
                direction: None,
                start: None,
                starts,
                ..settings
            };
        }
        let solver = |[_, index]: [usize; 2], settings: &_, stop: &_| {
            let pair = [&*self.query, &self.standings.entry(index).prepared];
            workers::solve_prepared(pair, settings, stop)
        };
        let (total, mut solved) = (tally.done + batch.len() + later, Vec::new());
        let mut pairs = batch.iter().map(|&index| [self.query_index, index]);
        workers::solve(&solver, &settings, &mut pairs, interrupt, &mut |[_, index], solution| {
            solved.push((index, solution));
            tally.done += 1;
            (tally.report)(tally.done, total);
            ControlFlow::Continue(())
        })?;
        for (index, solution) in solved {
            self.standings.record(index, solution, stage);
        }
        self.standings.update();
        Ok(())
    }

    /// The shapes of a batch that the sieve does not prove to be beyond the cutoff.
    fn sift(
        &mut self,
        batch: &[usize],
        cutoff: f64,
        stop: &Interrupt,
    ) -> Result<Vec<usize>, Error> {
        let settings = Settings { cutoff, ..self.settings.clone() };
        let proven = workers::try_each(batch, &settings, |_, &index| {
            let pair = [&*self.query, &self.standings.entry(index).prepared];
            Ok(if stop.is_raised() { None } else { bounds::sifted(pair, &settings) })
        })?;
        let mut left = Vec::new();
        for (&index, bound) in batch.iter().zip(proven) {
            match bound.filter(|&bound| bound >= cutoff) {
                Some(bound) => self.standings.prove(index, bound),
                None => left.push(index),
            }
        }
        Ok(left)
    }
}

impl fmt::Debug for Screen {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Standings { top, cutoff, .. } = &self.standings;
        formatter
            .debug_struct("Screen")
            .field("top", top)
            .field("cutoff", cutoff)
            .finish_non_exhaustive()
    }
}
