//! Two point clouds side by side, with colours carried from the first to the second by a plan.
//!
//! Both are seen through one rotation, never a reflection, so the picture keeps their handedness.

use nalgebra::DMatrix;
use ndarray::{Array2, ArrayView2, Axis, s};

use crate::{Chart, Colour, Series};

/// With more points than this, their labels would cover each other.
const MOST_LABELS: usize = 60;

/// A named point cloud to draw.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Cloud<'a> {
    name: &'a str,
    points: ArrayView2<'a, f64>,
    labels: &'a [String],
}

impl<'a> Cloud<'a> {
    /// A cloud with one point in each row of `points`.
    pub fn new(name: &'a str, points: ArrayView2<'a, f64>) -> Self {
        Self { name, points, labels: &[] }
    }

    /// Writes each point's label on it, if the cloud is small enough for that.
    pub fn labels(mut self, labels: &'a [String]) -> Self {
        self.labels = labels;
        self
    }
}

/// Charts of `a`, coloured by position, and of `b`, where each point has the mean colour of the
/// mass that `plan` brings to it. An entry `(i, j, mass)` joins row `i` of `a` to row `j` of `b`.
///
/// The charts come in pairs, `a` then `b`, at one scale. Clouds on a line or in the plane give
/// one pair. Others give two: from the front and from above, along the principal axes of `a`.
///
/// # Panics
///
/// If `plan` names a row that does not exist.
pub fn matching(
    a: Cloud<'_>,
    b: Cloud<'_>,
    plan: impl IntoIterator<Item = (usize, usize, f64)>,
) -> Vec<Chart> {
    let dimension = a.points.ncols().max(b.points.ncols());
    let mut seen = [a.points, b.points].map(|points| centred(points, dimension.max(3)));
    if dimension > 2 {
        let axes = principal_axes(&seen[0]);
        seen = seen.map(|points| points.dot(&axes));
    }
    let shades = shades_by_position(&seen[0]);
    let carried = carry(&shades, b.points.nrows(), plan);
    let colours = [shades.into_iter().map(Colour::oklab).collect(), carried];

    let reach = [0, 1, 2].map(|k| {
        let coordinates = seen.iter().flat_map(|points| points.column(k));
        coordinates.fold([0.0_f64; 2], |[low, high], &x| [low.min(x), high.max(x)])
    });
    let views: &[View] = if dimension > 2 { &[FRONT, ABOVE] } else { &[FRONT] };
    let mut charts = Vec::new();
    for view in views {
        for (side, (name, labels)) in
            [(a.name, a.labels), (b.name, b.labels)].into_iter().enumerate()
        {
            let chart = view.chart(name, labels, &seen[side], &colours[side]);
            // Every view includes the tallest extent, so all come out at one scale.
            let heights = views.iter().flat_map(|other| reach[other.up].map(|y| y * other.sign));
            charts.push(chart.including_x(reach[0]).including_y(heights));
        }
    }
    charts
}

/// A way to look at the clouds: the first axis points right, and axis `up` times `sign` points up.
struct View {
    caption: &'static str,
    up: usize,
    sign: f64,
    /// The axis that points at the viewer.
    depth: usize,
}

const FRONT: View = View { caption: "", up: 1, sign: 1.0, depth: 2 };
const ABOVE: View = View { caption: ", from above", up: 2, sign: -1.0, depth: 1 };

impl View {
    fn chart(
        &self,
        name: &str,
        labels: &[String],
        points: &Array2<f64>,
        colours: &[Colour],
    ) -> Chart {
        let count = points.nrows();
        let mut far_first: Vec<usize> = (0..count).collect();
        far_first.sort_by(|&i, &j| points[[i, self.depth]].total_cmp(&points[[j, self.depth]]));
        let at = |i: usize| [points[[i, 0]], self.sign * points[[i, self.up]]];
        let chart = Chart::new(format!("{name}{}", self.caption)).equal_scales().bare();
        if labels.len() == count && count <= MOST_LABELS {
            // One series for each point, so that a near dot covers a far label.
            return far_first.into_iter().fold(chart, |chart, i| {
                chart
                    .with(Series::coloured([(at(i), colours[i])]).size(11.0))
                    .with(Series::names([(at(i), labels[i].clone())]))
            });
        }
        let radius = (70.0 / (count as f64).sqrt()).clamp(1.6, 9.0);
        chart
            .with(Series::coloured(far_first.into_iter().map(|i| (at(i), colours[i]))).size(radius))
    }
}

/// `points` about their mean, padded with zeros to `dimension` columns.
fn centred(points: ArrayView2<'_, f64>, dimension: usize) -> Array2<f64> {
    let mut padded = Array2::zeros((points.nrows(), dimension));
    if let Some(mean) = points.mean_axis(Axis(0)) {
        padded.slice_mut(s![.., ..points.ncols()]).assign(&(&points - &mean));
    }
    padded
}

/// The first three columns of the rotation that puts the axes of `points` in order, longest first.
fn principal_axes(points: &Array2<f64>) -> Array2<f64> {
    let dimension = points.ncols();
    let moments = points.t().dot(points);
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

/// Oklab colours: the hue turns about the centre, and nearer points are lighter.
fn shades_by_position(points: &Array2<f64>) -> Vec<[f64; 3]> {
    let spread = [0, 1, 2].map(|k| points.column(k).pow2().mean().unwrap_or(0.0).sqrt());
    let flat = spread.map(|along| along <= 1e-6 * spread[0].max(spread[1]));
    let shade = |point: ndarray::ArrayView1<'_, f64>| {
        let [x, y, z] =
            [0, 1, 2].map(|k| if flat[k] { 0.0 } else { (point[k] / spread[k]).tanh() });
        // A line is bent into an arc, so that it runs through the hues too.
        let [x, y] = if flat[0] || flat[1] { (2.5 * (x + y)).sin_cos().into() } else { [x, y] };
        let chroma = 0.19 / x.hypot(y).max(0.8);
        [0.73 + 0.1 * z, chroma * x, chroma * y]
    };
    points.rows().into_iter().map(shade).collect()
}

/// The mean shade that reaches each of `count` points; grey where no mass does.
fn carry(
    shades: &[[f64; 3]],
    count: usize,
    plan: impl IntoIterator<Item = (usize, usize, f64)>,
) -> Vec<Colour> {
    let mut received = vec![([0.0; 3], 0.0); count];
    for (i, j, mass) in plan {
        let (sum, total) = &mut received[j];
        *sum = [0, 1, 2].map(|k| sum[k] + mass * shades[i][k]);
        *total += mass;
    }
    let mean = |(sum, total): ([f64; 3], f64)| {
        if total > 0.0 { Colour::oklab(sum.map(|part| part / total)) } else { Colour::GREY }
    };
    received.into_iter().map(mean).collect()
}
