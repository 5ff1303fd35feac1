//! The RMSD of coordinates that stay where they are. The cost is then linear, so the best map is
//! the answer and its own proof.

use gw_ot::Flow;
use ndarray::{Array1, Array2, ArrayView2};

use crate::model::alignment::Alignment;
use crate::model::choices::{Cost, Method};
use crate::model::error::Error;
use crate::model::limits::{Interrupt, Limits};
use crate::model::settings::Settings;
use crate::model::shape::Shape;
use crate::model::solution::{Progress, Solution, Status};
use crate::problem::bonds::{Atoms, bonds};
use crate::run::Observer;
use crate::solve::SCHEMA;

/// Leaves room for the sums and differences of an assignment.
const LARGEST_COST: f64 = 1e290;

pub(super) fn solve(
    shapes: [&Shape; 2],
    settings: &Settings,
    interrupt: &Interrupt,
    observer: &mut Observer<'_>,
) -> Result<Solution, Error> {
    check(shapes, settings)?;
    let limits = Limits::starting_now(settings.time_limit, interrupt);
    let (settings, [a, b]) = (&settings.for_shapes(shapes), shapes);
    let atoms = Atoms::of(shapes)?;
    let kept = |shape| if settings.match_bonds { bonds(shape) } else { Ok(Vec::new()) };
    let allowed = atoms.joined_by([&kept(a)?, &kept(b)?])?;
    let [sources, targets] = &allowed.points;

    let tables = settings.tables(shapes)?;
    let features = tables.as_ref().map(|t| (t.weight, t.rows.each_ref().map(|rows| rows.view())));
    let terms: Vec<_> = [(1.0, shapes.map(Shape::points))].into_iter().chain(features).collect();
    let largest = |rows: &[ArrayView2<'_, f64>; 2]| {
        rows.iter().flatten().fold(0.0, |most: f64, x| most.max(x * x))
    };
    if terms.iter().any(|(weight, rows)| weight * largest(rows) > LARGEST_COST) {
        let fault = "the cost is out of the range of floating point; rescale the shapes";
        return Err(Error::Pair(fault.into()));
    }
    let cost = |terms: &[(f64, [ArrayView2<'_, f64>; 2])], i: usize, j: usize| {
        let each = terms.iter().map(|(weight, rows)| weight * apart(rows, sources[i], targets[j]));
        a.weights()[sources[i]] * each.sum::<f64>()
    };
    let best = allowed.maps.best(|i, j| -cost(&terms, i, j), &|| limits.reached().is_some());
    let (images, least) = best.map_or((allowed.maps.any(), 0.0), |best| (best.images, -best.bound));
    let pairs = || images.iter().copied().enumerate();
    let total = |terms| pairs().map(|(i, j)| cost(terms, i, j)).sum::<f64>();

    // No term is negative, so rounding is relative: that of the weights, a row and the total.
    let columns: usize = terms.iter().map(|(_, rows)| rows[0].ncols()).sum();
    let rounding = (2 * images.len() + columns + 16) as f64 * f64::EPSILON;
    let stays = |(i, j): (usize, usize)| {
        terms.iter().all(|(_, [x, y])| x.row(sources[i]) == y.row(targets[j]))
    };
    let underflow = if pairs().all(stays) { 0.0 } else { f64::MIN_POSITIVE };
    let progress = Progress {
        distance: (total(&terms) * (1.0 + rounding) + underflow).sqrt(),
        lower_bound: (least * (1.0 - rounding) - underflow).max(0.0).sqrt(),
        scale: a.spread().hypot(b.spread()),
        ot_calls: 1,
        seconds: limits.seconds(),
        ..Progress::default()
    };
    _ = observer(&progress);
    let stopped = limits.reached().unwrap_or(Status::Stalled);
    let flow = |(i, j): (usize, usize)| Flow {
        source: sources[i],
        target: targets[j],
        mass: a.weights()[sources[i]],
    };
    Ok(Solution {
        schema: SCHEMA,
        cost: Cost::Procrustes,
        t: None,
        length: None,
        feature_weight: settings.feature_weight,
        partial: None,
        method: Method::Branch,
        distance: progress.distance,
        lower_bound: progress.lower_bound,
        squared_distance: progress.distance.powi(2),
        status: if settings.is_met_by(&progress) { Status::Optimal } else { stopped },
        caveats: Vec::new(),
        points: shapes.map(Shape::len),
        ot_calls: progress.ot_calls,
        seconds: progress.seconds,
        alignment: Alignment {
            matrix: Array2::eye(a.dimension()),
            translation: Array1::zeros(a.dimension()),
            reflected: false,
            rmsd: total(&terms[..1]).sqrt(),
        },
        scale: progress.scale,
        plan: pairs().map(flow).collect(),
    })
}

/// The squared distance between a row of one table and a row of another.
fn apart([x, y]: &[ArrayView2<'_, f64>; 2], i: usize, j: usize) -> f64 {
    x.row(i).iter().zip(y.row(j)).map(|(x, y)| (x - y).powi(2)).sum()
}

fn check([a, b]: [&Shape; 2], settings: &Settings) -> Result<(), Error> {
    for (name, is_given) in [
        ("allow_reflection", settings.allow_reflection),
        ("normalize", settings.normalize),
        ("partial", settings.partial.is_some()),
        ("max_points", settings.max_points.is_some()),
        ("initial", settings.initial.is_some()),
        ("method", settings.method != Method::Auto),
    ] {
        if is_given {
            return Err(Error::setting(name, "does not apply where nothing is fitted"));
        }
    }
    match [a, b].map(Shape::dimension) {
        [p, q] if p == q => Ok(()),
        [p, q] => Err(Error::Pair(format!(
            "the shapes have {p} and {q} dimensions, but an RMSD needs them equal"
        ))),
    }
}
