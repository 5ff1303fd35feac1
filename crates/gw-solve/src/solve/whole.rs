//! A run on the whole shapes: local search, then the certified method.

use crate::methods::local::Local;
use crate::model::error::Error;
use crate::model::limits::Limits;
use crate::model::settings::{Method, Settings};
use crate::model::solution::{Progress, Status};
use crate::oracle::support::Vertex;
use crate::problem::Problem;
use crate::run::{Observer, Outcome, Steps, drive};
use crate::search::active_set::ActiveSet;
use crate::search::context::Context;
use crate::search::{Bounds, Search};
use crate::{methods, oracle};

/// Finds good plans by local search, then lets the chosen method close the gap.
pub(crate) fn run(
    problem: &Problem,
    settings: &Settings,
    limits: &Limits,
    observer: &mut Observer<'_>,
) -> Result<Outcome, Error> {
    let mut oracle = oracle::of(problem, settings, limits)?;
    oracle.prepare(&methods::typical_direction(problem));
    let context = Context { problem, oracle: &*oracle, settings, limits };
    let method = methods::choose(context);
    let span = tracing::info_span!("local search").entered();
    let (local, first) = Local::begin(context)?;
    let (mut bounds, counted) = (Bounds::new(first, problem), method == Method::Local);
    if let Some(plan) = problem.admitted(settings) {
        let (point, warm) = (problem.point_of(&plan), bounds.incumbent().warm().clone());
        bounds.keep(&ActiveSet::of(Vertex { point, plan, warm }, &problem.objective));
    }
    let mut run = Run { context, search: Box::new(local), bounds, counted, iteration: 0 };
    let mut status = drive(&mut run, counted, settings, limits, observer);
    drop(span);

    if status == Status::Local && !counted {
        tracing::debug!(distance = run.progress().distance, ot_calls = limits.transports(), %method, "local search done");
        let _span = tracing::info_span!("proof", %method).entered();
        status = Status::Stalled;
        if let Some(search) = methods::search(method, context, run.bounds.incumbent()) {
            (run.search, run.counted) = (search, true);
            status = drive(&mut run, true, settings, limits, observer);
        }
    }
    let progress = run.progress();
    tracing::info!(%status, progress.iteration, progress.distance, progress.lower_bound, progress.ot_calls);
    Ok(Outcome { plan: run.bounds.incumbent().plan(), progress, status, method })
}

struct Run<'a> {
    context: Context<'a>,
    search: Box<dyn Search + 'a>,
    bounds: Bounds,
    /// Whether the search's steps are iterations.
    counted: bool,
    iteration: u64,
}

impl Steps for Run<'_> {
    fn progress(&self) -> Progress {
        let Context { problem, limits, .. } = self.context;
        let mut progress = Progress {
            iteration: self.iteration,
            distance: problem.distance(self.bounds.incumbent().value()),
            lower_bound: problem.lower_bound(self.bounds.upper_bound()),
            scale: problem.size.sqrt(),
            ot_calls: limits.transports(),
            seconds: limits.seconds(),
            ..Progress::default()
        };
        self.search.describe(&mut progress);
        progress
    }

    fn step(&mut self) -> Option<Status> {
        self.iteration += u64::from(self.counted);
        self.search.step(self.context, &mut self.bounds)
    }
}
