//! A centred shape as the searches see it: whitened along its principal axes.
//!
//! The invariant is that the whitened covariance is at most the identity. It is checked from the
//! whitened points themselves, not assumed from the eigenvectors, and it gives `‖K‖ ≤ 1`.

use gw_forms::{Axes, linalg};
use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis, s};

use crate::model::shape::Shape;

/// An axis is flat when no point is farther along it than rounding leaves, in radii.
const FLAT: f64 = 32.0 * f64::EPSILON;
/// Two axes count as uncorrelated below this; what remains is covered by the extents.
const UNCORRELATED: f64 = 4e-15;

#[derive(Clone)]
pub(crate) struct Cloud {
    /// For each row, its index in the shape. Points of zero weight have no row.
    pub(crate) indices: Vec<usize>,
    pub(crate) weights: Array1<f64>,
    /// Whitened coordinates, then for `gw2` the centred and whitened squared norm.
    pub(crate) features: Array2<f64>,
    pub(crate) axes: Axes,
}

/// `Σ weight · row · rowᵀ`.
pub(crate) fn covariance(rows: ArrayView2<'_, f64>, weights: ArrayView1<'_, f64>) -> Array2<f64> {
    (&rows * &weights.insert_axis(Axis(1))).t().dot(&rows)
}

impl Cloud {
    pub(crate) fn new(centred: &Shape, with_norms: bool) -> Self {
        let indices = centred.support();
        let weights = centred.weights().select(Axis(0), &indices);
        let points = centred.points().select(Axis(0), &indices);
        let (mut features, directions) = principal(points.view(), weights.view(), centred.reach());

        let extents = extents(&covariance(features.view(), weights.view()));
        features /= &extents.mapv(|extent| if extent > 0.0 { extent } else { 1.0 });

        let mut norm_extent = 0.0;
        if with_norms {
            let mut norms = points.map_axis(Axis(1), |point| point.dot(&point));
            let mean = norms.dot(&weights);
            norms -= mean;
            norm_extent = (&norms * &norms).dot(&weights).sqrt();
            if norm_extent <= FLAT * mean {
                norm_extent = 0.0;
            }
            norms *= if norm_extent > 0.0 { norm_extent.recip() } else { 0.0 };
            features.push_column(norms.view()).expect("one norm for each row");
        }
        let features = features.as_standard_layout().into_owned();
        Self { indices, weights, features, axes: Axes::new(directions, extents, norm_extent) }
    }

    pub(crate) fn len(&self) -> usize {
        self.indices.len()
    }

    pub(crate) fn dimension(&self) -> usize {
        self.axes.extents().len()
    }

    pub(crate) fn has_norms(&self) -> bool {
        self.features.ncols() > self.dimension()
    }

    /// The coordinates along the principal axes, in the shape's own unit.
    pub(crate) fn positions(&self) -> Array2<f64> {
        &self.features.slice(s![.., ..self.dimension()]) * &self.axes.extents()
    }

    /// The row that holds a point of positive weight.
    pub(crate) fn row_of(&self, index: usize) -> usize {
        self.indices.partition_point(|&earlier| earlier < index)
    }
}

/// The points along their principal axes, and the rotation whose columns are those axes.
fn principal(
    points: ArrayView2<'_, f64>,
    weights: ArrayView1<'_, f64>,
    radius: f64,
) -> (Array2<f64>, Array2<f64>) {
    let unit = if radius > 0.0 { radius } else { 1.0 };
    let (_, mut directions) = linalg::eigen(covariance((&points / unit).view(), weights).view());
    let mut along = points.dot(&directions);
    decorrelate(&mut along, &mut directions, weights);

    // Pointing each axis at the longer tail lines copies of one shape up at the first attempt.
    for (mut column, mut direction) in along.columns_mut().into_iter().zip(directions.columns_mut())
    {
        if column.iter().all(|x| x.abs() <= FLAT * radius) {
            column.fill(0.0);
        } else if column.mapv(|x| (x / unit).powi(3)).dot(&weights) < 0.0 {
            column *= -1.0;
            direction *= -1.0;
        }
    }
    if linalg::determinant(directions.view()) < 0.0 {
        along.slice_mut(s![.., -1]).mapv_inplace(|x| -x);
        directions.slice_mut(s![.., -1]).mapv_inplace(|x| -x);
    }
    (along, directions)
}

/// Jacobi rotations of the columns. Eigenvectors are accurate relative to the longest axis only,
/// and whitening would magnify their error along the thin ones.
fn decorrelate(
    along: &mut Array2<f64>,
    directions: &mut Array2<f64>,
    weights: ArrayView1<'_, f64>,
) {
    for _sweep in 0..3 {
        let mut moments = covariance(along.view(), weights);
        let mut turn = Array2::eye(moments.nrows());
        for (i, j) in (0..moments.nrows()).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let (a, b, c) = (moments[[i, i]], moments[[j, j]], moments[[i, j]]);
            if c.abs() <= UNCORRELATED * a.sqrt() * b.sqrt() && a >= b {
                continue;
            }
            // Of the two angles that make `c` zero, this one leaves the larger variance first.
            let (sin, cos) = (0.5 * (2.0 * c).atan2(a - b)).sin_cos();
            for mut matrix in [turn.view_mut(), moments.view_mut()] {
                rotate_columns(&mut matrix, i, j, sin, cos);
            }
            rotate_columns(&mut moments.view_mut().reversed_axes(), i, j, sin, cos);
        }
        if turn == Array2::<f64>::eye(turn.nrows()) {
            return;
        }
        *along = along.dot(&turn);
        *directions = directions.dot(&turn);
    }
}

fn rotate_columns(m: &mut ndarray::ArrayViewMut2<'_, f64>, i: usize, j: usize, sin: f64, cos: f64) {
    for mut row in m.rows_mut() {
        (row[i], row[j]) = (cos * row[i] + sin * row[j], cos * row[j] - sin * row[i]);
    }
}

/// Falling extents `α` with `covariance ⪯ diag(α²)`, by Gershgorin's theorem on the correlations.
fn extents(covariance: &Array2<f64>) -> Array1<f64> {
    let deviations = covariance.diag().mapv(f64::sqrt);
    let mut extents = Array1::zeros(deviations.len());
    let mut later = 0.0;
    for i in (0..deviations.len()).rev() {
        let spread =
            deviations.iter().zip(covariance.row(i)).filter(|(deviation, _)| **deviation > 0.0);
        let row_sum: f64 = spread.map(|(deviation, entry)| entry.abs() / deviation).sum();
        later = (deviations[i] * row_sum).sqrt().max(later);
        extents[i] = later;
    }
    extents
}
