//! What a unit of mass costs at each point of two shapes.
//!
//! The best plan also solves the transport problem on the cost's tangent at that plan, and the
//! dual potentials of that problem are the multipliers of the plan's marginals.

use std::collections::BTreeMap;

use gw_ot::{Answer, Exact, Request, Transport};
use ndarray::{Array1, Array2, Axis};

use crate::deform::slopes::{Moments, Tangent};
use crate::model::error::Error;
use crate::model::limits::Limits;
use crate::model::settings::Settings;
use crate::model::shape::Shape;

/// The potentials of the squared distance's terms in the plan, `−2 Q(Σ)` and the features', up to a
/// constant for each set of points that exchange mass. They mean nothing once a limit is reached.
pub(super) fn potentials(
    shapes: [&Shape; 2],
    moments: &[Moments; 2],
    tangent: &Tangent,
    settings: &Settings,
    limits: &Limits,
) -> Result<[Array1<f64>; 2], Error> {
    // The tangent's score for a pair of points is the inner product of their rows in these.
    let [x, y] = moments;
    let mut factors = [x.points.dot(&tangent.matrix), y.points.clone()];
    if tangent.norms != 0.0 {
        for (factor, norms) in factors.iter_mut().zip([tangent.norms * &x.norms, y.norms.clone()]) {
            factor.push_column(norms.view()).expect("one norm for each point");
        }
    }
    let mut potentials = shapes.map(|shape| Array1::zeros(shape.len()));
    // ‖f − g‖² is a term for each point, less twice an inner product.
    let features = settings.tables(shapes)?.map(|tables| tables.weighted());
    for (side, rows) in features.into_iter().flatten().enumerate() {
        factors[side].append(Axis(1), rows.view()).expect("one row for each point");
        potentials[side] = rows.pow2().sum_axis(Axis(1));
    }
    let mut groups = BTreeMap::<_, [Vec<usize>; 2]>::new();
    for (side, shape) in shapes.into_iter().enumerate() {
        let labels = shape.labels().filter(|_| settings.match_labels);
        for point in 0..shape.len() {
            groups.entry(labels.map(|labels| &labels[point])).or_default()[side].push(point);
        }
    }
    for points in groups.values() {
        let rows = [0, 1].map(|side| factors[side].select(Axis(0), &points[side]));
        let weights = [0, 1].map(|side| shapes[side].weights().select(Axis(0), &points[side]));
        if weights.iter().any(|weights| weights.sum() == 0.0) {
            continue;
        }
        for (side, duals) in duals(&rows, &weights, limits)?.into_iter().enumerate() {
            for (&point, dual) in points[side].iter().zip(duals) {
                potentials[side][point] -= 2.0 * dual;
            }
        }
    }
    Ok(potentials)
}

/// The least `u` and `v` with `u_i + v_j ≥ ⟨rows₀_i, rows₁_j⟩`.
fn duals(
    rows: &[Array2<f64>; 2],
    weights: &[Array1<f64>; 2],
    limits: &Limits,
) -> Result<[Vec<f64>; 2], Error> {
    let transport =
        Exact::new(rows[0].view(), weights[0].view(), rows[1].view(), weights[1].view())?;
    let identity: Vec<f64> = Array2::eye(rows[0].ncols()).into_iter().collect();
    let stop = || limits.reached().is_some();
    let mut answer = Answer::default();
    transport.solve(&Request::new(&identity).stop(&stop).with_potentials(), &mut answer)?;

    // A point without weight has no potential. Its first mass would go to its best partner.
    let known = answer.potentials();
    Ok([0, 1].map(|side| {
        let best = |point: usize| {
            let scores = rows[1 - side].dot(&rows[side].row(point));
            let gains = scores.into_iter().zip(known[1 - side]).map(|(score, dual)| score - dual);
            gains.fold(f64::NEG_INFINITY, f64::max)
        };
        let duals = known[side].iter().enumerate();
        duals
            .map(|(point, &dual)| if dual.is_nan() && !stop() { best(point) } else { dual })
            .collect()
    }))
}
