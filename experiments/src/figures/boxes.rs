//! The sandwich at work, on a polytope that can be drawn.
//!
//! For points on a line against points in the plane, the cross-covariance has two entries, so the
//! set of all plans is a polygon.

use anyhow::{Context, Result};
use gw_plot::{Chart, Colour, Figure, Series};
use gw_polytope::{Budget, Sandwich, Start};

use super::printed::Plans;
use super::report::{Claim, Finding, Outcome, Table};
use super::{Size, fit, shapes};

const DRAWN: [usize; 5] = [0, 1, 2, 4, 10];
const ITERATIONS: usize = 120;

pub(super) fn run(_: Size) -> Result<Outcome> {
    let mut plans = Plans::new(&shapes::gaussian(30, 1, 1), &shapes::gaussian(30, 2, 2))?;
    let compass: Vec<[f64; 2]> =
        (0..1440).map(|k| (f64::from(k) / 4.0).to_radians().sin_cos().into()).collect();
    let polygon = compass.iter().map(|direction| Ok(corner(plans.support(direction)?.moment())));
    let polygon = polygon.collect::<Result<Vec<_>>>()?;
    let reach = |points: &[[f64; 2]], [u, v]: [f64; 2]| {
        fit::range(points.iter().map(|[x, y]| u * x + v * y))[1]
    };

    let mut inner = Vec::new();
    let mut boxes = plans.boxes(Start::Box, |point| inner.push(corner(point)))?;
    let frame = outer(&boxes);
    let mut table = Table::new("boxes", "iteration,gap,outer_vertices,inner_facets");
    let (mut charts, mut gaps, mut escape) = (Vec::new(), Vec::new(), f64::NEG_INFINITY);
    for k in 0..=ITERATIONS {
        let (direction, gap) =
            boxes.widest_gap(Budget::UNLIMITED)?.context("the polygon is a point")?;
        let outer = outer(&boxes);
        let beyond = compass.iter().zip(&polygon).map(|(&g, &x)| reach(&[x], g) - reach(&outer, g));
        escape = escape.max(fit::range(beyond)[1]);
        table.row(&[&k, &gap, &boxes.vertex_count(), &boxes.facet_count()]);
        gaps.push([k as f64, gap]);
        let point = corner(plans.refine(&mut boxes, &direction)?);
        if DRAWN.contains(&k) {
            let chart = Chart::new(format!("Iteration {k}"))
                .with(Series::polygon(outer).label("outer box"))
                .with(Series::polygon(around_origin(inner.clone())).label("inner box"))
                .with(
                    Series::line(polygon.clone()).colour(Colour::INK).size(1.0).label("all plans"),
                )
                .with(Series::scatter([point]).size(5.0).label("next point"));
            let [xs, ys] = [0, 1].map(|k| fit::range(frame.iter().map(|point| point[k])));
            charts.push(chart.including_x(xs).including_y(ys).equal_scales().labels("Σ₁₁", "Σ₁₂"));
        }
        inner.push(point);
    }

    let rate = fit::exponent(&gaps);
    let guarantee = gaps[1..].iter().map(|&[k, _]| [k, gaps[1][1] / k]);
    let closing = Chart::new("The gap between the boxes")
        .with(Series::line(gaps[1..].to_vec()).label("measured"))
        .with(Series::line(guarantee).dashed().label("the paper's rate, 1/k"));
    charts.push(closing.log_x().log_y().labels("iteration k", "largest gap"));
    let findings = vec![
        Finding {
            claim: Claim::Paper(
                "The outer box holds the set of plans at every iteration (Section 3.1).",
            ),
            measured: format!(
                "Along 1,440 directions in {ITERATIONS} iterations, the set stays inside by at \
                 least {:.1e}.",
                -escape
            ),
            agrees: escape <= 0.0,
        },
        Finding {
            claim: Claim::Paper(
                "In two dimensions the gap falls at least as fast as 1/k (Theorem 2).",
            ),
            measured: format!("It falls as k to the power {rate:.2}."),
            agrees: rate <= -1.0,
        },
    ];
    Ok(Outcome {
        figure: Figure::new(charts, 3).panel_size(440, 380),
        tables: vec![table],
        findings,
    })
}

fn corner(point: &[f64]) -> [f64; 2] {
    [point[0], point[1]]
}

fn outer(boxes: &Sandwich) -> Vec<[f64; 2]> {
    around_origin(boxes.outer_vertices().map(|vertex| corner(&vertex)).collect())
}

/// The corners of a convex polygon in order. The independent plan puts the origin inside.
fn around_origin(mut corners: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    corners.sort_by(|a, b| a[1].atan2(a[0]).total_cmp(&b[1].atan2(b[0])));
    corners
}
