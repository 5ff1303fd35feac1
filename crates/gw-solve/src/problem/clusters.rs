//! Cutting a cloud into compact clusters of nearly equal weight.

use ndarray::{Array1, Array2, ArrayView1, ArrayView2};

use crate::model::limits::Limits;
use crate::problem::cloud::Cloud;
use crate::problem::groups::Group;

/// Rows looked at to choose the axis of a split.
const SAMPLE: usize = 128;

/// A row, with its coordinate along the axis of the current split.
#[derive(Clone, Copy)]
struct Member {
    row: usize,
    weight: f64,
    key: f64,
}

/// The rows of one side in at most `count` clusters, or one for each group if that is more. No
/// cluster spans two groups, and the result is listed by group. Once a limit is reached, the
/// remaining cuts are arbitrary.
pub(crate) fn within(
    groups: &[Group],
    side: usize,
    cloud: &Cloud,
    count: usize,
    limits: &Limits,
) -> Vec<Vec<Vec<usize>>> {
    let positions = cloud.positions();
    let spare = count.saturating_sub(groups.len());
    let cut = |group: &Group| {
        let rows = &group.rows[side];
        let count = match cloud.len() - groups.len() {
            extra if extra <= spare => rows.len(),
            extra => 1 + spare * (rows.len() - 1) / extra,
        };
        of(rows, positions.view(), cloud.weights.view(), count, limits)
    };
    groups.iter().map(cut).collect()
}

/// These rows in `count` clusters, which is at least 1 and at most their number.
pub(crate) fn of(
    rows: &[usize],
    positions: ArrayView2<'_, f64>,
    weights: ArrayView1<'_, f64>,
    count: usize,
    limits: &Limits,
) -> Vec<Vec<usize>> {
    let member = |&row: &usize| Member { row, weight: weights[row], key: 0.0 };
    let mut members: Vec<Member> = rows.iter().map(member).collect();
    let mut clusters = Vec::with_capacity(count);
    split(&mut members, count, positions, limits, &mut clusters);
    clusters
}

/// Splits across the axis of largest variance, at the quantile that gives each half its due weight.
fn split(
    members: &mut [Member],
    count: usize,
    positions: ArrayView2<'_, f64>,
    limits: &Limits,
    clusters: &mut Vec<Vec<usize>>,
) {
    if count == 1 {
        clusters.push(members.iter().map(|member| member.row).collect());
        return;
    }
    let first = count / 2;
    let mut middle = members.len() * first / count;
    if members.len() <= SAMPLE || limits.reached().is_none() {
        let axis = widest_axis(members, positions);
        members.iter_mut().for_each(|member| member.key = positions[[member.row, axis]]);
        let below = quantile(members, first as f64 / count as f64);
        middle = below.clamp(first, members.len() - (count - first));
        if middle != below {
            partition(members, middle);
        }
    }
    let (low, high) = members.split_at_mut(middle);
    split(low, first, positions, limits, clusters);
    split(high, count - first, positions, limits, clusters);
}

fn widest_axis(members: &[Member], positions: ArrayView2<'_, f64>) -> usize {
    let sample = || members.iter().step_by(members.len().div_ceil(SAMPLE));
    let mass: f64 = sample().map(|member| member.weight).sum();
    let spread = |axis: usize| {
        let terms = || sample().map(|member| (member.weight, positions[[member.row, axis]]));
        let mean = terms().map(|(weight, x)| weight * x).sum::<f64>() / mass;
        (axis, terms().map(|(weight, x)| weight * (x - mean).powi(2)).sum::<f64>())
    };
    let widest = (0..positions.ncols()).map(spread).max_by(|a, b| a.1.total_cmp(&b.1));
    widest.map_or(0, |(axis, _)| axis)
}

/// Puts first the lowest members that hold most nearly this share of the weight, and counts them.
fn quantile(members: &mut [Member], share: f64) -> usize {
    let weight = |members: &[Member]| members.iter().map(|member| member.weight).sum::<f64>();
    let (mut due, mut low, mut high) = (share * weight(members), 0, members.len());
    while high - low > 1 {
        let middle = (low + high) / 2;
        partition(&mut members[low..high], middle - low);
        let below = weight(&members[low..middle]);
        if below <= due { (low, due) = (middle, due - below) } else { high = middle }
    }
    low + usize::from(due > 0.5 * members[low].weight)
}

/// Puts the `count` lowest members first.
fn partition(members: &mut [Member], count: usize) {
    members.select_nth_unstable_by(count, |a, b| a.key.total_cmp(&b.key));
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
    for (cluster, rows) in clusters.iter().enumerate() {
        for &row in rows {
            let share = weights[row] / masses[cluster];
            (0..values.ncols()).for_each(|k| means[[cluster, k]] += share * values[[row, k]]);
        }
    }
    (means, masses)
}
