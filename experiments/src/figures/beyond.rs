//! What the paper leaves open: proofs in 3D, the risk of a local solver, and inexact transports.

use anyhow::Result;
use gw_plot::{Chart, Figure, Series};
use gw_solve::{Backend, Cost, Method, Progress, Status};
use ndarray::Array2;
use rayon::prelude::*;

use super::report::{Claim, Finding, Outcome, Table};
use super::{Size, fit, runs, shapes};

const RTOL: f64 = 1e-3;

pub(super) fn run(size: Size) -> Result<Outcome> {
    let (molecule, points) = (shapes::penicillamine(), size.pick(15, 40));
    let [one, other] = [1, 2].map(|seed| shapes::chain(points, seed));
    let (image, chains) = (shapes::mirrored(&molecule), format!("Two chains of {points} points"));
    let mut findings = Vec::new();
    let parts = [
        race(
            "molecule",
            "Penicillamine and its mirror image",
            [&molecule, &image],
            size,
            &mut findings,
        )?,
        race("chains", &chains, [&one, &other], size, &mut findings)?,
        local_misses(size, &mut findings)?,
        sinkhorn(size, &mut findings)?,
    ];
    let (charts, tables): (Vec<_>, _) = parts.into_iter().unzip();
    Ok(Outcome { figure: Figure::new(charts, 2).panel_size(440, 320), tables, findings })
}

fn gap(distance: f64, lower_bound: f64) -> f64 {
    1.0 - lower_bound / distance
}

/// The gap against time, for CGW in 3D.
fn race(
    name: &str,
    title: &str,
    [x, y]: [&Array2<f64>; 2],
    size: Size,
    findings: &mut Vec<Finding>,
) -> Result<(Chart, Table)> {
    let mut table = Table::new(&format!("race-{name}"), "method,seconds,gap,outer_vertices");
    let (mut chart, mut ends) = (Chart::new(title), Vec::new());
    for method in [Method::Sandwich, Method::Branch] {
        let mut settings = runs::settings(Cost::Cgw, method, RTOL);
        settings.threads = Some(1);
        settings.max_iterations = (method == Method::Sandwich).then_some(size.pick(70, 120));
        let (solution, steps) = runs::trace(x, y, &settings)?;
        let place = |step: &Progress| [step.seconds, gap(step.distance, step.lower_bound)];
        for step in &steps {
            table.row(&[&method, &step.seconds, &place(step)[1], &step.outer_vertices]);
        }
        // Both curves start at the same gap, so one is dashed to let the other show.
        let curve = Series::steps(steps.iter().map(place)).label(method.to_string());
        chart = chart.with(if method == Method::Branch { curve.dashed() } else { curve });
        ends.push((solution, steps.last().map_or(0, |step| step.outer_vertices)));
    }
    let ((sandwich, vertices), (branch, _)) = (&ends[0], &ends[1]);
    findings.extend([
        Finding {
            claim: Claim::Paper(
                "In 3D the sandwich passes 10⁵ vertices with its gap still open (Section 4).",
            ),
            measured: format!(
                "{title}: after {:.1} s it has {vertices} vertices and a gap of {:.0}%.",
                sandwich.seconds,
                100.0 * gap(sandwich.distance, sandwich.lower_bound)
            ),
            agrees: *vertices > 100_000 && sandwich.status != Status::Optimal,
        },
        Finding {
            claim: Claim::Ours("Branch and bound closes that gap to 0.1%."),
            measured: format!(
                "It ends as {} after {:.3} s and {} transports, on one thread.",
                branch.status, branch.seconds, branch.ot_calls
            ),
            agrees: branch.status == Status::Optimal,
        },
    ]);
    Ok((chart.log_x().log_y().labels("seconds", "relative gap"), table))
}

/// How often Frank-Wolfe ends above the proven optimum, for CGW between Gaussian clouds.
fn local_misses(size: Size, findings: &mut Vec<Finding>) -> Result<(Chart, Table)> {
    let (trials, families) =
        size.pick((6, [(2, 10), (2, 30), (3, 6)]), (40, [(2, 20), (2, 100), (3, 8)]));
    let mut table = Table::new("local", "dimension,points,seed,certified,one_start,all_starts");
    let (mut rates, mut worst) = ([Vec::new(), Vec::new()], [0.0_f64; 2]);
    for (dimension, points) in families {
        let trial = |seed: u64| -> Result<[f64; 3]> {
            let [x, y] =
                [2 * seed, 2 * seed + 1].map(|seed| shapes::gaussian(points, dimension, seed));
            let distance = |method, starts| {
                let mut settings = runs::settings(Cost::Cgw, method, RTOL);
                settings.starts = starts;
                runs::solve(&x, &y, &settings).map(|solution| solution.distance)
            };
            Ok([
                distance(Method::Auto, None)?,
                distance(Method::Local, Some(1))?,
                distance(Method::Local, None)?,
            ])
        };
        let results = (0..trials).into_par_iter().map(trial).collect::<Result<Vec<_>>>()?;
        for (seed, [certified, one, all]) in results.iter().enumerate() {
            table.row(&[&dimension, &points, &seed, certified, one, all]);
        }
        for k in 0..2 {
            let excesses = results.iter().map(|result| result[k + 1] / result[0] - 1.0);
            let misses = excesses.clone().filter(|&excess| excess > RTOL).count();
            rates[k].push(100.0 * misses as f64 / trials as f64);
            worst[k] = excesses.fold(worst[k], f64::max);
        }
    }
    let names = families.map(|(dimension, points)| format!("{dimension}D, {points} points"));
    findings.push(Finding {
        claim: Claim::Paper(
            "One Frank-Wolfe run finds a local optimum only (it misses by over 0.1% somewhere).",
        ),
        measured: format!(
            "Of {trials} pairs each in {}, one run misses {:.0?}%, by up to {:.0}% of the \
             distance. The local method's many runs miss {:.0?}%, by up to {:.0}%.",
            names.join("; "),
            rates[0],
            100.0 * worst[0],
            rates[1],
            100.0 * worst[1]
        ),
        agrees: rates[0].iter().any(|&rate| rate > 0.0),
    });
    let dots = |rates: &[f64]| {
        Series::scatter((0..).map(f64::from).zip(rates).map(|(x, &y)| [x, y])).size(5.0)
    };
    let chart = Chart::new("Frank-Wolfe misses the proven optimum")
        .with(dots(&rates[0]).label("one start"))
        .with(dots(&rates[1]).label("many starts"));
    Ok((chart.categories(names).including_y([0.0, 100.0]).labels("", "pairs missed, %"), table))
}

/// The sandwich with each kind of transport, for IGW between Gaussian clouds in 2D.
fn sinkhorn(size: Size, findings: &mut Vec<Finding>) -> Result<(Chart, Table)> {
    let [x, y] = [5, 6].map(|seed| shapes::gaussian(size.pick(15, 100), 2, seed));
    let mut table = Table::new("sinkhorn", "transport,iteration,distance,lower_bound");
    let (mut chart, mut ends) =
        (Chart::new(format!("The sandwich in 2D, {} points", x.nrows())), Vec::new());
    for transport in [Backend::Exact, Backend::Sinkhorn] {
        let mut settings = runs::settings(Cost::Igw, Method::Sandwich, 1e-9);
        (settings.transport, settings.max_iterations) = (transport, Some(size.pick(100, 400)));
        let (solution, steps) = runs::trace(&x, &y, &settings)?;
        for step in &steps {
            table.row(&[&transport, &step.iteration, &step.distance, &step.lower_bound]);
        }
        let curve = steps.iter().map(|s| [s.iteration as f64, gap(s.distance, s.lower_bound)]);
        chart = chart.with(Series::line(curve).label(transport.to_string()));
        ends.push(solution);
    }
    let [_, floor] = fit::range(ends.iter().map(|end| end.lower_bound));
    let [roof, _] = fit::range(ends.iter().map(|end| end.distance));
    let gaps: Vec<_> = ends.iter().map(|end| gap(end.distance, end.lower_bound)).collect();
    findings.push(Finding {
        claim: Claim::Ours(
            "Sinkhorn's bounds stay true (they overlap the exact ones); only their width suffers.",
        ),
        measured: format!(
            "It certifies a gap of {:.1e}, and exact transports {:.1e}.",
            gaps[1], gaps[0]
        ),
        agrees: floor <= roof,
    });
    Ok((chart.log_y().labels("iteration", "relative gap"), table))
}
