//! The table of convexity and the stability theorem, against numbers.

use anyhow::Result;
use gw_forms::{Objective, linalg};
use gw_plot::{Chart, Colour, Figure, Series};
use gw_solve::{Cost, Method};
use ndarray::Array2;

use super::printed::{self, Plans};
use super::report::{Claim, Finding, Outcome, Table};
use super::{Size, fit, runs, shapes};

/// Eigenvalues within this of zero are zero.
const ROUNDING: f64 = 1e-9;
/// The paper's `24R² / (2 + 24R²)` in the unit ball.
const PAPER_THRESHOLD: f64 = 12.0 / 13.0;

pub(super) fn run(size: Size) -> Result<Outcome> {
    let mut findings = Vec::new();
    let parts = [convexity(size, &mut findings)?, stability(size, &mut findings)?];
    let (charts, tables): (Vec<_>, _) = parts.into_iter().unzip();
    Ok(Outcome { figure: Figure::new(charts, 2).panel_size(480, 360), tables, findings })
}

/// Cross-covariances of plans between a few points on the unit sphere and their opposites.
fn samples(d: usize, count: u64) -> Vec<Vec<f64>> {
    let sample = |seed: u64| {
        let [x, y] = [2 * seed, 2 * seed + 1].map(|part| {
            let mut points = shapes::gaussian(1 + seed as usize % 4, d, part);
            points.rows_mut().into_iter().for_each(|mut point| point /= point.dot(&point).sqrt());
            points
        });
        printed::moment(&x, &y)
    };
    (0..count).map(sample).collect()
}

/// The least and the greatest eigenvalue of the Hessian of `Q` over the samples. Central
/// differences of the gradient are exact, because `Q` is at most cubic.
fn spectrum(q: &Objective, samples: &[Vec<f64>]) -> [f64; 2] {
    let n = q.coordinates();
    fit::range(samples.iter().flat_map(|point| {
        let gradient = |k: usize, step: f64| {
            let mut moved = point.clone();
            moved[k] += step;
            printed::gradient(q, &moved)
        };
        let ends: Vec<_> = (0..n).map(|k| [gradient(k, 0.5), gradient(k, -0.5)]).collect();
        linalg::eigen(Array2::from_shape_fn((n, n), |(i, j)| ends[i][0][j] - ends[i][1][j]).view())
            .0
    }))
}

fn convexity(size: Size, findings: &mut Vec<Finding>) -> Result<(Chart, Table)> {
    let samples = [1, 2, 3].map(|d| samples(d, size.pick(20, 200)));
    let mut table = Table::new("convexity", "dimension,t,least_eigenvalue");
    let mut chart = Chart::new("Convexity of CGW in the unit ball");
    let mut thresholds = Vec::new();
    for (d, samples) in (1..).zip(&samples) {
        let mut curve = Vec::new();
        for t in (1..100).map(|percent| f64::from(percent) / 100.0) {
            let [least, _] = spectrum(&Objective::cgw(d, t, 1.0)?, samples);
            table.row(&[&d, &t, &least]);
            curve.push([t, least]);
        }
        let convex = curve.iter().rev().take_while(|[_, least]| *least >= -ROUNDING);
        thresholds.push(convex.last().map_or(1.0, |[t, _]| *t));
        chart = chart.with(Series::line(curve).label(format!("{d}D")));
    }
    let marks = Series::scatter([[0.5, 0.0], [PAPER_THRESHOLD, 0.0]]).size(4.0).colour(Colour::INK);
    let chart = chart.with(marks.label("the paper's thresholds"));

    let [igw, _] =
        fit::range((1..).zip(&samples).flat_map(|(d, s)| spectrum(&Objective::igw(d, d), s)));
    let dgw = [2, 3].map(|d| spectrum(&Objective::dgw(d), &samples[d - 1]));
    findings.extend([
        Finding {
            claim: Claim::Paper("Q is convex for IGW, and neither convex nor concave for DGW."),
            measured: format!(
                "The Hessian's eigenvalues are at least {igw:.2} for IGW. For DGW they span {:.2?} in 2D and {:.2?} in 3D.",
                dgw[0], dgw[1]
            ),
            agrees: igw >= 0.0 && dgw.iter().all(|&[least, most]| least < -ROUNDING && most > ROUNDING),
        },
        Finding {
            claim: Claim::Paper("For CGW it is convex at every t in 1D, and exactly from t = 1/2 in 2D."),
            measured: format!("In steps of 0.01: from {} in 1D, and from {} in 2D.", thresholds[0], thresholds[1]),
            agrees: thresholds[..2] == [0.01, 0.5],
        },
        Finding {
            claim: Claim::Paper("In 3D, in the unit ball, t ≥ 12/13 = 0.923 is enough."),
            measured: format!("It is convex at every sample from t = {}.", thresholds[2]),
            agrees: thresholds[2] <= PAPER_THRESHOLD,
        },
    ]);
    Ok((chart.labels("t", "least eigenvalue of the Hessian of Q"), table))
}

/// The Wasserstein distance between two centred shapes.
fn wasserstein(x: &Array2<f64>, y: &Array2<f64>) -> Result<f64> {
    let overlap = Plans::new(x, y)?.support(&[1.0, 0.0, 0.0, 1.0])?.value();
    Ok((second_moment(x) + second_moment(y) - 2.0 * overlap).max(0.0).sqrt())
}

fn second_moment(points: &Array2<f64>) -> f64 {
    points.pow2().sum() / points.nrows() as f64
}

fn stability(size: Size, findings: &mut Vec<Finding>) -> Result<(Chart, Table)> {
    let (points, trials) = size.pick((12, 8), (40, 40));
    let cloud = |seed| shapes::centred(&shapes::gaussian(points, 2, seed));
    let mut table = Table::new("stability", "cost,wasserstein,error,bound");
    let (mut chart, mut bounds, mut shares) =
        (Chart::new("Stability in 2D"), Vec::new(), Vec::new());
    for cost in [Cost::Igw, Cost::Cgw] {
        let (settings, mut errors) = (runs::settings(cost.clone(), Method::Auto, 1e-7), Vec::new());
        for trial in 0..trials {
            let noise = 1e-3_f64.powf(trial as f64 / trials as f64);
            let [x, y, dx, dy] = [0, 1, 2, 3].map(|k| cloud(4 * trial + k));
            let (near_x, near_y) = (&x + noise * dx, &y + noise * dy);
            let moved = wasserstein(&x, &near_x)? + wasserstein(&y, &near_y)?;
            let before = runs::solve(&x, &y, &settings)?.squared_distance;
            let error = (runs::solve(&near_x, &near_y, &settings)?.squared_distance - before).abs();
            // Both costs have degree 2, and coefficients whose sizes add up to 4.
            let alpha =
                [&x, &y, &near_x, &near_y].map(second_moment).into_iter().fold(1.0, f64::max);
            let bound = (2.0 + 4.0 * 2_f64.sqrt()) * 4.0 * alpha.powf(1.5) * moved;
            table.row(&[&cost, &moved, &error, &bound]);
            errors.push([moved, error]);
            bounds.push([moved, bound]);
            shares.push(error / bound);
        }
        chart = chart.with(Series::scatter(errors).label(cost.to_string().to_uppercase()));
    }
    let [_, worst] = fit::range(shares);
    findings.push(Finding {
        claim: Claim::Paper(
            "Moving the shapes changes the squared distance by at most the bound of Theorem 1.",
        ),
        measured: format!(
            "In {} trials the change is at most {:.1}% of the bound.",
            bounds.len(),
            100.0 * worst
        ),
        agrees: worst <= 1.0,
    });
    let chart =
        chart.with(Series::scatter(bounds).colour(Colour::GREY).label("the theorem's bound"));
    Ok((
        chart
            .log_x()
            .log_y()
            .labels("Wasserstein distance moved", "change of the squared distance"),
        table,
    ))
}
