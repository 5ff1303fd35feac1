//! The paper's Frank-Wolfe (Algorithm 3) between Gaussian clouds in 3D, from a random matching.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use gw_forms::Objective;
use gw_plot::{Chart, Figure, Series};
use rayon::prelude::*;

use super::printed::{self, Plans};
use super::report::{Claim, Finding, Outcome, Table};
use super::{Size, shapes};

const SEEDS: u64 = 4;
const MOST_ITERATIONS: usize = 150;
const PAPER_ITERATIONS: usize = 50;
/// A run has converged once its cost is within this share of its last.
const CONVERGED: f64 = 1e-6;

type Plan = BTreeMap<(usize, usize), f64>;

/// The relative error of the cost and the Euclidean error of the plan, against the last iterate.
fn errors(q: &Objective, points: usize, seed: u64) -> Result<Vec<[f64; 2]>> {
    let [x, y] = [2 * seed, 2 * seed + 1].map(|seed| shapes::gaussian(points, 3, seed));
    let mut plans = Plans::new(&x, &y)?;
    let mut point = printed::moment(&plans.shapes[0], &plans.shapes[1]);
    let mut plan: Plan = (0..points).map(|i| ((i, i), 1.0 / points as f64)).collect();
    let mut iterates = Vec::new();
    while iterates.len() <= MOST_ITERATIONS {
        iterates.push((plans.squared_distance(q, q.value(&point)), plan.clone()));
        let answer = plans.support(&printed::gradient(q, &point))?;
        let step: Vec<f64> =
            answer.moment().iter().zip(&point).map(|(to, from)| to - from).collect();
        let (tau, before) = (q.line_search(&point, &step), q.value(&point));
        point.iter_mut().zip(&step).for_each(|(entry, step)| *entry += tau * step);
        if q.value(&point) <= before + 1e-14 * before.abs() {
            break;
        }
        plan.values_mut().for_each(|mass| *mass *= 1.0 - tau);
        plan.retain(|_, mass| *mass > 0.0);
        for flow in answer.plan() {
            *plan.entry((flow.source, flow.target)).or_default() += tau * flow.mass;
        }
    }
    let (best, last) = iterates.last().context("no iterate")?;
    Ok(iterates.iter().map(|(cost, plan)| [cost / best - 1.0, separation(plan, last)]).collect())
}

fn separation(a: &Plan, b: &Plan) -> f64 {
    let in_a = a.iter().map(|(key, mass)| mass - b.get(key).unwrap_or(&0.0));
    let only_in_b = b.iter().filter(|(key, _)| !a.contains_key(key)).map(|(_, mass)| *mass);
    in_a.chain(only_in_b).map(|difference| difference * difference).sum::<f64>().sqrt()
}

pub(super) fn run(size: Size) -> Result<Outcome> {
    let points = size.pick(80, 1000);
    let costs = [
        (
            "IGW",
            Objective::igw(3, 3),
            "IGW converges in under 50 iterations (the cost to 1e-6, in most runs).",
        ),
        ("DGW", Objective::dgw(3), "So does DGW."),
    ];
    let mut table = Table::new("frank-wolfe", "cost,seed,iteration,cost_error,plan_error");
    let (mut charts, mut findings) = (Vec::new(), Vec::new());
    for (name, q, claim) in costs {
        let runs = (0..SEEDS).into_par_iter().map(|seed| errors(&q, points, seed));
        let runs = runs.collect::<Result<Vec<_>>>()?;
        for (seed, run) in runs.iter().enumerate() {
            for (iteration, [cost, plan]) in run.iter().enumerate() {
                table.row(&[&name, &seed, &iteration, cost, plan]);
            }
        }
        for (k, error) in
            ["relative error of the cost", "error of the plan"].into_iter().enumerate()
        {
            let curves = runs.iter().enumerate().map(|(seed, run)| {
                let curve =
                    (0..).zip(run).map(|(iteration, errors)| [f64::from(iteration), errors[k]]);
                Series::line(curve).label(format!("seed {seed}"))
            });
            let chart = curves.fold(Chart::new(format!("{name}, {points} points")), Chart::with);
            charts.push(chart.log_y().labels("iteration", error));
        }
        let needed =
            |run: &Vec<[f64; 2]>| run.iter().take_while(|[cost, _]| *cost > CONVERGED).count();
        let needed: Vec<usize> = runs.iter().map(needed).collect();
        findings.push(Finding {
            claim: Claim::Paper(claim),
            measured: format!("The runs took {needed:?} iterations."),
            agrees: 2 * needed.iter().filter(|&&count| count < PAPER_ITERATIONS).count()
                > needed.len(),
        });
    }
    Ok(Outcome { figure: Figure::new(charts, 2), tables: vec![table], findings })
}
