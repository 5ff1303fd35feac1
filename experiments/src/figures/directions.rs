//! The paper's facet direction against Ryner's gradient, for IGW between Gaussian clouds in 2D.

use anyhow::Result;
use gw_plot::{Chart, Figure, Series};
use rayon::prelude::*;

use super::printed::{self, CLOSED, Cut, Step};
use super::report::{Claim, Finding, Outcome, Table};
use super::{Size, fit};

const MOST_ITERATIONS: usize = 3000;

/// One run for each size of cloud.
type Runs = Vec<Vec<Step>>;

pub(super) fn run(size: Size) -> Result<Outcome> {
    let sizes: [usize; 3] = size.pick([10, 20, 40], [20, 100, 500]);
    let runs = |cut| -> Result<Runs> {
        let run = |&points| printed::between_gaussians(points, 2, cut, MOST_ITERATIONS);
        sizes.par_iter().map(run).collect()
    };
    let (facet, gradient) = rayon::join(|| runs(Cut::Facet), || runs(Cut::Gradient));
    let (facet, gradient) = (facet?, gradient?);

    let header = "direction,points,iteration,certificate,outer_vertices";
    let mut table = Table::new("directions", header);
    for (direction, runs) in [("facet", &facet), ("gradient", &gradient)] {
        for (points, steps) in sizes.iter().zip(runs) {
            for (k, step) in steps.iter().enumerate() {
                table.row(&[&direction, points, &k, &step.certificate(), &step.vertices]);
            }
        }
    }
    let chart = |k: usize, figure: fn(&Step) -> f64, name: &str| {
        Chart::new(format!("{} points", sizes[k]))
            .with(Series::line(printed::curve(&facet[k], figure)).label("facet"))
            .with(Series::line(printed::curve(&gradient[k], figure)).label("gradient (Ryner)"))
            .labels("iteration", name)
    };
    let gap = |step: &Step| step.certificate().max(CLOSED);
    let gaps = (0..3).map(|k| chart(k, gap, "certificate |c⁺ − c⁻|").log_y());
    let counts = (0..3).map(|k| chart(k, vertices, "outer vertices"));
    let figure = Figure::new(gaps.chain(counts), 3).panel_size(370, 300);
    Ok(Outcome { figure, tables: vec![table], findings: findings(sizes, &facet, &gradient) })
}

fn vertices(step: &Step) -> f64 {
    step.vertices as f64
}

fn findings(sizes: [usize; 3], facet: &Runs, gradient: &Runs) -> Vec<Finding> {
    let lengths = |runs: &Runs| runs.iter().map(|steps| steps.len() - 1).collect::<Vec<_>>();
    let (by_facet, by_gradient) = (lengths(facet), lengths(gradient));
    let closed = |runs: &Runs| {
        let ends = runs.iter().filter_map(|steps| steps.last());
        ends.filter(|end| end.certificate() <= CLOSED).count()
    };
    let growth = |claim, runs: &Runs, power: f64| {
        let fitted = |steps: &Vec<Step>| fit::exponent(&printed::curve(steps, vertices));
        let powers: Vec<_> = runs.iter().map(fitted).collect();
        Finding {
            claim: Claim::Paper(claim),
            measured: format!("The powers are {powers:.2?}."),
            agrees: powers.iter().all(|measured| (measured - power).abs() < 0.5),
        }
    };
    let closes = |runs| format!("It closes to 1e-9 in {} of {} runs.", closed(runs), sizes.len());
    vec![
        Finding {
            claim: Claim::Paper(
                "The two directions converge at similar rates (within a factor of 2).",
            ),
            measured: format!(
                "For {sizes:?} points: {by_facet:?} iterations by facets, {by_gradient:?} by gradients."
            ),
            agrees: by_facet.iter().zip(&by_gradient).all(|(&a, &b)| a.max(b) <= 2 * a.min(b)),
        },
        growth("With facets, the vertices grow linearly (a power within 0.5 of 1).", facet, 1.0),
        growth("With gradients, they grow quadratically (a power within 0.5 of 2).", gradient, 2.0),
        Finding {
            claim: Claim::Paper("The facet direction closes the gap in finitely many steps."),
            measured: closes(facet),
            agrees: closed(facet) == sizes.len(),
        },
        Finding {
            claim: Claim::Paper("The gradient direction may stagnate (it does in some run)."),
            measured: closes(gradient),
            agrees: closed(gradient) < sizes.len(),
        },
    ]
}
