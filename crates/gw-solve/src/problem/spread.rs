//! A smaller cloud whose plans reach at least as far as the given one's, in every direction.
//!
//! Each point's mass is spread over the corners of its simplex in a grid, so that their mean is the
//! point. Any plan then gives a plan of the corners with the same `K` and `z`.

use std::collections::HashMap;

use ndarray::Array2;

use crate::problem::cloud::Cloud;

/// The most columns that a cloud may have.
pub(crate) const COLUMNS: usize = 4;

/// Spreads a cloud over a grid with this width along each column.
pub(crate) fn spread(cloud: &Cloud, widths: &[f64]) -> Cloud {
    let columns = widths.len();
    let (mut rows, mut features, mut weights) = (HashMap::new(), Vec::new(), Vec::new());
    for (point, weight) in cloud.features.rows().into_iter().zip(&cloud.weights) {
        let (mut corner, mut rests) = ([0.0; COLUMNS], [(0.0, 0); COLUMNS + 1]);
        for k in 0..columns {
            let place = point[k] / widths[k];
            // Adding zero gives both zeros the same bits.
            corner[k] = place.floor() + 0.0;
            rests[k] = (place - corner[k], k);
        }
        // The simplex runs from the lowest corner along the axes, that of the largest rest first.
        rests[..columns].sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut left = 1.0;
        for &(rest, axis) in &rests[..=columns] {
            if left > rest {
                let row = *rows.entry(corner.map(f64::to_bits)).or_insert_with(|| {
                    features.extend((0..columns).map(|k| corner[k] * widths[k]));
                    weights.push(0.0);
                    weights.len() - 1
                });
                weights[row] += weight * (left - rest);
            }
            (left, corner[axis]) = (rest, corner[axis] + 1.0);
        }
    }
    let features = Array2::from_shape_vec((weights.len(), columns), features);
    Cloud {
        indices: (0..weights.len()).collect(),
        weights: weights.into(),
        features: features.expect("a whole row for each corner"),
        axes: cloud.axes.clone(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::settings::Cost;
    use crate::tests::random::Random;
    use crate::tests::settings;

    #[test]
    fn means_are_kept_and_convex_functions_rise() {
        for seed in 0..60 {
            let random = &mut Random::new(seed);
            let problem = random.problem(&settings(Cost::Gw2), 1 + seed as usize % 3);
            let (cloud, columns) = (&problem.clouds[0], problem.clouds[0].features.ncols());
            let widths = Vec::from_iter((0..columns).map(|_| random.between(0.01, 1.0)));
            let copy = spread(cloud, &widths);
            assert!((copy.weights.sum() - 1.0).abs() < 1e-14);
            for _ in 0..20 {
                let (slope, shift) = (random.matrix(columns, 1), random.between(-2.0, 2.0));
                let [before, after] = [cloud, &copy].map(|cloud| {
                    let heights = &cloud.features.dot(&slope).column(0) + shift;
                    [cloud.weights.dot(&heights), cloud.weights.dot(&heights.abs())]
                });
                assert!((after[0] - before[0]).abs() < 1e-13 && after[1] > before[1] - 1e-13);
            }
        }
    }
}
