//! Limited-memory BFGS, for the points that make fixed plans cheapest (Nocedal and Wright,
//! *Numerical Optimization*, algorithms 7.4 and 3.1). No step raises the cost.

use std::collections::VecDeque;

use ndarray::{Array2, ArrayView1, Axis};

const MEMORY: usize = 8;
/// The costs' Hessians have few distinct eigenvalues, so some tens of steps are usual.
const MAX_STEPS: usize = 200;
const MAX_HALVINGS: usize = 40;
/// The share of the gain that the slope promises which a step must deliver.
const ARMIJO: f64 = 1e-4;

/// A step, and the change of the gradient along it.
struct Secant {
    step: Array2<f64>,
    change: Array2<f64>,
    curvature: f64,
}

/// Lowers `cost`, which gives a value and a gradient or else nothing, until a step would gain at
/// most `negligible`. The first step tried moves the points by `reach`.
pub(super) fn minimize(
    mut points: Array2<f64>,
    weights: ArrayView1<'_, f64>,
    reach: f64,
    negligible: f64,
    cost: impl Fn(&Array2<f64>) -> Option<(f64, Array2<f64>)>,
) -> Array2<f64> {
    // A point's gradient and its curvature both go with its weight.
    let mobility =
        weights.mapv(|w| if w.is_normal() { w.recip() } else { 0.0 }).insert_axis(Axis(1));
    let Some((mut value, mut gradient)) = cost(&points) else { return points };
    let mut scale = reach / inner(&gradient, &(&gradient * &mobility)).sqrt();
    let mut secants = VecDeque::new();
    for _ in 0..MAX_STEPS {
        let descent = descent(&gradient, &secants, &(scale * &mobility));
        let promised = inner(&descent, &gradient);
        let trial = |share: f64| {
            let next = &points - &(share * &descent);
            let (lower, slopes) = cost(&next)?;
            (lower < value - ARMIJO * share * promised).then_some((next, lower, slopes))
        };
        let shares = std::iter::successors(Some(1.0), |share| Some(0.5 * share));
        let worthwhile =
            shares.take(MAX_HALVINGS).take_while(|share| share * promised > negligible);
        let Some((next, lower, slopes)) = { worthwhile }.find_map(trial) else { break };

        let (step, change) = (&next - &points, &slopes - &gradient);
        let curvature = inner(&step, &change);
        if curvature > 0.0 {
            scale = curvature / inner(&change, &(&change * &mobility));
            secants.push_front(Secant { step, change, curvature });
            secants.truncate(MEMORY);
        }
        (points, value, gradient) = (next, lower, slopes);
    }
    points
}

/// The gradient times the inverse Hessian that the secants, latest first, make of a diagonal one.
fn descent(
    gradient: &Array2<f64>,
    secants: &VecDeque<Secant>,
    diagonal: &Array2<f64>,
) -> Array2<f64> {
    let mut descent = gradient.clone();
    let mut shares = Vec::new();
    for Secant { step, change, curvature } in secants {
        let share = inner(step, &descent) / curvature;
        descent.scaled_add(-share, change);
        shares.push(share);
    }
    descent *= diagonal;
    for (Secant { step, change, curvature }, share) in secants.iter().zip(shares).rev() {
        let correction = share - inner(change, &descent) / curvature;
        descent.scaled_add(correction, step);
    }
    descent
}

fn inner(left: &Array2<f64>, right: &Array2<f64>) -> f64 {
    (left * right).sum()
}
