//! The way in: shapes and settings to a solution.

mod alignment;
mod coarse;
mod finish;
mod plan_cost;
mod whole;

use std::ops::ControlFlow;

use crate::model::alignment::Alignment;
use crate::model::error::Error;
use crate::model::limits::{Interrupt, Limits};
use crate::model::settings::Settings;
use crate::model::shape::Shape;
use crate::model::solution::{Caveat, Progress, Solution, Status};
use crate::partial;
use crate::problem::prepared::Prepared;
use crate::problem::{Problem, initial};
use crate::run::{Observer, Outcome};
use crate::solve::coarse::run_coarse;
use crate::solve::finish::finish;
use crate::solve::whole::run;

/// The version of the JSON that a [`Solution`] serialises to.
pub(crate) const SCHEMA: u32 = 1;

/// The distance between two shapes, with its plan and a proven lower bound.
pub fn distance(a: &Shape, b: &Shape, settings: &Settings) -> Result<Solution, Error> {
    distance_with(a, b, settings, &Interrupt::default(), |_| ControlFlow::Continue(()))
}

/// [`distance`], reporting to `observer` after every step.
///
/// The run ends with [`Status::Interrupted`] when the observer breaks
/// or, even in the middle of a step, when `interrupt` is raised.
pub fn distance_with(
    a: &Shape,
    b: &Shape,
    settings: &Settings,
    interrupt: &Interrupt,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
) -> Result<Solution, Error> {
    settings.validate()?;
    let limits = Limits::starting_now(settings.time_limit, interrupt);
    let settings = &settings.for_shapes([a, b]);
    settings.on_threads(|| {
        let (a, b) = (Prepared::new(a, settings)?, Prepared::new(b, settings)?);
        solve([&a, &b], settings, &limits, &mut observer)
    })?
}

/// The distance between shapes that were prepared for these settings, which must be valid and
/// filled in: see [`Settings::for_shapes`].
pub(crate) fn solve(
    prepared: [&Prepared; 2],
    settings: &Settings,
    limits: &Limits,
    observer: &mut Observer<'_>,
) -> Result<Solution, Error> {
    let shapes = prepared.map(|prepared| &prepared.shape);
    settings.initial.iter().try_for_each(|given| initial::check(given, shapes))?;
    let (mut outcome, mut caveats) = search(prepared, settings, limits, observer)?;
    caveats.extend(outcome.withdraw_if_broken());
    let Outcome { plan, progress, status, method } = outcome;
    debug_assert_ne!(status, Status::ProofFailed, "a bound contradicts a plan");

    let _span = tracing::info_span!("alignment").entered();
    Ok(Solution {
        schema: SCHEMA,
        cost: settings.cost.clone(),
        t: settings.mix(),
        length: settings.length,
        feature_weight: settings.feature_weight,
        partial: settings.partial,
        caveats,
        method,
        distance: progress.distance,
        lower_bound: progress.lower_bound,
        squared_distance: progress.distance * progress.distance,
        status,
        points: shapes.map(Shape::len),
        ot_calls: progress.ot_calls,
        alignment: Alignment::new(prepared, &plan, settings),
        seconds: limits.seconds(),
        scale: progress.scale,
        plan,
    })
}

fn search(
    prepared: [&Prepared; 2],
    settings: &Settings,
    limits: &Limits,
    observer: &mut Observer<'_>,
) -> Result<(Outcome, Vec<Caveat>), Error> {
    if let Some(share) = partial::share(prepared, settings) {
        return Ok((partial::run(prepared, share, settings, limits, observer)?, Vec::new()));
    }
    let problem = tracing::info_span!("problem").in_scope(|| Problem::new(prepared, settings))?;
    let mut outcome = match settings.max_points.filter(|&count| count < problem.points()) {
        Some(count) => run_coarse(prepared, &problem, count, settings, limits, observer)?,
        None => run(&problem, settings, limits, observer)?,
    };
    let caveats = finish(&mut outcome, prepared, &problem, settings);
    Ok((outcome, caveats))
}
