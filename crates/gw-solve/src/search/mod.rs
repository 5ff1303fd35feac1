//! How a method plugs into a run.
//!
//! A method is a [`Search`]: one step at a time, it offers plans and proves upper bounds on `Q` to the
//! run's [`Bounds`]. The loop in `run` owns the limits, the progress reports and the stop rule, and
//! `methods` chooses the search. A step that can take long polls [`Context::stopped`].

pub(crate) mod active_set;
pub(crate) mod context;
pub(crate) mod frank_wolfe;
pub(crate) mod pairwise;

use crate::model::solution::{Progress, Status};
use crate::problem::Problem;
use crate::search::active_set::ActiveSet;
use crate::search::context::Context;
use crate::search::frank_wolfe::FrankWolfe;

pub(crate) trait Search {
    /// Does one iteration. Returns the reason if the method can do no more.
    fn step(&mut self, context: Context<'_>, bounds: &mut Bounds) -> Option<Status>;

    /// Adds the method's own figures to a progress report.
    fn describe(&self, _progress: &mut Progress) {}
}

/// The best plan so far and the lowest proven upper bound: `incumbent ≤ max Q ≤ upper bound`.
pub(crate) struct Bounds {
    incumbent: ActiveSet,
    upper_bound: f64,
}

impl Bounds {
    pub(crate) fn new(first: ActiveSet, problem: &Problem) -> Self {
        Self { incumbent: first, upper_bound: problem.free_upper_bound() }
    }

    pub(crate) fn incumbent(&self) -> &ActiveSet {
        &self.incumbent
    }

    pub(crate) fn upper_bound(&self) -> f64 {
        self.upper_bound
    }

    /// Keeps a plan if it is the best so far.
    pub(crate) fn keep(&mut self, mix: &ActiveSet) {
        if mix.value() > self.incumbent.value() {
            self.incumbent = mix.clone();
        }
    }

    /// Keeps a plan if it is the best so far, after Frank-Wolfe has polished it.
    pub(crate) fn offer(&mut self, mix: ActiveSet, context: Context<'_>) {
        let gain = mix.value() - self.incumbent.value();
        if gain > 0.0 {
            self.incumbent = FrankWolfe::from(mix, gain).finish(context);
        }
    }

    /// Records that `Q ≤ upper bound` on all of `P`.
    pub(crate) fn prove(&mut self, upper_bound: f64) {
        self.upper_bound = self.upper_bound.min(upper_bound);
    }
}
