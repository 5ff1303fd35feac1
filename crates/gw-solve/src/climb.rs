//! Frank-Wolfe from one start: transport along the gradient, then an exact line search.

use crate::mix::Mix;
use crate::oracle::Query;
use crate::search::Context;
use crate::vector::dot;

/// A climb ends when a step gains less than this share of the gap that the tolerances allow.
const NEGLIGIBLE: f64 = 2e-3;
/// Climbs end within some tens of steps; this only guards against an endless crawl.
const MAX_STEPS: usize = 500;
/// Below this many points an exact transport is as quick as a loose one.
const LOOSE_FROM: usize = 300;
/// From this many points a transport can take seconds, so the first plan is a rough, quick one.
const ROUGH_FROM: usize = 10_000;

#[derive(Clone)]
pub(crate) struct Climb {
    pub(crate) mix: Mix,
    /// What the last step gained or might have gained; it sets how exactly the next is solved.
    pub(crate) gain: f64,
    steps_left: usize,
}

impl Climb {
    /// Starts at a plan that is expected to be within about `gain` of a local optimum.
    pub(crate) fn from(mix: Mix, gain: f64) -> Self {
        Self { mix, gain, steps_left: MAX_STEPS }
    }

    /// Starts at the plan that is best along the gradient at a guess, which need not lie in `P`.
    pub(crate) fn towards(guess: &[f64], context: Context<'_>) -> Self {
        let Context { problem, oracle, .. } = context;
        let direction = problem.gradient(guess);
        let gain = 2e-3 * problem.size;
        let slack = if problem.points() < ROUGH_FROM { gain } else { 100.0 * gain };
        let query =
            Query { tolerance: tolerance(slack, context), ..Query::exact(&direction, None) };
        Self::from(Mix::of(oracle.support(query).vertex(), &problem.objective), gain)
    }

    pub(crate) fn is_done(&self) -> bool {
        self.steps_left == 0
    }

    pub(crate) fn step(&mut self, context: Context<'_>) {
        let Context { problem, oracle, .. } = context;
        let value = self.mix.value();
        let negligible =
            (NEGLIGIBLE * (context.target(value) - value)).max(0.01 * problem.rounding);
        let direction = problem.gradient(self.mix.point());
        let tolerance = tolerance(self.gain, context);
        let query = Query { tolerance, ..Query::exact(&direction, Some(self.mix.warm())) };
        let support = oracle.support(query);

        let next = self.mix.towards(support.vertex(), &problem.objective, negligible);
        let unexplored = (support.bound - dot(&direction, support.point())).min(tolerance);
        self.gain = (next.value() - value).max(unexplored);
        self.steps_left = if self.gain > negligible { self.steps_left - 1 } else { 0 };
        if next.value() > value {
            self.mix = next;
        }
    }

    /// Climbs to a local optimum, or until a limit is reached.
    pub(crate) fn finish(mut self, context: Context<'_>) -> Mix {
        while !self.is_done() && !context.stopped() {
            self.step(context);
        }
        self.mix
    }
}

/// How loosely a transport may be solved when differences of `gain` matter.
pub(crate) fn tolerance(gain: f64, context: Context<'_>) -> f64 {
    if context.problem.points() < LOOSE_FROM { 0.0 } else { 0.1 * gain }
}
