//! Partial matching under the Procrustes cost: only a share of the lighter shape is matched.
//!
//! The centre of the matched part depends on the plan, so the shapes cannot be centred once and for
//! all, and the search is over whole poses: a rotation and a shift. `docs/partial.md` has the proofs.

mod branch;
mod coarse;
mod context;
mod costs;
mod local;
mod pair;
mod pose;
mod region;
mod side;
mod starts;
#[cfg(test)]
mod tests;
mod transport;

use crate::model::choices::Method;
use crate::model::error::Error;
use crate::model::limits::Limits;
use crate::model::settings::Settings;
use crate::model::solution::{Progress, Status};
use crate::problem::prepared::Prepared;
use crate::run::{Observer, Outcome, Steps, drive};
use branch::Branch;
use context::Context;
use local::Local;
use pair::{Matching, Pair};

/// Up to this many points the certified search soon finds the best plan, so it needs few guesses.
const SMALL: usize = 64;
/// The local search goes on, in case the proof is out of reach, with one part of the work in this many.
const LOCAL_SHARE: usize = 8;

/// The share to match, unless that is all of both shapes, which is the ordinary problem.
pub(crate) fn share(prepared: [&Prepared; 2], settings: &Settings) -> Option<f64> {
    let [a, b] = prepared.map(|one| one.shape.mass());
    settings.partial.filter(|&share| share < 1.0 || a != b)
}

/// A lower bound on the distance that needs no search.
pub(crate) fn free_bound(
    prepared: [&Prepared; 2],
    share: f64,
    settings: &Settings,
) -> Result<f64, Error> {
    let pair = Pair::new(prepared.map(|one| &one.centred.shape), share, settings)?;
    Ok(pair.lower_bound(pair.floor.sqrt()))
}

/// Finds good plans by local search, then lets branch and bound close the gap.
pub(crate) fn run(
    prepared: [&Prepared; 2],
    share: f64,
    settings: &Settings,
    limits: &Limits,
    observer: &mut Observer<'_>,
) -> Result<Outcome, Error> {
    let shapes = prepared.map(|one| &one.centred.shape);
    let pair = &Pair::new(shapes, share, settings)?;
    let size = shapes.iter().map(|shape| shape.spread().powi(2)).sum();
    let context = Context { pair, settings, limits, size };
    let span = tracing::info_span!("local search").entered();
    let best = pair.matching(Vec::new());
    let local = Local::new(&context);
    let mut run = Run { context, best, local, branch: None, iteration: 0 };

    let method = if settings.method == Method::Local { Method::Local } else { Method::Branch };
    let mut status = drive(&mut run, method == Method::Local, settings, limits, observer);
    drop(span);

    if status == Status::Local && method != Method::Local {
        let _span = tracing::info_span!("proof", %method).entered();
        run.branch = Some(Branch::new(&run.context));
        status = drive(&mut run, true, settings, limits, observer);
    }
    let plan = pair.plan_as_given(&run.best.plan);
    Ok(Outcome { plan, progress: run.progress(), status, method })
}

struct Run<'a> {
    context: Context<'a>,
    best: Matching,
    local: Local,
    /// `None` until the opening local search is done.
    branch: Option<Branch>,
    iteration: u64,
}

impl Run<'_> {
    /// The rounds of guesses that the local search makes on its own.
    fn rounds(&self) -> u64 {
        let settings = self.context.settings;
        match (settings.starts, settings.method, self.context.pair.points() <= SMALL) {
            (Some(starts), ..) => starts as u64,
            (None, Method::Local, _) => 32,
            (None, _, true) => 2,
            (None, _, false) => 8,
        }
    }
}

impl Steps for Run<'_> {
    fn progress(&self) -> Progress {
        let Self { context, best, branch, iteration, .. } = self;
        let distance = context.pair.distance(best.cost);
        let proven = branch.as_ref().map_or(0.0, Branch::proven).max(context.pair.floor.sqrt());
        Progress {
            iteration: *iteration,
            distance,
            lower_bound: context.pair.lower_bound(proven),
            scale: context.size.sqrt(),
            ot_calls: context.limits.transports(),
            seconds: context.limits.seconds(),
            ..Progress::default()
        }
    }

    fn step(&mut self) -> Option<Status> {
        let Self { context, best, local, branch, iteration } = self;
        let Some(branch) = branch else {
            local.step(context, best);
            *iteration += u64::from(context.settings.method == Method::Local);
            return (self.local.rounds >= self.rounds()).then_some(Status::Local);
        };
        *iteration += 1;
        if branch.work / LOCAL_SHARE > local.work(context.pair) {
            local.step(context, best);
        }
        branch.step(context, best)
    }
}
