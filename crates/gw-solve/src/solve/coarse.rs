//! `max_points`: solve for coarse copies, and carry the result back by the triangle inequality.

use std::borrow::Cow;
use std::ops::ControlFlow;

use ndarray::{ArrayView2, Axis};

use crate::model::choices::Features;
use crate::model::error::Error;
use crate::model::limits::Limits;
use crate::model::settings::{Initial, Settings};
use crate::model::shape::Shape;
use crate::model::solution::{Progress, Status};
use crate::problem::cloud::Cloud;
use crate::problem::prepared::Prepared;
use crate::problem::{Problem, clusters};
use crate::run::{Observer, Outcome};
use crate::search::active_set::tidy;
use crate::solve::whole::run;
use gw_ot::Flow;

/// The search ends once its own gap is this share of what coarsening adds to it.
const NEGLIGIBLE: f64 = 0.01;

/// A shape's coarse copy, with the plan that takes each point to its cluster.
struct Coarse<'a> {
    copy: Cow<'a, Prepared>,
    /// For each point of the copy, the points of the shape as flows into it.
    members: Vec<Vec<Flow>>,
    /// At least the distance between the shape and the copy.
    error: f64,
}

impl<'a> Coarse<'a> {
    /// `clusters` are sets of rows. Any features must be the shape's own columns.
    fn new(
        full: &'a Prepared,
        clusters: &[Vec<usize>],
        settings: &Settings,
    ) -> Result<Self, Error> {
        let Cloud { indices, weights, .. } = &full.cloud;
        let flow = |row: usize, target| Flow { source: indices[row], target, mass: weights[row] };
        if clusters.len() == indices.len() {
            let own = |point| Vec::from_iter(full.cloud.row_of(point).map(|row| flow(row, point)));
            let members = (0..full.shape.len()).map(own).collect();
            return Ok(Self { copy: Cow::Borrowed(full), members, error: 0.0 });
        }
        let means = |rows: ArrayView2<'_, f64>| {
            clusters::means(clusters, rows.select(Axis(0), indices).view(), weights.view())
        };
        let (points, masses) = means(full.centred.shape.points());
        let mut shape = Shape::new(points)?.with_weights(masses)?;
        if let Some(labels) = full.shape.labels() {
            let label = |rows: &Vec<usize>| labels[indices[rows[0]]].clone();
            shape = shape.with_labels(clusters.iter().map(label).collect())?;
        }
        if let Some(features) = settings.features.and(full.shape.features()) {
            shape = shape.with_features(means(features).0)?;
        }
        let into = |(target, rows): (usize, &Vec<usize>)| {
            rows.iter().map(|&row| flow(row, target)).collect()
        };
        let members: Vec<Vec<Flow>> = clusters.iter().enumerate().map(into).collect();

        // The copy is in the unit of the shape, so it is not normalized again.
        let copy = Prepared::new(&shape, &Settings { normalize: false, ..settings.clone() })?;
        let error = Problem::new([full, &copy], settings)?.distance_of(&members.concat());
        Ok(Self { copy: Cow::Owned(copy), members, error })
    }
}

pub(crate) fn run_coarse(
    prepared: [&Prepared; 2],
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
    let span = tracing::info_span!("coarse copies").entered();
    let (shapes, inner) = with_columns(prepared, settings)?;
    let copy = |side: usize| {
        let clusters = clusters::within(&full.groups, side, &full.clouds[side], count, limits);
        Coarse::new(&shapes[side], &clusters.concat(), &inner)
    };
    let (a, b) = rayon::join(|| copy(0), || copy(1));
    let (a, b) = (a?, b?);
    drop(span);

    // As columns, the places in a sequence are rounded.
    let places = inner.feature_weight.filter(|_| settings.features == Some(Features::Sequence));
    let error = a.error + b.error + f64::EPSILON * places.unwrap_or(0.0).sqrt();
    let free = full.lower_bound(full.free_upper_bound());
    let widen = |coarse: &Progress| Progress {
        distance: (coarse.distance + error).next_up(),
        lower_bound: (coarse.lower_bound - error).next_down().max(free),
        scale: full.size.sqrt(),
        ..*coarse
    };
    let problem = Problem::new([&a.copy, &b.copy], &inner)?;
    let inner = Settings { cutoff: settings.cutoff + error, ..inner };
    let mut settled = false;
    let coarse = run(&problem, &inner, limits, &mut |progress| {
        observer(&widen(progress))?;
        settled = progress.distance - progress.lower_bound < NEGLIGIBLE * error;
        if settled { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;

    let plans = [Some(lift(&coarse.plan, a.members, b.members)), full.admitted(settings).map(tidy)];
    let priced = plans.into_iter().flatten().map(|plan| (full.distance_of(&plan), plan));
    let (distance, plan) = priced.min_by(|p, q| p.0.total_cmp(&q.0)).expect("one plan is lifted");
    let status = match coarse.status {
        Status::Optimal => Status::Stalled,
        Status::Interrupted if settled && limits.reached().is_none() => Status::Stalled,
        stopped => stopped,
    };
    let progress = Progress { distance, ..widen(&coarse.progress) };
    Ok(Outcome { plan, progress, status, method: coarse.method })
}

/// The shapes with any features as their own columns, of which clusters can take means, and the
/// settings for those and their copies.
fn with_columns<'a>(
    prepared: [&'a Prepared; 2],
    settings: &Settings,
) -> Result<([Cow<'a, Prepared>; 2], Settings), Error> {
    let tables = settings.tables(prepared.map(|prepared| &prepared.shape))?;
    let inner = Settings {
        features: tables.as_ref().map(|_| Features::Columns),
        feature_weight: tables.as_ref().map(|tables| tables.weight),
        // A plan names the points of the full shapes.
        initial: settings.initial.clone().filter(|initial| !matches!(initial, Initial::Plan(_))),
        ..settings.clone()
    };
    let mut shapes = prepared.map(Cow::Borrowed);
    for (shape, rows) in shapes.iter_mut().zip(tables.into_iter().flat_map(|tables| tables.rows)) {
        shape.to_mut().shape = shape.shape.clone().with_features(rows.into_owned())?;
    }
    Ok((shapes, inner))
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
