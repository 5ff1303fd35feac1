//! The part of a cost that is linear in the plan, as one last coordinate `z` of a point.
//!
//! `gw2`'s squared norms and any number of features are all *columns*: a number `u_i` for each point
//! of one shape and `v_j` for each of the other. With deviations `σ` and `τ`, a plan pays
//!
//! ```text
//! Σ π_ij (u_i − v_j)² = σ² + τ² + (ū − v̄)² − 2 Σ π_ij (u_i − ū)(v_j − v̄)
//! ```
//!
//! The last sums, over all columns, are `slope · z` with `slope = Σ στ`, so that `|z| ≤ 1`.

use gw_forms::interval::ROUNDOFF;
use ndarray::{Array2, ArrayView1};

use crate::model::choices::Features;
use crate::model::error::Error;
use crate::model::settings::Settings;
use crate::model::shape::Shape;
use crate::problem::cloud::Cloud;
use crate::problem::whiten::{self, MOMENT, UNDERFLOW, UNRESOLVED};

/// One shape's numbers: `origin + mean + deviation · whitened`, within `error` in root-mean-square.
#[derive(Debug, Clone)]
pub(super) struct Column {
    whitened: Vec<f64>,
    /// One of the numbers, exactly, which keeps the digits of those that lie far from zero.
    origin: f64,
    mean: f64,
    deviation: f64,
    error: f64,
}

impl Column {
    pub(super) fn new(mut values: Vec<f64>, weights: &[f64], mut error: f64) -> Self {
        let heaviest = (0..values.len()).max_by(|&i, &j| weights[i].total_cmp(&weights[j]));
        let origin = values[heaviest.unwrap_or(0)];
        let largest = values.iter().fold(0.0, |most: f64, x| most.max((x - origin).abs()));
        values.iter_mut().for_each(|x| *x = (*x - origin) / largest.max(f64::MIN_POSITIVE));
        let largest = if largest > 0.0 { largest.max(f64::MIN_POSITIVE) } else { 0.0 };

        let mean = whiten::centre(&mut values, weights);
        let mut deviation = (1.0 + MOMENT) * whiten::moment(&values, &values, weights).sqrt();
        error += largest * (12.0 * ROUNDOFF * (deviation + mean.abs()) + UNDERFLOW);
        if largest * deviation > UNRESOLVED * error {
            values.iter_mut().for_each(|x| *x /= deviation);
        } else {
            (error, deviation) = (error + largest * deviation, 0.0);
        }
        Self {
            whitened: values,
            origin,
            mean: largest * mean,
            deviation: largest * deviation,
            error,
        }
    }

    /// Times a factor that has this relative error.
    pub(super) fn scaled(self, factor: f64, error: f64) -> Self {
        let size = self.origin.abs() + self.mean.abs() + self.deviation;
        Self {
            origin: factor * self.origin,
            mean: factor * self.mean,
            deviation: factor * self.deviation,
            error: factor * (self.error + (error + 2.0 * ROUNDOFF) * size),
            ..self
        }
    }
}

/// What all the columns of a pair add to its problem.
#[derive(Default)]
pub(super) struct Linear {
    slope: f64,
    /// What they add to the constant part of `distance²`, to the size and to the rounding.
    pub(super) base: f64,
    pub(super) size: f64,
    pub(super) rounding: f64,
    /// The columns that vary on both sides, each with its part of the slope.
    varying: Vec<(f64, [Vec<f64>; 2])>,
}

impl Linear {
    /// The slope of `Q` along `z`, unless every plan pays the same.
    pub(super) fn slope(&self) -> Option<f64> {
        (!self.varying.is_empty()).then_some(self.slope)
    }

    /// `gw2` pays twice the squared differences of the norms, and twice more that of their means.
    pub(super) fn add_norms(&mut self, [u, v]: [&Column; 2]) {
        let traces = [u, v].map(|column| column.origin + column.mean);
        self.size += 4.0 * (traces[0].powi(2) + traces[1].powi(2));
        self.add([u.clone(), v.clone()], 2.0, 2.0);
    }

    pub(super) fn add_features(
        &mut self,
        shapes: [&Shape; 2],
        clouds: [&Cloud; 2],
        settings: &Settings,
    ) -> Result<(), Error> {
        let Some(tables) = settings.tables(shapes)? else { return Ok(()) };
        let error = if settings.features == Some(Features::Sequence) { ROUNDOFF } else { 0.0 };
        for k in 0..tables.rows[0].ncols() {
            let column = |values: ArrayView1<'_, f64>, cloud: &Cloud| {
                let values = cloud.indices.iter().map(|&point| values[point]).collect();
                Column::new(values, cloud.weights.as_slice().expect("made contiguous"), error)
            };
            let columns = [0, 1].map(|side| column(tables.rows[side].column(k), clouds[side]));
            self.size += self.add(columns, tables.weight, 1.0);
        }
        Ok(())
    }

    /// Adds `weight` times a pair of columns, their means counting `means` times. Returns what the
    /// means add.
    fn add(&mut self, [u, v]: [Column; 2], weight: f64, means: f64) -> f64 {
        let gap = (u.origin - v.origin) + (u.mean - v.mean);
        let [sigma, tau, gap, error] =
            [u.deviation, v.deviation, gap.abs(), u.error + v.error].map(|x| weight.sqrt() * x);
        let (spreads, offset) = (sigma * sigma + tau * tau, means * gap * gap);
        self.slope += sigma * tau;
        self.base += spreads + offset;
        self.size += spreads;
        self.rounding += error * (2.0 * (sigma + tau) + error + means * (2.0 * gap + error));
        // Each deviation is within 2·MOMENT, and each addition to the totals is rounded.
        self.rounding += 5.0 * MOMENT * (spreads + offset) + 2.0 * ROUNDOFF * self.base;
        if u.error + v.error > 0.0 || u.origin != v.origin {
            self.rounding += f64::MIN_POSITIVE;
        }
        if sigma * tau > 0.0 {
            self.varying.push((sigma * tau, [u.whitened, v.whitened]));
        }
        offset
    }

    /// A cloud with the columns after its own, scaled so that their inner products sum to `z`.
    pub(super) fn extend(&self, cloud: &Cloud, side: usize) -> Cloud {
        if self.varying.is_empty() {
            return cloud.clone();
        }
        let d = cloud.dimension();
        let scales: Vec<f64> =
            self.varying.iter().map(|(part, _)| (part / self.slope).sqrt()).collect();
        let entry = |(row, k): (usize, usize)| match k.checked_sub(d) {
            None => cloud.features[[row, k]],
            Some(k) => scales[k] * self.varying[k].1[side][row],
        };
        Cloud {
            indices: cloud.indices.clone(),
            weights: cloud.weights.clone(),
            features: Array2::from_shape_fn((cloud.len(), d + scales.len()), entry),
            axes: cloud.axes.clone(),
        }
    }
}
