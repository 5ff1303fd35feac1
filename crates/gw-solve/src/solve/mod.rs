//! The way in: shapes and settings to a solution.

mod alignment;
mod coarse;
mod whole;

use std::ops::ControlFlow;

use crate::model::alignment::Alignment;
use crate::model::error::Error;
use crate::model::limits::{Interrupt, Limits};
use crate::model::settings::Settings;
use crate::model::shape::Shape;
use crate::model::solution::{Progress, Solution};
use crate::problem::Problem;
use crate::run::Outcome;
use crate::solve::coarse::run_coarse;
use crate::solve::whole::run;

/// The version of the JSON that a [`Solution`] serialises to.
pub(crate) const SCHEMA: u32 = 1;

/// The distance between two shapes, with its plan and a proven lower bound.
pub fn distance(a: &Shape, b: &Shape, settings: &Settings) -> Result<Solution, Error> {
    distance_with(a, b, settings, &Interrupt::default(), |_| ControlFlow::Continue(()))
}

/// [`distance`], reporting to `observer` after every step.
///
/// The run ends with [`Status::Interrupted`](crate::Status::Interrupted) when the observer breaks
/// or, even in the middle of a step, when `interrupt` is raised.
pub fn distance_with(
    a: &Shape,
    b: &Shape,
    settings: &Settings,
    interrupt: &Interrupt,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
) -> Result<Solution, Error> {
    solve(a, b, settings, interrupt, &mut observer)
}

fn solve(
    a: &Shape,
    b: &Shape,
    settings: &Settings,
    interrupt: &Interrupt,
    observer: &mut (dyn FnMut(&Progress) -> ControlFlow<()> + Send),
) -> Result<Solution, Error> {
    settings.validate()?;
    let limits = Limits::starting_now(settings.time_limit, interrupt);
    let settings = &settings.for_shapes([a, b]);
    let (a, b) = (a.centred(settings.normalize), b.centred(settings.normalize));
    let shapes = [&a.shape, &b.shape];
    let problem = Problem::new(shapes, settings)?;

    let Outcome { plan, progress, status, method } = settings.on_threads(|| {
        match settings.max_points.filter(|&count| count < problem.points()) {
            Some(count) => run_coarse(shapes, &problem, count, settings, &limits, observer),
            None => run(&problem, settings, &limits, observer),
        }
    })??;
    Ok(Solution {
        schema: SCHEMA,
        cost: settings.cost.clone(),
        t: settings.mix(),
        length: settings.length,
        feature_weight: settings.feature_weight,
        partial: settings.partial,
        caveats: Vec::new(),
        method,
        distance: progress.distance,
        lower_bound: progress.lower_bound,
        squared_distance: progress.distance * progress.distance,
        status,
        points: shapes.map(Shape::len),
        ot_calls: progress.ot_calls,
        alignment: Alignment::new(&a, &b, &plan, settings)?,
        seconds: limits.seconds(),
        scale: progress.scale,
        plan,
    })
}
