//! Calling the solver.

use std::ops::ControlFlow;

use anyhow::Result;
use gw_solve::{Cost, Interrupt, Method, Progress, Settings, Shape, Solution};
use ndarray::Array2;

/// No time limit, so that the numbers do not depend on the machine.
pub(super) fn settings(cost: Cost, method: Method, rtol: f64) -> Settings {
    let mut settings = Settings::default();
    (settings.cost, settings.method, settings.rtol) = (cost, method, rtol);
    settings.time_limit = None;
    settings
}

pub(super) fn solve(x: &Array2<f64>, y: &Array2<f64>, settings: &Settings) -> Result<Solution> {
    Ok(trace(x, y, settings)?.0)
}

/// The solution, and the state after each iteration of the certified search.
pub(super) fn trace(
    x: &Array2<f64>,
    y: &Array2<f64>,
    settings: &Settings,
) -> Result<(Solution, Vec<Progress>)> {
    let (x, y, mut steps) = (Shape::new(x.clone())?, Shape::new(y.clone())?, Vec::new());
    let solution = gw_solve::distance_with(&x, &y, settings, &Interrupt::default(), |progress| {
        steps.extend((progress.iteration > 0).then_some(*progress));
        ControlFlow::Continue(())
    })?;
    Ok((solution, steps))
}
