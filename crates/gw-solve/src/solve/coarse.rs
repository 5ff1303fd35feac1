//! `max_points`: solve for coarse copies, and carry the result back by the triangle inequality.

use std::ops::ControlFlow;

use ndarray::Axis;

use crate::model::error::Error;
use crate::model::limits::Limits;
use crate::model::settings::Settings;
use crate::model::shape::Shape;
use crate::model::solution::{Progress, Status};
use crate::problem::{Problem, clusters};
use crate::run::{Observer, Outcome};
use crate::search::active_set::tidy;
use crate::solve::whole::run;
use gw_ot::Flow;

/// The search ends once its own gap is this share of what coarsening adds to it.
const NEGLIGIBLE: f64 = 0.01;

/// A shape's coarse copy, with the plan that takes each point to its cluster.
struct Coarse {
    shape: Shape,
    /// For each cluster, its points as flows into it.
    members: Vec<Vec<Flow>>,
    /// At least the distance between the shape and the copy.
    error: f64,
}

impl Coarse {
    fn new(
        full: &Shape,
        problem: &Problem,
        side: usize,
        count: usize,
        settings: &Settings,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let cloud = &problem.clouds[side];
        let mut clusters = clusters::within(&problem.groups, side, cloud, count, limits).concat();
        let points = full.points().select(Axis(0), &cloud.indices);
        let (means, masses) = clusters::means(&clusters, points.view(), cloud.weights.view());
        let mut shape = Shape::new(means)?.with_weights(masses)?;
        clusters.iter_mut().flatten().for_each(|row| *row = cloud.indices[*row]);
        if let Some(labels) = full.labels() {
            shape = shape
                .with_labels(clusters.iter().map(|points| labels[points[0]].clone()).collect())?;
        }
        let into = |(target, points): (usize, &Vec<usize>)| {
            points
                .iter()
                .map(|&source| Flow { source, target, mass: full.weights()[source] })
                .collect()
        };
        let members: Vec<Vec<Flow>> = clusters.iter().enumerate().map(into).collect();

        let step = Problem::new([full, &shape], settings)?;
        let value = step.objective.value(&step.point_of(&members.concat()));
        let error =
            if clusters.len() == cloud.len() { 0.0 } else { step.distance(value - step.rounding) };
        Ok(Self { shape, members, error })
    }
}

pub(crate) fn run_coarse(
    shapes: [&Shape; 2],
    full: &Problem,
    count: usize,
    settings: &Settings,
    limits: &Limits,
    observer: &mut Observer<'_>,
) -> Result<Outcome, Error> {
    if count < full.groups.len() {
        let fault = format!("is {count}, but the {} labels need a point each", full.groups.len());
        return Err(Error::setting("max_points", fault));
    }
    let copy = |side: usize| Coarse::new(shapes[side], full, side, count, settings, limits);
    let (a, b) = rayon::join(|| copy(0), || copy(1));
    let (a, b) = (a?, b?);
    let error = a.error + b.error;
    let widen = |coarse: &Progress| Progress {
        distance: coarse.distance + error,
        lower_bound: (coarse.lower_bound - error).max(full.lower_bound(full.free_upper_bound())),
        scale: full.size.sqrt(),
        ..*coarse
    };
    let problem = Problem::new([&a.shape, &b.shape], settings)?;
    let inner = Settings { cutoff: settings.cutoff + error, ..settings.clone() };
    let mut settled = false;
    let coarse = run(&problem, &inner, limits, &mut |progress| {
        observer(&widen(progress))?;
        settled = progress.distance - progress.lower_bound < NEGLIGIBLE * error;
        if settled { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;

    let plan = lift(&coarse.plan, a.members, b.members);
    let mut progress = widen(&coarse.progress);
    progress.distance = full.distance(full.objective.value(&full.point_of(&plan)));
    progress.lower_bound = progress.lower_bound.min(progress.distance);
    let status = match coarse.status {
        _ if progress.lower_bound >= settings.sufficient_bound(progress.distance, full.size) => {
            Status::Optimal
        }
        Status::Optimal => Status::Stalled,
        Status::Interrupted if settled && limits.reached().is_none() => Status::Stalled,
        stopped => stopped,
    };
    Ok(Outcome { plan, progress, status, method: coarse.method })
}

/// Serves each coarse flow from the points of its two clusters in turn, so the plan stays sparse.
fn lift(coarse: &[Flow], mut sources: Vec<Vec<Flow>>, mut targets: Vec<Vec<Flow>>) -> Vec<Flow> {
    let mut plan = Vec::new();
    for flow in coarse {
        let (sources, targets) = (&mut sources[flow.source], &mut targets[flow.target]);
        let mut left = flow.mass;
        while left > 0.0 {
            // A cluster can run dry early only by rounding.
            let (Some(from), Some(to)) = (sources.last_mut(), targets.last_mut()) else { break };
            let mass = left.min(from.mass).min(to.mass);
            plan.push(Flow { source: from.source, target: to.source, mass });
            (left, from.mass, to.mass) = (left - mass, from.mass - mass, to.mass - mass);
            sources.pop_if(|member| member.mass <= 0.0);
            targets.pop_if(|member| member.mass <= 0.0);
        }
    }
    tidy(plan)
}
