//! Two point clouds side by side, with colours carried from the first to the second by a plan.

use ndarray::{Array1, Array2};

use crate::chart::Chart;
use crate::cloud::{Cloud, Pose, carried_colours};
use crate::colour::Colour;
use crate::series::Series;

/// Charts of `a`, coloured by position, and of `b`, where each point has the mean colour of the
/// mass that `plan` brings to it. An entry `(i, j, mass)` joins row `i` of `a` to row `j` of `b`.
/// Points that the plan leaves out are grey.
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
    let pose = Pose::of(a.points, dimension);
    let plan: Vec<_> = plan.into_iter().collect();
    let mut seen = [pose.show(a.points), pose.show(b.points)];
    let shift = mean_step(&seen, &plan);
    seen[1] -= &shift;
    let colours = carried_colours(&seen[0], b.len(), plan);

    let reach = [0, 1, 2].map(|k| {
        let coordinates = seen.iter().flat_map(|points| points.column(k));
        coordinates.fold([0.0_f64; 2], |[low, high], &x| [low.min(x), high.max(x)])
    });
    let views: &[View] = if dimension > 2 { &[FRONT, ABOVE] } else { &[FRONT] };
    let mut charts = Vec::new();
    for view in views {
        for chart in [view.chart(a, &seen[0], &colours[0]), view.chart(b, &seen[1], &colours[1])] {
            // Every view includes the tallest extent, so all come out at one scale.
            let heights = views.iter().flat_map(|other| reach[other.up].map(|y| y * other.sign));
            charts.push(chart.including_x(reach[0]).including_y(heights));
        }
    }
    charts
}

/// How far the matched part of the second cloud lies from that of the first.
fn mean_step([a, b]: &[Array2<f64>; 2], plan: &[(usize, usize, f64)]) -> Array1<f64> {
    let total: f64 = plan.iter().map(|&(_, _, mass)| mass).sum();
    let flows = plan.iter().filter(|&&(_, _, mass)| mass > 0.0);
    flows
        .fold(Array1::zeros(3), |sum, &(i, j, mass)| sum + (&b.row(j) - &a.row(i)) * (mass / total))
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
    fn chart(&self, cloud: Cloud<'_>, points: &Array2<f64>, colours: &[Colour]) -> Chart {
        let (Cloud { name, labels, .. }, count) = (cloud, cloud.len());
        let mut far_first: Vec<usize> = (0..count).collect();
        far_first.sort_by(|&i, &j| points[[i, self.depth]].total_cmp(&points[[j, self.depth]]));
        let at = |i: usize| [points[[i, 0]], self.sign * points[[i, self.up]]];
        let chart = Chart::new(format!("{name}{}", self.caption)).equal_scales().bare();
        if cloud.shows_labels() {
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
