//! What it costs that a plan's masses are not quite the weights.
//!
//! Transports move whole units of `2⁻⁶²`, so a little mass is *stray*: it is not where the weights
//! put it. That moves a coordinate of the plan's point by at most the stray mass times the largest
//! entries of the two columns. A point of almost no weight could make those entries huge, so it is
//! pulled in first, which costs only its own small moment. `docs/rounding.md` has the derivation.

use gw_forms::interval::ROUNDOFF;

use crate::problem::cloud::{Cloud, Layout};
use crate::problem::groups::Group;

/// Twice the unit of mass in a transport.
const UNIT: f64 = 1.0 / (1u64 << 61) as f64;
/// Below this weight, pulling a point in costs less than the stray mass would where it is.
const LIGHT: f64 = 8.0 * ROUNDOFF;
/// A light point may stay this many extents out, or twice as far as any other.
const NEAR: f64 = 10.0;

/// How far one cloud's columns reach, after its light points have been pulled in.
struct Reach {
    largest: Vec<f64>,
    /// The weight of the points that were pulled in, and each column's second moment over them.
    pulled: f64,
    moments: Vec<f64>,
}

impl Reach {
    fn pull_in(cloud: &mut Cloud) -> Self {
        let Cloud { features, weights, .. } = cloud;
        let zeros = vec![0.0; features.ncols()];
        let mut reach = Self { largest: zeros.clone(), pulled: 0.0, moments: zeros };
        for (row, _) in features.rows().into_iter().zip(&*weights).filter(|(_, w)| **w >= LIGHT) {
            reach.include(row.iter());
        }
        let limits: Vec<f64> = reach.largest.iter().map(|x| NEAR.max(2.0 * x)).collect();
        for (mut row, &weight) in features.rows_mut().into_iter().zip(&*weights) {
            if weight >= LIGHT {
                continue;
            }
            let excess =
                row.iter().zip(&limits).map(|(x, limit)| x.abs() / limit).fold(0.0, f64::max);
            if excess > 1.0 {
                reach.pulled += weight;
                reach.moments.iter_mut().zip(&row).for_each(|(sum, x)| *sum += weight * x * x);
                row /= excess;
            }
            reach.include(row.iter());
        }
        reach
    }

    fn include<'a>(&mut self, row: impl Iterator<Item = &'a f64>) {
        self.largest.iter_mut().zip(row).for_each(|(most, x)| *most = most.max(x.abs()));
    }

    /// At least the second moment of a column over any share `mass` of the cloud.
    fn tail(&self, column: usize, mass: f64) -> f64 {
        self.moments[column] + mass * self.largest[column].powi(2)
    }
}

/// The most mass that the transports misplace, beyond an error relative to each weight.
pub(super) fn stray(clouds: &[Cloud; 2], groups: &[Group]) -> f64 {
    let rounded = |cloud: &Cloud| match cloud.weights.iter().all(|&w| w == cloud.weights[0]) {
        true => 0.0,
        // Each weight is off by a unit, and the heaviest takes up all that the sum lacks.
        false => 2.0 * cloud.len() as f64 * UNIT,
    };
    let unequal = |group: &Group| {
        let [a, b] = [0, 1].map(|side| group.share(clouds, side));
        ((a - b).abs() - 2.0 * ROUNDOFF * a).max(0.0)
    };
    let labels: f64 = if groups.len() > 1 { groups.iter().map(unequal).sum() } else { 0.0 };
    clouds.iter().map(rounded).sum::<f64>() + labels
}

/// Pulls the light points in, and returns how far that and the stray mass can move each coordinate
/// of a plan's point.
pub(super) fn settle(clouds: &mut [Cloud; 2], stray: f64) -> Vec<f64> {
    let layout = Layout::of(clouds);
    let mut errors = vec![0.0; layout.coordinates()];
    if stray > 0.0 {
        let [x, y] = clouds.each_mut().map(Reach::pull_in);
        layout.for_each(|coordinate, i, j| {
            errors[coordinate] += 4.0 * stray * x.largest[i] * y.largest[j]
                + (x.moments[i] * y.tail(j, x.pulled)).sqrt()
                + (y.moments[j] * x.tail(i, y.pulled)).sqrt();
        });
    }
    errors
}
