//! A shape to draw, and the one pose and palette in which every picture shows it.
//!
//! The pose is reached by a rotation, never a reflection, so a picture keeps the handedness.

use nalgebra::DMatrix;
use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis, s};

use crate::colour::Colour;

/// With more points than this, their labels would cover each other.
const MOST_LABELS: usize = 60;

/// A named point cloud to draw.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Cloud<'a> {
    pub(crate) name: &'a str,
    pub(crate) points: ArrayView2<'a, f64>,
    pub(crate) labels: &'a [String],
    pub(crate) names: &'a [String],
    pub(crate) bonds: &'a [[usize; 2]],
    pub(crate) faces: &'a [[usize; 3]],
}

impl<'a> Cloud<'a> {
    /// A cloud with one point in each row of `points`.
    pub fn new(name: &'a str, points: ArrayView2<'a, f64>) -> Self {
        Self { name, points, labels: &[], names: &[], bonds: &[], faces: &[] }
    }

    /// Writes each point's label on it, if the cloud is small enough for that.
    pub fn labels(self, labels: &'a [String]) -> Self {
        Self { labels, ..self }
    }

    /// What a [`Page`](crate::Page) calls each point under the pointer, instead of its label.
    pub fn names(self, names: &'a [String]) -> Self {
        Self { names, ..self }
    }

    /// Pairs of points that a [`Page`](crate::Page) joins by a line.
    pub fn bonds(self, bonds: &'a [[usize; 2]]) -> Self {
        Self { bonds, ..self }
    }

    /// Triangles of points, which a [`Page`](crate::Page) draws as a surface.
    pub fn faces(self, faces: &'a [[usize; 3]]) -> Self {
        Self { faces, ..self }
    }

    pub(crate) fn len(&self) -> usize {
        self.points.nrows()
    }

    /// Whether there is a label for each point, and room to write them.
    pub(crate) fn shows_labels(&self) -> bool {
        self.labels.len() == self.len() && self.len() <= MOST_LABELS
    }
}

/// The motion that shows a cloud about its centre: as it is on a line or in the plane, and else
/// along its three longest principal axes.
pub(crate) struct Pose {
    centre: Array1<f64>,
    /// Three columns.
    axes: Array2<f64>,
}

impl Pose {
    /// The pose of `points` in a space of `dimension`, which is at least their own.
    pub(crate) fn of(points: ArrayView2<'_, f64>, dimension: usize) -> Self {
        let points = padded(points, dimension.max(3));
        let centre = points.mean_axis(Axis(0)).unwrap_or_else(|| Array1::zeros(points.ncols()));
        let axes = if dimension > 2 { principal_axes(&points - &centre) } else { Array2::eye(3) };
        Self { centre, axes }
    }

    /// The points as they are seen: to the right, up, and toward the viewer.
    pub(crate) fn show(&self, points: ArrayView2<'_, f64>) -> Array2<f64> {
        (padded(points, self.centre.len()) - &self.centre).dot(&self.axes)
    }
}

fn padded(points: ArrayView2<'_, f64>, dimension: usize) -> Array2<f64> {
    let mut padded = Array2::zeros((points.nrows(), dimension));
    padded.slice_mut(s![.., ..points.ncols()]).assign(&points);
    padded
}

/// The first three columns of the rotation that puts the axes of `points` in order, longest first.
fn principal_axes(points: Array2<f64>) -> Array2<f64> {
    let dimension = points.ncols();
    let moments = points.t().dot(&points);
    let moments = DMatrix::from_fn(dimension, dimension, |i, j| moments[[i, j]]);
    let Some(eigen) = moments.try_symmetric_eigen(f64::EPSILON, 10_000) else {
        return Array2::eye(dimension).slice_move(s![.., ..3]);
    };
    let mut order: Vec<usize> = (0..dimension).collect();
    order.sort_by(|&i, &j| eigen.eigenvalues[j].total_cmp(&eigen.eigenvalues[i]));
    let mut axes = eigen.eigenvectors.select_columns(&order);
    if axes.determinant() < 0.0 {
        axes.column_mut(2).neg_mut();
    }
    Array2::from_shape_fn((dimension, 3), |index| axes[index])
}

/// Oklab colours for points as they are seen: the hue turns about the centre, and nearer points are
/// lighter.
pub(crate) fn shades_by_position(points: &Array2<f64>) -> Vec<[f64; 3]> {
    let spread = [0, 1, 2].map(|k| points.column(k).pow2().mean().unwrap_or(0.0).sqrt());
    let flat = spread.map(|along| along <= 1e-6 * spread[0].max(spread[1]));
    let shade = |point: ArrayView1<'_, f64>| {
        let [x, y, z] =
            [0, 1, 2].map(|k| if flat[k] { 0.0 } else { (point[k] / spread[k]).tanh() });
        // A line is bent into an arc, so that it runs through the hues too.
        let [x, y] = if flat[0] || flat[1] { (2.5 * (x + y)).sin_cos().into() } else { [x, y] };
        let chroma = 0.19 / x.hypot(y).max(0.8);
        [0.73 + 0.1 * z, chroma * x, chroma * y]
    };
    points.rows().into_iter().map(shade).collect()
}

/// The colours of both clouds. The first is `seen` and coloured by position, and each of the
/// `count` points of the second has the mean colour of the mass that reaches it. A point that the
/// plan leaves out is grey.
pub(crate) fn carried_colours(
    seen: &Array2<f64>,
    count: usize,
    plan: impl IntoIterator<Item = (usize, usize, f64)>,
) -> [Vec<Colour>; 2] {
    let shades = shades_by_position(seen);
    let mut sums = [seen.nrows(), count].map(|count| vec![([0.0; 3], 0.0); count]);
    for (i, j, mass) in plan {
        for (side, point) in [i, j].into_iter().enumerate() {
            let (sum, total) = &mut sums[side][point];
            *sum = [0, 1, 2].map(|k| sum[k] + mass * shades[i][k]);
            *total += mass;
        }
    }
    let mean = |(sum, total): ([f64; 3], f64)| {
        if total > 0.0 { Colour::oklab(sum.map(|part| part / total)) } else { Colour::GREY }
    };
    sums.map(|sums| sums.into_iter().map(mean).collect())
}
