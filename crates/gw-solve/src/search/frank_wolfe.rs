//! Frank and Wolfe's method (1956) from one start: transport along the gradient, then an exact line search.

use crate::model::vector::{add_scaled, difference, dot};
use crate::oracle::support::{Query, Support};
use crate::search::active_set::ActiveSet;
use crate::search::context::Context;

/// A run ends when a step gains less than this share of the gap that the tolerances allow.
const NEGLIGIBLE: f64 = 2e-3;
const NEGLIGIBLE_IF_LARGE: f64 = 2e-2;
/// Runs end within some tens of steps; this only guards against an endless crawl.
const MAX_STEPS: usize = 500;
/// With fewer points than this, checking a transport's gap costs more than closing it.
const EXACT_BELOW: usize = 48;
/// From this many points a transport can take seconds, so the first plan is a rough, quick one,
/// and the next is as exact as the last need be.
const ROUGH_FROM: usize = 10_000;
/// On large shapes, the next step is expected to gain this many times what `Q` bent over the last.
const SEQUEL: f64 = 3.0;

#[derive(Clone)]
pub(crate) struct FrankWolfe {
    pub(crate) mix: ActiveSet,
    /// What the last step gained or might have gained; it sets how exactly the next is solved.
    pub(crate) gain: f64,
    steps_left: usize,
    /// The point before the last step, and how many steps in a row have gained.
    previous: Vec<f64>,
    streak: u32,
}

impl FrankWolfe {
    /// Starts at a plan that is expected to be within about `gain` of a local optimum.
    pub(crate) fn from(mix: ActiveSet, gain: f64) -> Self {
        Self { mix, gain, steps_left: MAX_STEPS, previous: Vec::new(), streak: 0 }
    }

    /// Starts at the plan that is best along the gradient at a guess, which need not lie in `P`.
    pub(crate) fn towards(guess: &[f64], context: Context<'_>) -> Self {
        let problem = context.problem;
        let direction = problem.gradient(guess);
        let gain = 2e-3 * problem.size;
        let slack = if problem.points() < ROUGH_FROM { gain } else { 100.0 * gain };
        let query =
            Query { tolerance: tolerance(slack, context), ..Query::exact(&direction, None) };
        Self::from(ActiveSet::of(context.support(query).vertex, &problem.objective), gain)
    }

    pub(crate) fn is_done(&self) -> bool {
        self.steps_left == 0
    }

    pub(crate) fn step(&mut self, context: Context<'_>) {
        let problem = context.problem;
        let value = self.mix.value();
        let large = context.is_large();
        let share = if large { NEGLIGIBLE_IF_LARGE } else { NEGLIGIBLE };
        let negligible = (share * (context.target(value) - value)).max(0.01 * problem.rounding);
        // Along a nearly flat ridge the steps are short and all alike, so look ahead of the point.
        let mut ahead = self.mix.point().to_vec();
        let hasty = large && self.streak >= 2;
        if hasty {
            add_scaled(&mut ahead, 1.0, &difference(self.mix.point(), &self.previous));
        }
        let direction = problem.gradient(&ahead);
        let tolerance =
            if problem.points() < ROUGH_FROM { tolerance(self.gain, context) } else { negligible };
        let query = Query { tolerance, ..Query::exact(&direction, Some(self.mix.warm())) };
        let Support { bound, vertex } = context.support(query);

        let unexplored = (bound - dot(&direction, &vertex.point)).min(tolerance);
        let next = self.mix.towards(vertex, &problem.objective, negligible);
        let mut gain = next.value() - value;
        if large && !hasty {
            let bend = gain - dot(&direction, &difference(next.point(), self.mix.point()));
            gain = gain.min(SEQUEL * bend.abs());
        }
        let gain = gain.max(unexplored);
        self.streak = if next.value() - value > negligible { self.streak + 1 } else { 0 };
        if gain > negligible || !hasty {
            self.gain = gain;
        }
        self.steps_left = if self.gain > negligible { self.steps_left - 1 } else { 0 };
        if next.value() > value {
            self.previous = std::mem::replace(&mut self.mix, next).point().to_vec();
        }
    }

    /// Runs to a local maximum, or until a limit is reached.
    pub(crate) fn finish(mut self, context: Context<'_>) -> ActiveSet {
        while !self.is_done() && !context.stopped() {
            self.step(context);
        }
        self.mix
    }
}

/// How loosely a transport may be solved when differences of `gain` matter.
pub(crate) fn tolerance(gain: f64, context: Context<'_>) -> f64 {
    match context.problem.points() {
        ..EXACT_BELOW => 0.0,
        _ if context.is_large() => 0.1 * gain,
        _ => 0.01 * gain,
    }
}
