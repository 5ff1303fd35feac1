//! How the boxes grow with the number of cuts, for IGW between Gaussian clouds.

use anyhow::Result;
use gw_plot::{Chart, Colour, Figure, Series};
use gw_solve::Progress;

use super::report::{Finding, Outcome, Table};
use super::{Size, fit, runs, shapes};

/// The paper draws `1.3 k³` through its counts in 3D.
const PAPER_FACTOR: f64 = 1.3;

pub(super) fn run(size: Size) -> Result<Outcome> {
    let trace = |points, dimension, cuts| -> Result<_> {
        let [x, y] = [1, 2].map(|seed| shapes::gaussian(points, dimension, seed));
        Ok(runs::trace(&x, &y, &runs::sandwich(cuts))?.1)
    };
    let points = size.pick(100, 5000);
    let (plane, space) =
        rayon::join(|| trace(points, 2, size.pick(100, 300)), || trace(10, 3, size.pick(30, 100)));
    let (plane, space) = (plane?, space?);

    let mut table = Table::new("growth", "dimension,cuts,outer_vertices,inner_facets,certificate");
    for (dimension, steps) in [(2, &plane), (3, &space)] {
        for (cuts, step) in steps.iter().enumerate() {
            let certificate = runs::certificate(step);
            table.row(&[&dimension, &cuts, &step.outer_vertices, &step.inner_facets, &certificate]);
        }
    }
    let cubic = runs::by_cut(&space, |step| PAPER_FACTOR * ((step.iteration - 1) as f64).powi(3));
    let cubic = Series::line(cubic).dashed().colour(Colour::GREY).label("1.3 k³");
    let titles = [format!("2D, {points} points"), "3D, 10 points".to_owned()];
    let charts = [
        sizes(&titles[0], &plane),
        sizes(&titles[1], &space).with(cubic).log_x().log_y(),
        certificate(&titles[0], &plane),
        certificate(&titles[1], &space),
    ];

    let powers = |steps: &[Progress]| counts(steps).map(|curve| fit::exponent(&curve));
    let about = |claim, steps: &[Progress], power: f64| {
        let [outer, inner] = powers(steps);
        Finding {
            claim,
            measured: format!(
                "Over {} cuts, the power of k is {outer:.2} for vertices and {inner:.2} for facets.",
                steps.len() - 1
            ),
            agrees: (outer - power).abs() < 0.5 && (inner - power).abs() < 0.5,
        }
    };
    let factors = counts(&space).map(|curve| curve.last().map_or(0.0, |[k, n]| n / k.powi(3)));
    let findings = vec![
        about("In 2D both boxes grow linearly (a power within 0.5 of 1).", &plane, 1.0),
        about(
            "In 3D both grow as k³ (a power within 0.5 of 3), below the worst case k⁴.",
            &space,
            3.0,
        ),
        Finding {
            claim: "In 3D both have about 1.3 k³ elements (within a factor of 2).",
            measured: format!(
                "At the end, {:.2} k³ vertices and {:.2} k³ facets.",
                factors[0], factors[1]
            ),
            agrees: factors.iter().all(|factor| (0.5..=2.0).contains(&(factor / PAPER_FACTOR))),
        },
    ];
    Ok(Outcome { figure: Figure::new(charts, 2), tables: vec![table], findings })
}

fn counts(steps: &[Progress]) -> [Vec<[f64; 2]>; 2] {
    [
        runs::by_cut(steps, |s| s.outer_vertices as f64),
        runs::by_cut(steps, |s| s.inner_facets as f64),
    ]
}

fn sizes(title: &str, steps: &[Progress]) -> Chart {
    let [outer, inner] = counts(steps);
    Chart::new(title)
        .with(Series::line(outer).label("outer vertices"))
        .with(Series::line(inner).label("inner facets"))
        .labels("cuts k", "count")
}

fn certificate(title: &str, steps: &[Progress]) -> Chart {
    let curve = Series::line(runs::by_cut(steps, runs::certificate));
    Chart::new(title).with(curve).log_y().labels("cuts k", "certificate |c⁺ − c⁻|")
}
