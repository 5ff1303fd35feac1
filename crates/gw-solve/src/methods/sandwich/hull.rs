//! The point of a convex hull that is nearest to a target, by Wolfe's method.
//!
//! The answer is always a true mix of the points. No bound rests on its being the nearest.

use crate::model::vector::{add_scaled, difference, dot, norm};

/// Lengths below this are rounding: the points have coordinates of at most 1.
const NEGLIGIBLE: f64 = 1e-13;
/// The method takes a few rounds for each coordinate; this only guards against a cycle.
const ROUNDS_PER_COORDINATE: usize = 20;

/// The nearest mix, as positive shares of the points with these indices. There must be a point.
pub(super) fn nearest(points: &[&[f64]], target: &[f64]) -> Vec<(f64, usize)> {
    let farthest_along = |direction: &[f64]| {
        let heights = points.iter().map(|point| dot(direction, point)).enumerate();
        heights.max_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a point")
    };
    let mut mix = vec![(1.0, farthest_along(target).0)];
    for _ in 0..ROUNDS_PER_COORDINATE * target.len() {
        let point = mean(points, &mix);
        let pull = difference(target, &point);
        let (next, height) = farthest_along(&pull);
        let gains = height - dot(&pull, &point) > NEGLIGIBLE * (1.0 + norm(&pull));
        if !gains || !admit(&mut mix, next, points, target) {
            break;
        }
    }
    mix
}

fn mean(points: &[&[f64]], mix: &[(f64, usize)]) -> Vec<f64> {
    let mut mean = vec![0.0; points[0].len()];
    mix.iter().for_each(|&(share, index)| add_scaled(&mut mean, share, points[index]));
    mean
}

/// Adds a point, and moves towards the nearest point of the affine span, dropping each point whose
/// share runs out on the way. Returns `false` if rounding allows no move.
fn admit(mix: &mut Vec<(f64, usize)>, next: usize, points: &[&[f64]], target: &[f64]) -> bool {
    mix.push((0.0, next));
    loop {
        let corners: Vec<_> = mix.iter().map(|&(_, index)| points[index]).collect();
        let Some(goal) = affine_shares(&corners, target) else {
            mix.retain(|&(share, _)| share > 0.0);
            return false;
        };
        let falling = (0..mix.len()).filter(|&k| goal[k] < 0.0);
        let limits = falling.map(|k| (mix[k].0 / (mix[k].0 - goal[k]), k));
        let blocked = limits.min_by(|a, b| a.0.total_cmp(&b.0));
        let step = blocked.map_or(1.0, |(step, _)| step);
        mix.iter_mut().zip(goal).for_each(|((share, _), goal)| *share += step * (goal - *share));
        if let Some((_, spent)) = blocked {
            mix.remove(spent);
        }
        mix.retain(|&(share, _)| share > 0.0);
        if blocked.is_none() {
            return true;
        }
    }
}

/// The shares, summing to 1, of the point nearest to the target in the corners' affine span, or
/// `None` if the corners are dependent. It is least squares by Gram-Schmidt.
fn affine_shares(corners: &[&[f64]], target: &[f64]) -> Option<Vec<f64>> {
    let edges: Vec<_> = corners[1..].iter().map(|corner| difference(corner, corners[0])).collect();
    let mut axes: Vec<Vec<f64>> = Vec::new();
    for edge in &edges {
        let mut rest = edge.clone();
        // The second pass removes what cancellation left of the first.
        for axis in axes.iter().chain(&axes) {
            let along = dot(&rest, axis);
            add_scaled(&mut rest, -along, axis);
        }
        let length = Some(norm(&rest)).filter(|&length| length > NEGLIGIBLE)?;
        axes.push(rest.iter().map(|x| x / length).collect());
    }
    let (mut rest, mut shares) = (difference(target, corners[0]), vec![0.0; corners.len()]);
    for (k, (edge, axis)) in edges.iter().zip(&axes).enumerate().rev() {
        shares[k + 1] = dot(&rest, axis) / dot(edge, axis);
        add_scaled(&mut rest, -shares[k + 1], edge);
    }
    shares[0] = 1.0 - shares.iter().sum::<f64>();
    shares.iter().all(|share| share.is_finite()).then_some(shares)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;

    /// The corners of a cube, in any order and among repeats and coplanar points, have a hull whose
    /// nearest point is the target with each coordinate clamped.
    #[test]
    fn the_nearest_point_of_a_cube_is_the_clamped_target() {
        let mut random = Pcg64Mcg::seed_from_u64(0);
        for trial in 0..200 {
            let d = 1 + trial % 5;
            let corner = |bits: usize| (0..d).map(|k| (bits >> k & 1) as f64).collect::<Vec<_>>();
            let mut points: Vec<Vec<f64>> = (0..20)
                .map(|_| (0..d).map(|_| f64::from(random.random_range(0..3)) / 2.0).collect())
                .collect();
            points.extend((0..1 << d).map(corner));
            let points: Vec<&[f64]> = points.iter().map(Vec::as_slice).collect();
            let target: Vec<f64> = (0..d).map(|_| random.random_range(-1.0..2.0)).collect();

            let mix = nearest(&points, &target);
            let clamped: Vec<f64> = target.iter().map(|x| x.clamp(0.0, 1.0)).collect();
            assert!(norm(&difference(&mean(&points, &mix), &clamped)) < 1e-9, "{target:?}");
            assert!(mix.iter().all(|&(share, _)| share > 0.0));
            assert!((mix.iter().map(|(share, _)| share).sum::<f64>() - 1.0).abs() < 1e-12);
        }
    }
}
