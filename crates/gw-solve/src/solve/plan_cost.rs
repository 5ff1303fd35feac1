//! The cost of a plan between near copies, where `Q(A) + Q(B) − 2Q(Σ)` cancels.
//!
//! It is evaluated from the numbers as given, in interval arithmetic of twice the precision, so it
//! needs no analysis of its own. Only a plan that meets the weights *exactly* will do, since moving a
//! share `ε` of the mass costs a distance of `√ε`.

use gw_forms::interval::{Interval, ROUNDOFF, two_product};
use gw_forms::{Axes, linalg};
use gw_ot::Flow;
use ndarray::{Array1, Array2};

use crate::model::choices::{Cost, Features};
use crate::model::features::Tables;
use crate::model::settings::Settings;
use crate::model::shape::Shape;
use crate::problem::cost;
use crate::problem::prepared::Prepared;
use crate::problem::whiten::defect;

/// The most products to spend: a fraction of a second.
const BUDGET: usize = 30_000_000;

/// An exactly feasible plan next to this one, and at least its distance. `size` is `Q(A) + Q(B)`.
pub(super) fn refine(
    prepared: [&Prepared; 2],
    plan: &[Flow],
    settings: &Settings,
    size: f64,
) -> Option<(Vec<Flow>, f64)> {
    let shapes = prepared.map(|prepared| &prepared.shape);
    let mut plan = in_whole_units(shapes, plan).or_else(|| one_to_one(shapes, plan))?;
    let tables = settings.tables(shapes).ok()?;
    let stays = |flow: &Flow| {
        let same =
            |[a, b]: [ndarray::ArrayView2<'_, f64>; 2]| a.row(flow.source) == b.row(flow.target);
        let places = settings.features == Some(Features::Sequence);
        same(shapes.map(Shape::points))
            && (!places || shapes[0].len() == shapes[1].len())
            && tables.iter().all(|tables| same(tables.rows.each_ref().map(|rows| rows.view())))
    };
    let largest = plan.iter().fold(f64::MIN_POSITIVE, |most, flow| most.max(flow.mass));
    let masses = plan.iter().map(|flow| Interval::from(flow.mass) * largest.recip().into());
    let share = masses.clone().sum::<Interval>().recip()?;
    let masses: Vec<Interval> = masses.map(|mass| mass * share).collect();

    let distance = match plan.iter().all(stays) {
        true => 0.0,
        false => distance(prepared, &plan, &masses, tables.as_ref(), settings, size)?,
    };
    plan.iter_mut().zip(masses).for_each(|(flow, mass)| flow.mass = mass.middle());
    plan.retain(|flow| flow.mass > 0.0);
    Some((plan, distance))
}

/// With whole weights of totals `S` and `T`, every vertex moves multiples of `1/ST`.
fn in_whole_units(shapes: [&Shape; 2], plan: &[Flow]) -> Option<Vec<Flow>> {
    let totals = shapes.map(Shape::mass);
    let units = totals[0] * totals[1];
    let whole = |shape: &Shape| (0..shape.len()).all(|point| shape.mass_of(point).fract() == 0.0);
    if !(units < 1e15 && shapes.into_iter().all(whole)) {
        return None;
    }
    let rounded = plan.iter().map(|flow| Flow { mass: (flow.mass * units).round(), ..*flow });
    let plan: Vec<Flow> = rounded.filter(|flow| flow.mass > 0.0).collect();
    let mut left = [0, 1].map(|side| {
        Array1::from_shape_fn(shapes[side].len(), |i| shapes[side].mass_of(i) * totals[1 - side])
    });
    for flow in &plan {
        left[0][flow.source] -= flow.mass;
        left[1][flow.target] -= flow.mass;
    }
    left.iter().flatten().all(|&mass| mass == 0.0).then_some(plan)
}

/// Each point's main partner, if that pairs all points off in one exact proportion of weights.
fn one_to_one([a, b]: [&Shape; 2], plan: &[Flow]) -> Option<Vec<Flow>> {
    let main = |flows: &[Flow]| flows.iter().copied().max_by(|p, q| p.mass.total_cmp(&q.mass));
    let pairs = plan.chunk_by(|p, q| p.source == q.source).filter_map(main);
    let plan: Vec<Flow> = pairs.map(|flow| Flow { mass: a.mass_of(flow.source), ..flow }).collect();

    let (first, other) = (plan.first()?.mass, b.mass_of(plan.first()?.target));
    let mut taken = vec![false; b.len()];
    let fits = |flow: &Flow| {
        let (mass, partner) = (flow.mass, b.mass_of(flow.target));
        let product = two_product(mass, other);
        let alike = (first, mass) == (other, partner)
            || (1e-280..1e280).contains(&product.0) && product == two_product(partner, first);
        alike && !std::mem::replace(&mut taken[flow.target], true)
    };
    let count = |shape: &Shape| (0..shape.len()).filter(|&i| shape.mass_of(i) > 0.0).count();
    (count(a) == plan.len() && count(b) == plan.len() && plan.iter().all(fits)).then_some(plan)
}

/// For each axis, the centred coordinate at one end of each flow.
type Columns = Vec<Vec<Interval>>;

fn distance(
    prepared: [&Prepared; 2],
    plan: &[Flow],
    masses: &[Interval],
    tables: Option<&Tables<'_>>,
    settings: &Settings,
    size: f64,
) -> Option<f64> {
    let [p, q] = prepared.map(|prepared| prepared.shape.dimension());
    if plan.len() * (p + q).pow(2) > BUDGET {
        return None;
    }
    let mean = |term: &dyn Fn(usize) -> Interval| -> Interval {
        masses.iter().enumerate().map(|(k, &mass)| mass * term(k)).sum()
    };
    let square = |x: Interval| x * x;
    // In units of the radius no power of a coordinate overflows.
    let radius = prepared[0].radius.max(prepared[1].radius);
    let radius = if radius > 0.0 { radius } else { 1.0 };
    let [x, y]: [Columns; 2] = [0, 1].map(|side| {
        let factor = Interval::from((radius * prepared[side].unit).recip());
        let points = prepared[side].shape.points();
        let origin = points.row(prepared[side].shape.heaviest());
        let column = |axis: usize| {
            let given = |flow: &Flow| points[[[flow.source, flow.target][side], axis]];
            let moved = |flow| (Interval::from(given(flow)) - origin[axis].into()) * factor;
            let values: Vec<Interval> = plan.iter().map(moved).collect();
            let centre = mean(&|k| values[k]);
            values.iter().map(|&value| value - centre).collect()
        };
        (0..points.ncols()).map(column).collect()
    });
    let moment = |x: &Columns, y: &Columns| -> Vec<Interval> {
        x.iter().flat_map(|x| y.iter().map(|y| mean(&|k| x[k] * y[k]))).collect()
    };
    let norm = |x: &Columns, k: usize| x.iter().map(|x| square(x[k])).sum::<Interval>();

    // What each inexact factor adds to the distance, by the triangle inequality.
    let degree = cost::objective(settings, p, q).ok()?.degree().max(2) as f64;
    let mut slack = 2.0 * degree * (prepared[0].unit_error + prepared[1].unit_error) * size.sqrt();
    let mut cost = if settings.cost == Cost::Procrustes {
        let sigma = moment(&x, &y);
        let sigma = Array2::from_shape_fn((p, p), |(i, j)| sigma[i * p + j].middle());
        let turn = linalg::best_isometry(sigma.view(), settings.allow_reflection);
        slack += radius * defect(turn.view()) * mean(&|k| norm(&y, k)).upper().sqrt();
        let miss =
            |i: usize, k: usize| x[i][k] - (0..p).map(|j| y[j][k] * turn[[i, j]].into()).sum();
        mean(&|k| (0..p).map(|i| square(miss(i, k))).sum()) * square(radius.into())
    } else {
        let value = |x: &Columns, y: &Columns| {
            let axes = |d: usize| Axes::new(Array2::eye(d), Array1::from_elem(d, radius), 0.0);
            let plain = cost::objective(settings, x.len(), y.len()).ok()?.with_linear(None);
            plain.in_axes(&axes(x.len()), &axes(y.len())).enclose(&moment(x, y))
        };
        value(&x, &x)? + value(&y, &y)? - value(&x, &y)? * 2.0.into()
    };
    if settings.cost == Cost::Gw2 {
        let gap = |k: usize| norm(&x, k) - norm(&y, k);
        let norms = mean(&|k| square(gap(k))) + square(mean(&gap));
        cost = cost + norms * (2.0 * radius.powi(4)).into();
    }
    if let Some(Tables { rows: [f, g], weight }) = tables {
        let gap = |k: usize| {
            let pairs = f.row(plan[k].source).into_iter().zip(g.row(plan[k].target));
            pairs.map(|(&f, &g)| square(Interval::from(f) - g.into())).sum()
        };
        cost = cost + mean(&gap) * (*weight).into();
        if settings.features == Some(Features::Sequence) {
            slack += 2.0 * ROUNDOFF * weight.sqrt();
        }
    }
    // The cost is a sum of squares, so its rounded coefficients change it only relatively.
    let coefficients = 1.0 + 16.0 * (degree + 2.0) * ROUNDOFF;
    Some(coefficients * ((cost.upper().max(0.0) + 1e-300).sqrt() + slack))
}
