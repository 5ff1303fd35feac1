//! Noisy copies of penicillamine against each other, with and without a reflection.

use anyhow::{Context, Result};
use gw_forms::{Objective, linalg};
use gw_plot::{Chart, Colour, Figure, Series};
use gw_solve::{Cost, Method, Solution};
use ndarray::Array2;
use rayon::prelude::*;

use super::printed::{Cut, Plans};
use super::report::{Claim, Finding, Outcome, Table};
use super::{Size, fit, runs, shapes};

const T: f64 = 0.8;
const PAPER_ITERATIONS: usize = 60;
/// The standard deviation of the noise on each coordinate rises to this, in ångströms.
const MOST_NOISE: f64 = 0.1;
/// Distances in the unit ball that differ by less than this are equal.
const ROUNDING: f64 = 1e-9;

struct Pair {
    noise: f64,
    reflected: bool,
    rmsd: f64,
    enumerated: f64,
    certified: Solution,
    /// The lower and the upper bound of the paper's sandwich, if it was run.
    sandwich: Option<[f64; 2]>,
}

impl Pair {
    fn new(seed: u64, noise: f64, reflected: bool, with_sandwich: bool) -> Result<Self> {
        let shake = |seed| shapes::penicillamine() + noise * shapes::gaussian(9, 3, seed);
        let [x, y] = [2 * seed, 2 * seed + 1].map(|seed| shapes::centred(&shake(seed)));
        let y = if reflected { shapes::mirrored(&y) } else { y };
        let radius = shapes::radius(&x).max(shapes::radius(&y));
        let (x, y) = (x / radius, y / radius);
        let rotation = linalg::best_isometry(y.t().dot(&x).view(), false);

        let (q, mut plans) = (Objective::cgw(3, T, 1.0)?, Plans::new(&x, &y)?);
        let bounds = with_sandwich.then(|| paper_bounds(&mut plans, &q)).transpose()?;
        let distance = |value| plans.squared_distance(&q, value).max(0.0).sqrt();
        let mut settings = runs::settings(Cost::Cgw, Method::Auto, 1e-3);
        (settings.t, settings.length) = (Some(T), Some(1.0));
        Ok(Self {
            noise,
            reflected,
            rmsd: ((y.dot(&rotation) - &x).pow2().sum() / 9.0).sqrt(),
            enumerated: distance(best_permutation(&q, &x, &y, 0, [0.0; 9])),
            certified: runs::solve(&x, &y, &settings)?,
            sandwich: bounds.map(|bounds| bounds.map(distance)),
        })
    }
}

/// The upper and the lower bound on `Q` after the paper's iterations and its Frank-Wolfe.
fn paper_bounds(plans: &mut Plans, q: &Objective) -> Result<[f64; 2]> {
    let last = plans.sandwich(q, Cut::Facet, PAPER_ITERATIONS, 0.0)?.pop().context("no bounds")?;
    Ok([last.outer, plans.polish(q, last.best)?])
}

/// The largest `Q` over all ways to finish a permutation that has used these rows of `y` and has
/// this much cross-covariance.
fn best_permutation(
    q: &Objective,
    x: &Array2<f64>,
    y: &Array2<f64>,
    used: u32,
    sum: [f64; 9],
) -> f64 {
    let (i, count) = (used.count_ones() as usize, x.nrows());
    if i == count {
        return q.value(&sum);
    }
    let choices = (0..count).filter(|j| used >> j & 1 == 0).map(|j| {
        let sum = std::array::from_fn(|k| sum[k] + x[[i, k / 3]] * y[[j, k % 3]] / count as f64);
        best_permutation(q, x, y, used | 1 << j, sum)
    });
    choices.fold(f64::NEG_INFINITY, f64::max)
}

pub(super) fn run(size: Size) -> Result<Outcome> {
    let (levels, sandwich_every) = size.pick((4, 4), (30, 5));
    let pair = |seed: u64| {
        let level = seed / 2 + 1;
        let noise = MOST_NOISE * level as f64 / levels as f64;
        Pair::new(seed, noise, seed % 2 == 1, level.is_multiple_of(sandwich_every))
    };
    let pairs = (0..2 * levels).into_par_iter().map(pair).collect::<Result<Vec<_>>>()?;

    let header =
        "noise,reflected,rmsd,enumerated,distance,lower_bound,sandwich_lower,sandwich_upper";
    let mut table = Table::new("penicillamine", header);
    for Pair { noise, reflected, rmsd, enumerated, certified, sandwich } in &pairs {
        let [lower, upper] = sandwich.map(|b| b.map(|x| x.to_string())).unwrap_or_default();
        let Solution { distance, lower_bound, .. } = certified;
        table.row(&[noise, reflected, rmsd, enumerated, distance, lower_bound, &lower, &upper]);
    }
    Ok(Outcome { figure: figure(&pairs), tables: vec![table], findings: findings(&pairs) })
}

fn distances(pairs: &[Pair], reflected: bool) -> impl Iterator<Item = f64> {
    pairs.iter().filter(move |p| p.reflected == reflected).map(|p| p.certified.distance)
}

fn against_rmsd(pairs: &[Pair]) -> Vec<[f64; 2]> {
    pairs.iter().filter(|p| !p.reflected).map(|p| [p.rmsd, p.certified.distance]).collect()
}

fn figure(pairs: &[Pair]) -> Figure {
    let dots = against_rmsd(pairs);
    let line = fit::line(&dots);
    let ends =
        fit::range(dots.iter().map(|dot| dot[0])).map(|x| [x, line.intercept + line.slope * x]);
    let correlation = Chart::new("Without reflection")
        .with(Series::scatter(dots).label("one pair"))
        .with(Series::line(ends).dashed().label("least squares"))
        .labels("RMSD, in the unit ball", "CGW");
    let handedness = Chart::new("By handedness")
        .with(Series::box_plot(0.0, 0.5, distances(pairs, false)))
        .with(Series::box_plot(1.0, 0.5, distances(pairs, true)))
        .categories(["without reflection", "with reflection"])
        .labels("", "CGW");

    let mut both: Vec<_> = pairs.iter().filter_map(|p| Some((p, p.sandwich?))).collect();
    both.sort_by_key(|(pair, _)| pair.reflected);
    let gap = [f64::NAN; 2];
    let bars = (1..).map(f64::from).zip(&both).flat_map(|(x, (_, b))| [[x, b[0]], [x, b[1]], gap]);
    let ours = (1..).map(f64::from).zip(&both).map(|(x, (pair, _))| [x, pair.certified.distance]);
    let intervals = Chart::new("What each method proves")
        .with(Series::line(bars).size(4.0).colour(Colour::GREY).label("sandwich, 60 iterations"))
        .with(Series::scatter(ours).size(4.0).colour(Colour::nth(0)).label("gw, to 0.1%"))
        .labels("pair: first without, then with reflection", "CGW");
    Figure::new([correlation, handedness, intervals], 3).panel_size(370, 320)
}

fn findings(pairs: &[Pair]) -> Vec<Finding> {
    let correlation = fit::line(&against_rmsd(pairs)).correlation;
    let [same, opposite] = [false, true].map(|reflected| fit::range(distances(pairs, reflected)));
    let holds = |pair: &&Pair| {
        let Solution { lower_bound, distance, .. } = pair.certified;
        (lower_bound - ROUNDING..=distance + ROUNDING).contains(&pair.enumerated)
            && distance - lower_bound <= 1e-3 * distance + ROUNDING
    };
    let held = pairs.iter().filter(holds).count();
    let both: Vec<_> = pairs.iter().filter_map(|p| Some((p.sandwich?, p.enumerated))).collect();
    let found = both.iter().filter(|([_, upper], best)| *upper <= best + ROUNDING).count();
    let [_, excess] = fit::range(both.iter().map(|([_, upper], best)| upper / best));
    let [_, proven] = fit::range(both.iter().map(|([lower, _], best)| lower / best));
    vec![
        Finding {
            claim: Claim::Paper(
                "Without reflection, CGW and RMSD are linearly correlated (r above 0.8).",
            ),
            measured: format!("r = {correlation:.3}, with noise of up to {MOST_NOISE} Å."),
            agrees: correlation > 0.8,
        },
        Finding {
            claim: Claim::Paper(
                "Distances are larger with a reflection (the ranges do not overlap).",
            ),
            measured: format!(
                "{:.4} to {:.4} without, {:.4} to {:.4} with.",
                same[0], same[1], opposite[0], opposite[1]
            ),
            agrees: same[1] < opposite[0],
        },
        Finding {
            claim: Claim::Paper(
                "Sixty iterations, then Frank-Wolfe, find the best of all 9! permutations.",
            ),
            measured: format!(
                "They do in {found} of {} pairs; the worst distance is {excess:.2} times the best. \
                 The lower bound reaches {:.0}% of it.",
                both.len(),
                100.0 * proven
            ),
            agrees: found == both.len(),
        },
        Finding {
            claim: Claim::Ours(
                "The certified interval is 0.1% wide and holds that best permutation.",
            ),
            measured: format!("It does in {held} of {} pairs.", pairs.len()),
            agrees: held == pairs.len(),
        },
    ]
}
