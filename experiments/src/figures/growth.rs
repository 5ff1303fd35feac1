//! How the boxes grow with the number of iterations, for IGW between Gaussian clouds.

use anyhow::Result;
use gw_plot::{Chart, Colour, Figure, Series};

use super::printed::{self, Cut, Step};
use super::report::{Claim, Finding, Outcome, Table};
use super::{Size, fit};

/// The paper draws `1.3 k³` through its counts in 3D.
const PAPER_FACTOR: f64 = 1.3;
/// The paper's runs end at about this many vertices or facets.
const PAPER_LIMIT: usize = 100_000;

pub(super) fn run(size: Size) -> Result<Outcome> {
    let points = size.pick(100, 5000);
    let (plane, space) = rayon::join(
        || printed::between_gaussians(points, 2, Cut::Facet, size.pick(100, 500)),
        || printed::between_gaussians(10, 3, Cut::Facet, size.pick(30, 120)),
    );
    let (plane, space) = (plane?, space?);

    let header = "dimension,iteration,outer_vertices,inner_facets,certificate";
    let mut table = Table::new("growth", header);
    for (dimension, steps) in [(2, &plane), (3, &space)] {
        for (k, step) in steps.iter().enumerate() {
            table.row(&[&dimension, &k, &step.vertices, &step.facets, &step.certificate()]);
        }
    }
    let cubic = (1..space.len()).map(|k| k as f64).map(|k| [k, PAPER_FACTOR * k.powi(3)]);
    let cubic = Series::line(cubic).dashed().colour(Colour::GREY).label("1.3 k³");
    let titles = [format!("2D, {points} points"), "3D, 10 points".to_owned()];
    let charts = [
        sizes(&titles[0], &plane),
        sizes(&titles[1], &space).with(cubic).log_x().log_y(),
        certificate(&titles[0], &plane),
        certificate(&titles[1], &space),
    ];

    let findings = vec![
        power("In 2D both boxes grow linearly (a power of at most 1.5).", &plane, 1.5),
        power("In 3D they grow as k³ at most (a power of at most 3.5), not as k⁴.", &space, 3.5),
        cubic_factor(&space),
    ];
    Ok(Outcome { figure: Figure::new(charts, 2), tables: vec![table], findings })
}

fn power(claim: &'static str, steps: &[Step], most: f64) -> Finding {
    let [outer, inner] = counts(steps).map(|curve| fit::exponent(&curve));
    Finding {
        claim: Claim::Paper(claim),
        measured: format!(
            "Over {} iterations, the power of k is {outer:.2} for vertices and {inner:.2} for facets.",
            steps.len() - 1
        ),
        agrees: outer.max(inner) <= most,
    }
}

fn cubic_factor(steps: &[Step]) -> Finding {
    let factors =
        |k: usize| [steps[k].vertices, steps[k].facets].map(|n| n as f64 / k.pow(3) as f64);
    let within = steps.iter().take_while(|step| step.vertices.max(step.facets) <= PAPER_LIMIT);
    let (limit, last) = (within.count() - 1, steps.len() - 1);
    let ([outer, inner], [late_outer, late_inner]) = (factors(limit), factors(last));
    Finding {
        claim: Claim::Paper(
            "In 3D both have about 1.3 k³ elements (within a factor of 2, at 10⁵).",
        ),
        measured: format!(
            "At k = {limit}: {outer:.2} k³ vertices and {inner:.2} k³ facets. \
             At k = {last}: {late_outer:.2} k³ and {late_inner:.2} k³."
        ),
        agrees: [outer, inner].iter().all(|factor| (0.5..=2.0).contains(&(factor / PAPER_FACTOR))),
    }
}

fn counts(steps: &[Step]) -> [Vec<[f64; 2]>; 2] {
    [printed::curve(steps, |s| s.vertices as f64), printed::curve(steps, |s| s.facets as f64)]
}

fn sizes(title: &str, steps: &[Step]) -> Chart {
    let [outer, inner] = counts(steps);
    Chart::new(title)
        .with(Series::line(outer).label("outer vertices"))
        .with(Series::line(inner).label("inner facets"))
        .labels("iteration k", "count")
}

fn certificate(title: &str, steps: &[Step]) -> Chart {
    let curve = Series::line(printed::curve(steps, Step::certificate));
    Chart::new(title).with(curve).log_y().labels("iteration k", "certificate |c⁺ − c⁻|")
}
