//! The one loop: it steps a search, reports progress, and decides when and why to stop.

use std::ops::ControlFlow;

use crate::methods::local::Local;
use crate::model::error::Error;
use crate::model::limits::Limits;
use crate::model::settings::{Method, Settings};
use crate::model::solution::{Progress, Status};
use crate::problem::Problem;
use crate::search::context::Context;
use crate::search::{Bounds, Search};
use crate::{methods, oracle};
use gw_ot::Flow;

/// Sees every progress report, and may stop the run.
pub(crate) type Observer<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + 'a;

/// How a run ended.
pub(crate) struct Outcome {
    pub(crate) plan: Vec<Flow>,
    pub(crate) progress: Progress,
    pub(crate) status: Status,
    pub(crate) method: Method,
}

/// Finds good plans by local search, then lets the chosen method close the gap.
pub(crate) fn run(
    problem: &Problem,
    settings: &Settings,
    limits: &Limits,
    observer: &mut Observer<'_>,
) -> Result<Outcome, Error> {
    let oracle = oracle::of(problem, settings, limits)?;
    let context = Context { problem, oracle: &*oracle, settings, limits };
    let method = methods::choose(context);
    let (mut local, first) = Local::begin(context)?;
    let mut run = Run { context, bounds: Bounds::new(first, problem), iteration: 0, observer };

    let mut status = run.drive(&mut local, method == Method::Local);
    if status == Status::Local && method != Method::Local {
        tracing::debug!(distance = run.progress().distance, ot_calls = limits.transports(), %method, "local search done");
        status = match methods::search(method, context, run.bounds.incumbent()) {
            Some(mut search) => run.drive(search.as_mut(), true),
            None => Status::Stalled,
        };
    }
    let progress = run.progress();
    tracing::info!(%status, progress.iteration, progress.distance, progress.lower_bound, progress.ot_calls);
    Ok(Outcome { plan: run.bounds.incumbent().plan(), progress, status, method })
}

struct Run<'a, 'o> {
    context: Context<'a>,
    bounds: Bounds,
    iteration: u64,
    observer: &'a mut Observer<'o>,
}

impl Run<'_, '_> {
    /// Steps a search until something stops it. Only `counted` steps are iterations.
    fn drive(&mut self, search: &mut dyn Search, counted: bool) -> Status {
        let Context { problem, settings, limits, .. } = self.context;
        let mut finished = None;
        loop {
            let mut progress = self.progress();
            search.describe(&mut progress);
            let asked_to_stop = (self.observer)(&progress).is_break();
            let out_of_iterations = counted && settings.max_iterations == Some(self.iteration);
            let status = (progress.lower_bound
                >= settings.sufficient_bound(progress.distance, problem.size))
            .then_some(Status::Optimal)
            .or(limits.reached())
            .or(asked_to_stop.then_some(Status::Interrupted))
            .or(finished)
            .or(out_of_iterations.then_some(Status::IterationLimit));
            if let Some(status) = status {
                return status;
            }
            finished = search.step(self.context, &mut self.bounds);
            self.iteration += u64::from(counted);
        }
    }

    fn progress(&self) -> Progress {
        let Context { problem, limits, .. } = self.context;
        let distance = problem.distance(self.bounds.incumbent().value());
        Progress {
            iteration: self.iteration,
            distance,
            lower_bound: problem.lower_bound(self.bounds.upper_bound()).min(distance),
            scale: problem.size.sqrt(),
            ot_calls: limits.transports(),
            seconds: limits.seconds(),
            ..Progress::default()
        }
    }
}
