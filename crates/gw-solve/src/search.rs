//! How a method plugs into a run.
//!
//! A method is a [`Search`]: one step at a time, it offers plans and proves ceilings on `Q` to the
//! run's [`Bounds`]. The loop in `run` owns the limits, the progress reports and the stop rule, and
//! `method` chooses the search. A step that can take long polls [`Context::stopped`].

use crate::climb::Climb;
use crate::limits::Limits;
use crate::mix::Mix;
use crate::oracle::Oracle;
use crate::problem::Problem;
use crate::{Progress, Settings, Status};

pub(crate) trait Search {
    /// Does one iteration. Returns the reason if the method can do no more.
    fn step(&mut self, context: Context<'_>, bounds: &mut Bounds) -> Option<Status>;

    /// Adds the method's own figures to a progress report.
    fn describe(&self, _progress: &mut Progress) {}
}

/// What stays the same during a run.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) oracle: &'a Oracle<'a>,
    pub(crate) settings: &'a Settings,
    pub(crate) limits: &'a Limits,
}

impl Context<'_> {
    pub(crate) fn stopped(&self) -> bool {
        self.limits.reached().is_some()
    }

    /// A ceiling on `Q` that would close the gap to a plan of this value.
    pub(crate) fn target(&self, value: f64) -> f64 {
        self.problem.target(value, self.settings)
    }
}

/// The best plan so far and the lowest proven ceiling: `best.value() ≤ max Q ≤ ceiling`.
pub(crate) struct Bounds {
    best: Mix,
    ceiling: f64,
}

impl Bounds {
    pub(crate) fn new(first: Mix, problem: &Problem) -> Self {
        Self { best: first, ceiling: problem.free_ceiling() }
    }

    pub(crate) fn best(&self) -> &Mix {
        &self.best
    }

    pub(crate) fn ceiling(&self) -> f64 {
        self.ceiling
    }

    /// Keeps a plan if it is the best so far.
    pub(crate) fn keep(&mut self, mix: &Mix) {
        if mix.value() > self.best.value() {
            self.best = mix.clone();
        }
    }

    /// Keeps a plan if it is the best so far, after Frank-Wolfe has polished it.
    pub(crate) fn offer(&mut self, mix: Mix, context: Context<'_>) {
        let gain = mix.value() - self.best.value();
        if gain > 0.0 {
            self.best = Climb::from(mix, gain).finish(context);
        }
    }

    /// Records that `Q ≤ ceiling` on all of `P`.
    pub(crate) fn prove(&mut self, ceiling: f64) {
        self.ceiling = self.ceiling.min(ceiling);
    }
}
