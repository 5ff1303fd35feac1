//! The paper's facet direction against Ryner's gradient, for IGW between Gaussian clouds in 2D.

use anyhow::Result;
use gw_plot::{Chart, Figure, Series};
use gw_solve::{Direction, Progress, Status};
use rayon::prelude::*;

use super::report::{Finding, Outcome, Table};
use super::{Size, fit, runs, shapes};

const MOST_CUTS: u64 = 3000;
const DIRECTIONS: [Direction; 2] = [Direction::Facet, Direction::Gradient];

pub(super) fn run(size: Size) -> Result<Outcome> {
    let sizes: [usize; 3] = size.pick([10, 20, 40], [20, 100, 500]);
    let trace = |(points, direction)| {
        let [x, y] = [3, 4].map(|seed| shapes::gaussian(points, 2, seed));
        let mut settings = runs::sandwich(MOST_CUTS);
        settings.direction = Some(direction);
        runs::trace(&x, &y, &settings)
    };
    let jobs: Vec<_> = sizes.iter().flat_map(|&points| DIRECTIONS.map(|d| (points, d))).collect();
    let traces = jobs.par_iter().copied().map(trace).collect::<Result<Vec<_>>>()?;

    let mut table = Table::new("directions", "points,direction,cuts,certificate,outer_vertices");
    for ((points, direction), (_, steps)) in jobs.iter().zip(&traces) {
        for (cuts, step) in steps.iter().enumerate() {
            table.row(&[points, direction, &cuts, &runs::certificate(step), &step.outer_vertices]);
        }
    }
    let vertices = |step: &Progress| step.outer_vertices as f64;
    let row = |figure: fn(&Progress) -> f64, name: &'static str| {
        sizes.iter().zip(traces.chunks(2)).map(move |(points, both)| {
            Chart::new(format!("{points} points"))
                .with(Series::line(runs::by_cut(&both[0].1, figure)).label("facet"))
                .with(Series::line(runs::by_cut(&both[1].1, figure)).label("gradient (Ryner)"))
                .labels("cuts", name)
        })
    };
    let gaps = row(runs::certificate, "certificate |c⁺ − c⁻|").map(Chart::log_y);
    let figure = Figure::new(gaps.chain(row(vertices, "outer vertices")), 3).panel_size(370, 300);

    let of = |side: usize| traces.iter().skip(side).step_by(2);
    let cuts = |side| of(side).map(|(_, steps)| steps.len().saturating_sub(1)).collect::<Vec<_>>();
    let (facet, gradient) = (cuts(0), cuts(1));
    let closed = |side| of(side).filter(|(solution, _)| solution.status == Status::Optimal).count();
    let growth = |claim, side, power: f64| {
        let powers: Vec<_> =
            of(side).map(|(_, s)| fit::exponent(&runs::by_cut(s, vertices))).collect();
        let agrees = powers.iter().all(|measured| (measured - power).abs() < 0.5);
        Finding { claim, measured: format!("The powers are {powers:.2?}."), agrees }
    };
    let findings = vec![
        Finding {
            claim: "The two directions converge at similar rates (within a factor of 2 in cuts).",
            measured: format!(
                "For {sizes:?} points: {facet:?} cuts by facets, {gradient:?} by gradients."
            ),
            agrees: facet.iter().zip(&gradient).all(|(&a, &b)| a.max(b) <= 2 * a.min(b)),
        },
        growth(
            "With facets, the vertex count is linear in the cuts (a power within 0.5 of 1).",
            0,
            1.0,
        ),
        growth("With gradients, it is quadratic (a power within 0.5 of 2).", 1, 2.0),
        Finding {
            claim: "The facet direction ends with the gap closed; Ryner's may stagnate (in some run).",
            measured: format!(
                "The gap closed to 1e-11 in {} of 3 runs by facets, and in {} by gradients.",
                closed(0),
                closed(1)
            ),
            agrees: closed(0) == sizes.len() && closed(1) < sizes.len(),
        },
    ];
    Ok(Outcome { figure, tables: vec![table], findings })
}
