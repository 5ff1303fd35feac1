//! Searches that share one time limit, and that can be taken up again for a higher bound.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use crate::model::error::Error;
use crate::model::limits::Interrupt;
use crate::model::settings::{Method, Settings};
use crate::model::shape::Shape;
use crate::model::solution::{Caveat, Progress, Solution, Status};
use crate::solve::distance_with;

/// The iterations of a glance. Small molecules close their gaps well before.
const GLANCE_ITERATIONS: u64 = 100;
/// The pairs of points in all the transports of a glance: enough to close the gap of a protein of
/// about a hundred residues.
const GLANCE_PAIRS: u64 = 100_000_000;
/// The points in all the transports that may go to a bound that no answer needs.
const EXTRA_POINTS: u64 = 20_000_000;
/// Or one more transport for this many that the needed bound took: once it moves, it rises fast.
const OVERTIME: u64 = 6;

/// A lower bound to prove. Only `needed` changes an answer; `wanted` makes it say more.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    pub(super) needed: f64,
    pub(super) wanted: f64,
}

impl Aim {
    pub(super) fn needing(bound: f64) -> Self {
        Self { needed: bound, wanted: bound }
    }
}

type Watcher<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + Send + 'a;

/// The best plan and the best bound of all the searches for one distance.
pub(super) struct Bracket<'a> {
    shapes: [&'a Shape; 2],
    pub(super) solution: Solution,
    iterations: u64,
}

/// What all the searches for one verdict share.
pub(super) struct Searches<'a> {
    settings: &'a Settings,
    interrupt: &'a Interrupt,
    began: Instant,
}

impl<'a> Searches<'a> {
    pub(super) fn start(settings: &'a Settings, interrupt: &'a Interrupt) -> Self {
        Self { settings, interrupt, began: Instant::now() }
    }

    /// Searches for a distance, with one of `shares` of the time that is left.
    pub(super) fn search<'s>(
        &self,
        shapes: [&'s Shape; 2],
        shares: u32,
        observer: &mut Watcher<'_>,
    ) -> Result<Bracket<'s>, Error> {
        self.run(shapes, &self.share(shares), observer)
    }

    /// [`search`](Self::search), given up with [`Status::IterationLimit`] if it proves slow. That
    /// is told from the work and not from the clock, so that the result can be repeated.
    pub(super) fn glance<'s>(
        &self,
        shapes: [&'s Shape; 2],
        shares: u32,
        observer: &mut Watcher<'_>,
    ) -> Result<Bracket<'s>, Error> {
        let most = self.settings.max_points.unwrap_or(usize::MAX);
        let pairs: u64 = shapes.iter().map(|shape| shape.len().min(most) as u64).product();
        let settings = Settings { max_iterations: Some(GLANCE_ITERATIONS), ..self.share(shares) };
        let is_slow = |step: &Progress| step.iteration > 0 && step.ot_calls > GLANCE_PAIRS / pairs;
        self.run_unless(is_slow, shapes, &settings, observer)
    }

    /// Whether slow searches are given up, as they are unless the caller chose how long to try.
    pub(super) fn is_impatient(&self) -> bool {
        self.settings.max_iterations.is_none() && self.settings.method != Method::Local
    }

    /// Searches again, whatever the relative tolerance, until the lower bound meets the aim. Returns
    /// whether it ended of its own accord.
    pub(super) fn prove_above(
        &self,
        bracket: &mut Bracket<'_>,
        aim: Aim,
        observer: &mut Watcher<'_>,
    ) -> Result<bool, Error> {
        let settings = Settings { rtol: 0.0, cutoff: aim.wanted * (1.0 + 1e-9), ..self.share(1) };
        let points = bracket.shapes[0].len().max(bracket.shapes[1].len()) as u64;
        let mut most = None;
        let is_slow = |step: &Progress| {
            if self.is_impatient() && aim.needed < aim.wanted && step.lower_bound > aim.needed {
                let overtime = step.ot_calls + step.ot_calls / OVERTIME;
                most.get_or_insert(overtime.max(EXTRA_POINTS / points));
            }
            most.is_some_and(|most| step.ot_calls > most)
        };
        let observer = &mut |step: &Progress| observer(&bracket.followed_by(step));
        let again = self.run_unless(is_slow, bracket.shapes, &settings, observer)?;
        let is_done = again.solution.status != Status::IterationLimit;
        bracket.absorb(again, self.settings);
        Ok(is_done)
    }

    fn run_unless<'s>(
        &self,
        mut is_slow: impl FnMut(&Progress) -> bool + Send,
        shapes: [&'s Shape; 2],
        settings: &Settings,
        observer: &mut Watcher<'_>,
    ) -> Result<Bracket<'s>, Error> {
        let mut slow = false;
        let mut bracket = self.run(shapes, settings, &mut |step| {
            observer(step)?;
            slow = is_slow(step);
            stop_if(slow)
        })?;
        if slow && bracket.solution.status == Status::Interrupted && !self.interrupt.is_raised() {
            bracket.solution.status = Status::IterationLimit;
        }
        Ok(bracket)
    }

    fn share(&self, shares: u32) -> Settings {
        let share = |limit: Duration| limit.saturating_sub(self.began.elapsed()) / shares;
        Settings { time_limit: self.settings.time_limit.map(share), ..self.settings.clone() }
    }

    fn run<'s>(
        &self,
        shapes: [&'s Shape; 2],
        settings: &Settings,
        observer: &mut Watcher<'_>,
    ) -> Result<Bracket<'s>, Error> {
        let mut iterations = 0;
        let solution = distance_with(shapes[0], shapes[1], settings, self.interrupt, |step| {
            iterations = step.iteration;
            observer(step)
        })?;
        Ok(Bracket { shapes, solution, iterations })
    }
}

impl Bracket<'_> {
    /// A step of a later search, with what the earlier ones found and spent.
    fn followed_by(&self, step: &Progress) -> Progress {
        let distance = self.solution.distance.min(step.distance);
        Progress {
            iteration: self.iterations + step.iteration,
            distance,
            lower_bound: self.solution.lower_bound.max(step.lower_bound),
            ot_calls: self.solution.ot_calls + step.ot_calls,
            seconds: self.solution.seconds + step.seconds,
            ..*step
        }
    }

    fn absorb(&mut self, later: Self, settings: &Settings) {
        self.iterations += later.iterations;
        let (earlier, later) = (&self.solution, later.solution);
        let best = if later.distance < earlier.distance { &later } else { earlier };
        let lower_bound = earlier.lower_bound.max(later.lower_bound);
        let broken = later.status == Status::ProofFailed || lower_bound > best.distance;
        debug_assert!(!broken, "a bound contradicts a plan");
        let status = if broken {
            Status::ProofFailed
        } else if lower_bound >= settings.sufficient_bound(best.distance, best.scale.powi(2)) {
            Status::Optimal
        } else if later.status == Status::Optimal {
            // It reached only the bound that it was asked for.
            earlier.status
        } else {
            later.status
        };
        self.solution = Solution {
            lower_bound: if broken { 0.0 } else { lower_bound },
            status,
            // The later search had a tolerance of its own, so what kept its gap open does not count.
            caveats: if broken { vec![Caveat::ProofFailed] } else { earlier.caveats.clone() },
            ot_calls: earlier.ot_calls + later.ot_calls,
            seconds: earlier.seconds + later.seconds,
            ..best.clone()
        };
    }
}

pub(super) fn stop_if(done: bool) -> ControlFlow<()> {
    if done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}
