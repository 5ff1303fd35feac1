//! The two bounds of the paper's sandwich, on the hand against its mirror image.

use anyhow::{Context, Result};
use gw_forms::Objective;
use gw_plot::{Chart, Figure, Series};

use super::printed::Plans;
use super::report::{Finding, Outcome, Table};
use super::{Size, hand, shapes};

/// The hand lies in the unit disc, where `Q` is about 0.05.
const GAP: f64 = 1e-9;
const MOST_ITERATIONS: usize = 2000;

pub(super) fn run(size: Size) -> Result<Outcome> {
    let points = shapes::hand(hand::points(size));
    let mut plans = Plans::new(&points, &shapes::mirrored(&points))?;
    let bounds = plans.sandwich(&Objective::cgw(2, hand::T, 1.0)?, MOST_ITERATIONS, GAP)?;
    let [best, ceiling] = *bounds.last().context("the sandwich gave no bounds")?;

    let mut table = Table::new("convergence", "iteration,inner,outer");
    for (iteration, [inner, outer]) in bounds.iter().enumerate() {
        table.row(&[&iteration, inner, outer]);
    }
    let error = |value: f64| (value / best - 1.0).abs();
    let chart = |title: &str, y: &dyn Fn(f64) -> f64| {
        let curve = |side: usize| (0..).zip(&bounds).map(move |(k, b)| [f64::from(k), y(b[side])]);
        Chart::new(title)
            .with(Series::steps(curve(1)).label("outer box, c⁺"))
            .with(Series::steps(curve(0)).label("inner box, c⁻"))
    };
    let charts = [
        chart("Bounds on the best Q", &|value| value).log_y().labels("iteration", "Q"),
        chart("Their errors", &error).log_y().labels("iteration", "share of the best Q"),
    ];

    let [inner, outer] =
        [0, 1].map(|side| bounds.iter().take_while(|b| error(b[side]) > 1e-3).count());
    let findings = vec![
        Finding {
            claim: "The two bounds meet (to within 1e-9).",
            measured: format!(
                "They are {:.1e} apart after {} iterations.",
                ceiling - best,
                bounds.len() - 1
            ),
            agrees: ceiling - best <= GAP,
        },
        Finding {
            claim: "The inner bound c⁻ converges faster than the outer bound c⁺.",
            measured: format!("c⁻ is within 0.1% after {inner} iterations, and c⁺ after {outer}."),
            agrees: inner < outer,
        },
    ];
    Ok(Outcome { figure: Figure::new(charts, 2), tables: vec![table], findings })
}
