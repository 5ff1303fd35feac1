//! How a search closes in on its answer.

use crate::chart::Chart;
use crate::series::Series;

/// Two charts of a search: its bounds, and their relative gap on a logarithmic axis.
///
/// Each of `steps` is `[effort, lower, upper]`, and `effort` names the first of these.
pub fn closing_bounds(effort: &str, steps: &[[f64; 3]]) -> [Chart; 2] {
    let series = |value: fn(f64, f64) -> f64| {
        Series::steps(steps.iter().map(|&[effort, lower, upper]| [effort, value(lower, upper)]))
    };
    let bounds = Chart::new("The bounds")
        .labels(effort, "distance")
        .including_y([0.0])
        .with(series(|_, upper| upper).label("best plan"))
        .with(series(|lower, _| lower).label("proven lower bound").dashed());
    let open = steps.iter().any(|[_, lower, upper]| lower < upper);
    let gap = Chart::new(if open { "The gap" } else { "The gap is closed from the start" })
        .labels(effort, "gap / distance")
        .log_y()
        .including_y([1e-3, 1.0])
        .with(series(|lower, upper| 1.0 - lower / upper));
    [bounds, gap].map(|chart| chart.including_x(steps.iter().map(|step| step[0]).chain([0.0])))
}
