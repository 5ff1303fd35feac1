//! The two bounds of the paper's sandwich, on the hand against its mirror image.

use anyhow::{Context, Result};
use gw_forms::Objective;
use gw_plot::{Chart, Figure, Series};

use super::printed::{self, CLOSED, Cut, Plans, Step};
use super::report::{Claim, Finding, Outcome, Table};
use super::{Size, hand, shapes};

const MOST_ITERATIONS: usize = 2000;

pub(super) fn run(size: Size) -> Result<Outcome> {
    let points = shapes::hand(hand::points(size));
    let mut plans = Plans::new(&points, &shapes::mirrored(&points))?;
    let q = Objective::cgw(2, hand::T, 1.0)?;
    let steps = plans.sandwich(&q, Cut::Facet, MOST_ITERATIONS, CLOSED)?;
    let last = steps.last().context("the sandwich gave no bounds")?;

    let mut table = Table::new("convergence", "iteration,inner,outer");
    for (iteration, step) in steps.iter().enumerate() {
        table.row(&[&iteration, &step.inner, &step.outer]);
    }
    let error = |value: f64| (value / last.inner - 1.0).abs();
    let chart = |title: &str, y: &dyn Fn(f64) -> f64| {
        Chart::new(title)
            .with(Series::steps(printed::curve(&steps, |s| y(s.outer))).label("outer box, c⁺"))
            .with(Series::steps(printed::curve(&steps, |s| y(s.inner))).label("inner box, c⁻"))
            .log_y()
    };
    let charts = [
        chart("Bounds on the best Q", &|value| value).labels("iteration", "Q"),
        chart("Their errors", &error).labels("iteration", "share of the best Q"),
    ];

    let nearer = steps.iter().filter(|step| error(step.inner) < error(step.outer)).count();
    let needed =
        |side: fn(&Step) -> f64| steps.iter().take_while(|s| error(side(s)) > 1e-3).count();
    let findings = vec![
        Finding {
            claim: Claim::Paper("The two bounds meet (to within 1e-9)."),
            measured: format!(
                "They are {:.1e} apart after {} iterations.",
                last.certificate(),
                steps.len() - 1
            ),
            agrees: last.certificate() <= CLOSED,
        },
        Finding {
            claim: Claim::Paper("c⁻ converges faster than c⁺ (it is nearer in most iterations)."),
            measured: format!(
                "It is nearer in {:.0}% of them. It is within 0.1% after {}, and c⁺ after {}.",
                100.0 * nearer as f64 / steps.len() as f64,
                needed(|step| step.inner),
                needed(|step| step.outer)
            ),
            agrees: 2 * nearer > steps.len(),
        },
    ];
    Ok(Outcome { figure: Figure::new(charts, 2), tables: vec![table], findings })
}
