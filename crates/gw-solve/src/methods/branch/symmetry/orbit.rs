//! Finds the permutations of a shape's points that an isometry nearly performs.

use std::collections::HashSet;

use ndarray::{Array1, Array2, Axis};

use crate::problem::cloud::Cloud;

/// Each point's image, by rows.
pub(super) type Permutation = Vec<usize>;

/// Inner products this close count as equal, in squared radii. It only chooses what to try.
const CLOSE: f64 = 2e-3;
/// The icosahedron has this many symmetries. Only rings have more, and they close quickly anyway.
const MOST: usize = 120;
/// Above this many points the search for symmetries could take longer than it saves.
const MOST_POINTS: usize = 400;

/// The candidates that keep each point's weight and kind exactly; none if there are too many.
pub(super) fn candidates(cloud: &Cloud, kinds: &[usize]) -> Vec<Permutation> {
    if cloud.len() > MOST_POINTS {
        return Vec::new();
    }
    let points = cloud.positions();
    let norms = points.pow2().sum_axis(Axis(1));
    let close = CLOSE * norms.fold(0.0, |most: f64, norm| most.max(*norm));
    let anchors = anchors(points.clone(), close);
    // How far point `j` is from lying among some images as point `i` lies among the anchors.
    let misfit = |i: usize, j: usize, images: &[usize]| {
        let alike = cloud.weights[i] == cloud.weights[j] && kinds[i] == kinds[j];
        let own = if alike { (norms[i] - norms[j]).abs() } else { f64::INFINITY };
        let product = |a: usize, b: usize| points.row(a).dot(&points.row(b));
        let others = anchors.iter().zip(images).take_while(|_| own <= close);
        others.fold(own, |worst, (&a, &b)| worst.max((product(i, a) - product(j, b)).abs()))
    };
    let fits = |i: usize, images: &[usize]| -> Vec<(usize, f64)> {
        (0..cloud.len()).map(|j| (j, misfit(i, j, images))).filter(|fit| fit.1 <= close).collect()
    };

    let mut placings = vec![Vec::new()];
    for &anchor in &anchors {
        let extend = |images: Vec<usize>| {
            fits(anchor, &images).into_iter().map(move |(j, _)| [&images[..], &[j]].concat())
        };
        placings = placings.into_iter().flat_map(extend).take(16 * MOST).collect();
    }
    let complete = |images: &Vec<usize>| {
        let nearest = |i| fits(i, images).into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
        let all: Permutation =
            (0..cloud.len()).map(|i| Some(nearest(i)?.0)).collect::<Option<_>>()?;
        (all.iter().collect::<HashSet<_>>().len() == all.len()).then_some(all)
    };
    let moved = placings.iter().filter(|&images| *images != anchors);
    let found: Vec<_> = moved.filter_map(complete).take(MOST).collect();
    if found.len() < MOST { found } else { Vec::new() }
}

/// Points whose images fix an isometry: each lies farthest from the span of those before it.
fn anchors(mut rest: Array2<f64>, close: f64) -> Vec<usize> {
    let mut anchors = Vec::new();
    for _ in 0..rest.ncols() {
        let norms = rest.pow2().sum_axis(Axis(1));
        let farthest = (0..norms.len()).fold(0, |a, b| if norms[b] > norms[a] { b } else { a });
        if norms[farthest] > close {
            let axis: Array1<f64> = &rest.row(farthest) / norms[farthest].sqrt();
            rest -= &(rest.dot(&axis).insert_axis(Axis(1)) * &axis);
            anchors.push(farthest);
        }
    }
    anchors
}

/// Whether the permutations and the identity form a group.
pub(super) fn is_group(permutations: &[&Permutation]) -> bool {
    let known: HashSet<_> = permutations.iter().copied().collect();
    let closed = |p: &Permutation, q: &Permutation| {
        let product: Permutation = q.iter().map(|&i| p[i]).collect();
        known.contains(&product) || product.iter().enumerate().all(|(i, &j)| i == j)
    };
    permutations.iter().all(|p| permutations.iter().all(|q| closed(p, q)))
}
