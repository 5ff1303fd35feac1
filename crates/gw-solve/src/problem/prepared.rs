//! All that is worked out from one shape alone, so that a collection does it once.

use gw_forms::Axes;
use gw_forms::interval::{ROUNDOFF, sum, two_sum};
use ndarray::{Array1, Array2};

use crate::model::choices::Cost;
use crate::model::error::Error;
use crate::model::settings::Settings;
use crate::model::shape::{Centred, Shape};
use crate::model::vector::{add_scaled, norm};
use crate::problem::cloud::Cloud;
use crate::problem::linear::Column;
use crate::problem::whiten::{self, MOMENT, Turned, UNDERFLOW};

/// A shape that is centred and whitened for one cost, normalized or not.
#[derive(Debug, Clone)]
pub(crate) struct Prepared {
    /// As it was given.
    pub(crate) shape: Shape,
    /// In the shape's own axes, for alignments. No bound rests on it.
    pub(crate) centred: Centred,
    /// With no extra columns: those depend on the pair.
    pub(crate) cloud: Cloud,
    /// The length that normalizing takes to 1, or 1, and its relative error.
    pub(crate) unit: f64,
    pub(crate) unit_error: f64,
    /// The largest distance from the centre, in that unit.
    pub(crate) radius: f64,
    /// The covariance of the whitened points, row-major.
    pub(super) covariance: Vec<f64>,
    /// The axes again, but a flat one is as thick as its error.
    pub(super) hull: Axes,
    /// How far the points are from the exact ones along each axis, in root-mean-square, as a share
    /// of the hull's extent.
    pub(super) errors: Vec<f64>,
    /// Whether some axis is no thicker than the rounding of the coordinates as given.
    pub(crate) barely_solid: bool,
    /// For `gw2`, the squared norms.
    pub(super) norms: Option<Column>,
}

impl Prepared {
    pub(crate) fn new(shape: &Shape, settings: &Settings) -> Result<Self, Error> {
        let _span = tracing::info_span!("whitening").entered();
        settings.validate()?;
        let (indices, weights) = support(shape);
        let (origin, d) = (shape.points().row(shape.heaviest()).to_vec(), shape.dimension());
        let (scale, columns, tails) = offsets(shape, &indices, &origin);
        let norms = (settings.cost == Cost::Gw2).then(|| squared_norms(&columns, &weights));
        let mut turned = Turned::new(columns, tails, &weights, &settings.cost);
        if settings.cost == Cost::Dgw && indices.len() <= d && turned.deviations()[d - 1] == 0.0 {
            // So few points have exactly no volume.
            turned.errors[d - 1] = 0.0;
        }

        let (extents, spread) = (turned.extents(), turned.covariance.diag().sum().sqrt());
        let (mut unit, mut unit_error, mut length) = (1.0, 0.0, scale);
        if settings.normalize && turned.errors.sum() > 0.0 {
            // A spread that is lost in its error gives a length that the problem refuses.
            (unit, length) = (scale * spread, spread.recip());
            unit_error =
                turned.errors.sum() / spread + turned.defect + MOMENT + d as f64 * ROUNDOFF;
        }
        let hull = Array1::from_shape_fn(d, |axis| extents[axis].max(turned.errors[axis]));
        let relative = turned.defect + unit_error + 2.0 * ROUNDOFF;
        let error =
            |axis: usize| share(turned.errors[axis], hull[axis]) * (1.0 + relative) + relative;

        let square = |row| turned.columns.iter().map(|c: &Vec<f64>| f64::powi(c[row], 2)).sum();
        let radius = (0..indices.len()).map(square).fold(0.0, f64::max).sqrt();
        let whitened =
            |(row, axis): (usize, usize)| share(turned.columns[axis][row], extents[axis]);
        let covariance =
            |((i, j), &entry): ((usize, usize), &f64)| share(share(entry, extents[i]), extents[j]);
        Ok(Self {
            shape: shape.clone(),
            centred: shape.centred(settings.normalize),
            unit,
            unit_error,
            radius: length * radius.max(turned.errors.sum()),
            covariance: turned.covariance.indexed_iter().map(covariance).collect(),
            errors: (0..d).map(error).collect(),
            hull: Axes::new(turned.directions.clone(), &hull * length, 0.0),
            barely_solid: settings.cost == Cost::Dgw
                && is_barely_solid(shape, &turned.directions, &(&extents * scale)),
            norms: norms.map(|(norms, error)| {
                Column::new(norms, &weights, error).scaled(length * length, 3.0 * unit_error)
            }),
            cloud: Cloud {
                features: Array2::from_shape_fn((indices.len(), d), whitened),
                axes: Axes::new(turned.directions.clone(), &extents * length, 0.0),
                weights: weights.into(),
                indices,
            },
        })
    }
}

/// `part / whole`, or 0 along an axis without extent.
fn share(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

/// The points of positive weight, and their shares of it: each within `4u` of the exact one, or
/// raised to the least normal number.
fn support(shape: &Shape) -> (Vec<usize>, Vec<f64>) {
    let indices: Vec<usize> = (0..shape.len()).filter(|&i| shape.mass_of(i) > 0.0).collect();
    let largest = shape.mass_of(shape.heaviest());
    let relative = || indices.iter().map(|&i| shape.mass_of(i) / largest);
    let total = sum(relative());
    let weights = relative().map(|weight| (weight / total).max(f64::MIN_POSITIVE)).collect();
    (indices, weights)
}

/// The points less an origin, exactly: a power of two, times the sum of rounded columns and tails.
///
/// The heaviest point is a good origin, since along no axis is it more than `√n` deviations out.
fn offsets(
    shape: &Shape,
    indices: &[usize],
    origin: &[f64],
) -> (f64, Vec<Vec<f64>>, Vec<Vec<f64>>) {
    let points = shape.points();
    let along = |(axis, from): (usize, &f64)| -> (Vec<f64>, Vec<f64>) {
        indices.iter().map(|&i| two_sum(points[[i, axis]], -from)).unzip()
    };
    let (mut columns, mut tails): (Vec<_>, Vec<_>) = origin.iter().enumerate().map(along).unzip();
    let largest = columns.iter().flatten().fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
    let scale = f64::from_bits(largest.to_bits() & f64::INFINITY.to_bits());
    columns.iter_mut().chain(&mut tails).flatten().for_each(|x| *x *= scale.recip());
    (scale, columns, tails)
}

/// Each point's squared distance from the centre, and the root-mean-square error of those.
fn squared_norms(columns: &[Vec<f64>], weights: &[f64]) -> (Vec<f64>, f64) {
    let (mut norms, mut means) = (vec![0.0; weights.len()], Vec::new());
    for column in columns {
        let mut centred = column.clone();
        means.push(whiten::centre(&mut centred, weights));
        centred.iter_mut().for_each(|x| *x *= *x);
        add_scaled(&mut norms, 1.0, &centred);
    }
    let size = whiten::moment(&norms, &norms, weights).sqrt();
    let spread = whiten::moment(&norms, &vec![1.0; norms.len()], weights).sqrt();
    let shift = 8.0 * ROUNDOFF * (spread + norm(&means));
    let floor = UNDERFLOW * f64::from(norms.iter().any(|&norm| norm > 0.0));
    let error = (columns.len() + 6) as f64 * ROUNDOFF * size + shift * (2.0 * spread + shift);
    (norms, error + floor)
}

/// Whether rounding the coordinates of a flat shape could have made its thinnest axis.
fn is_barely_solid(shape: &Shape, directions: &Array2<f64>, extents: &Array1<f64>) -> bool {
    let last = extents.len() - 1;
    let magnitudes = shape.weights().dot(&shape.points().abs());
    let grain = 4.0 * ROUNDOFF * magnitudes.dot(&directions.column(last).abs());
    extents[last] > 0.0 && extents[last] <= grain
}
