//! Cutting a cloud into compact clusters of nearly equal weight.

use ndarray::{Array1, Array2, ArrayView1, ArrayView2};

use crate::cloud::Cloud;
use crate::groups::Group;

/// The rows of one side in at most `count` clusters, or one for each group if that is more. No
/// cluster spans two groups, and the result is listed by group.
pub(crate) fn within(
    groups: &[Group],
    side: usize,
    cloud: &Cloud,
    count: usize,
) -> Vec<Vec<Vec<usize>>> {
    let positions = cloud.positions();
    let spare = count.saturating_sub(groups.len());
    let cut = |group: &Group| {
        let mut rows = group.rows[side].clone();
        let count = match cloud.len() - groups.len() {
            extra if extra <= spare => rows.len(),
            extra => 1 + spare * (rows.len() - 1) / extra,
        };
        let mut clusters = Vec::with_capacity(count);
        split(&mut rows, count, positions.view(), cloud.weights.view(), &mut clusters);
        clusters
    };
    groups.iter().map(cut).collect()
}

/// Splits across the axis of largest variance, at the quantile that gives each half its due weight.
fn split(
    rows: &mut [usize],
    count: usize,
    positions: ArrayView2<'_, f64>,
    weights: ArrayView1<'_, f64>,
    clusters: &mut Vec<Vec<usize>>,
) {
    if count == 1 {
        clusters.push(rows.to_vec());
        return;
    }
    let mass: f64 = rows.iter().map(|&row| weights[row]).sum();
    let spread = |axis: usize| {
        let sum = |f: &dyn Fn(f64) -> f64| -> f64 {
            rows.iter().map(|&row| weights[row] * f(positions[[row, axis]])).sum()
        };
        let mean = sum(&|x| x) / mass;
        (axis, sum(&|x| (x - mean).powi(2)))
    };
    let widest = (0..positions.ncols()).map(spread).max_by(|a, b| a.1.total_cmp(&b.1));
    let axis = widest.map_or(0, |(axis, _)| axis);
    let mut keyed: Vec<(f64, usize)> =
        rows.iter().map(|&row| (positions[[row, axis]], row)).collect();
    keyed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    rows.iter_mut().zip(keyed).for_each(|(row, (_, sorted))| *row = sorted);

    let first = count / 2;
    let mut due = mass * first as f64 / count as f64;
    let below = rows.iter().take_while(|&&row| {
        due -= weights[row];
        due > -0.5 * weights[row]
    });
    let middle = below.count().clamp(first, rows.len() - (count - first));
    let (low, high) = rows.split_at_mut(middle);
    split(low, first, positions, weights, clusters);
    split(high, count - first, positions, weights, clusters);
}

/// Each cluster's weighted mean of the rows of `values`, and its weight.
pub(crate) fn means(
    clusters: &[Vec<usize>],
    values: ArrayView2<'_, f64>,
    weights: ArrayView1<'_, f64>,
) -> (Array2<f64>, Array1<f64>) {
    let masses: Array1<f64> =
        clusters.iter().map(|rows| rows.iter().map(|&row| weights[row]).sum()).collect();
    let mut means = Array2::zeros((clusters.len(), values.ncols()));
    for ((mut mean, rows), mass) in means.rows_mut().into_iter().zip(clusters).zip(&masses) {
        rows.iter().for_each(|&row| mean.scaled_add(weights[row] / mass, &values.row(row)));
    }
    (means, masses)
}
