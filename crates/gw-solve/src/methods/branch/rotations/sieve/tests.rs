//! The sieve against plans that the local search finds.

use gw_forms::linalg;
use nalgebra::Matrix3;
use ndarray::Array2;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::cells_above;
use crate::problem::Problem;
use crate::problem::prepared::Prepared;
use crate::{Cost, Features, Method, Settings, Shape, distance};

fn shape(random: &mut Pcg64Mcg, count: usize, dimension: usize, weighted: bool) -> Shape {
    let mut numbers = |width| Array2::from_shape_simple_fn((count, width), || random.random());
    let stretch = numbers(dimension).row(0).mapv(|x: f64| 3e4 * x);
    let shape = Shape::new(numbers(dimension) * stretch).unwrap();
    let shape = shape.with_features(numbers(2).mapv(f64::round)).unwrap();
    let shape = shape.with_labels((0..count).map(|i| (i % 2).to_string()).collect()).unwrap();
    if weighted { shape.with_weights(numbers(1).column(0).pow2()).unwrap() } else { shape }
}

#[test]
fn a_plan_above_the_target_keeps_its_cell_and_a_target_a_little_higher_keeps_none() {
    let (mut random, mut cleared) = (Pcg64Mcg::seed_from_u64(1), 0);
    for case in 0..300 {
        let (d, match_labels) = (1 + case % 3, case % 5 == 0);
        let counts = [2 + case % 19, 2 + case % if match_labels { 19 } else { 7 }];
        let [a, b] = counts.map(|count| shape(&mut random, count, d, case % 5 > 2));
        let features = [None, Some(Features::Columns), Some(Features::Label)][case / 3 % 3];
        let settings = Settings {
            cost: Cost::Procrustes,
            method: Method::Local,
            allow_reflection: case % 7 == 0,
            features,
            feature_weight: features.map(|_| 2e7),
            match_labels,
            ..Settings::default()
        };
        let found = distance(&a, &b, &settings).unwrap();
        let pair = [&a, &b].map(|shape| Prepared::new(shape, &settings).unwrap());
        let problem = Problem::new(pair.each_ref(), &settings).unwrap();
        let point = problem.point_of(&found.plan);
        let [x, y] = problem.clouds.each_ref().map(|cloud| cloud.axes.extents());
        let sigma = Array2::from_shape_fn((d, d), |(i, j)| x[i] * y[j] * point[i * d + j]);
        let (value, reflect) = (problem.objective.value(&point), settings.allow_reflection);
        let mut best = Matrix3::identity();
        linalg::best_isometry(sigma.view(), reflect)
            .indexed_iter()
            .for_each(|(at, &x)| best[at] = x);

        let mut kept = cells_above(&problem, reflect, value - 1e-9 * problem.size);
        assert!(kept.any(|cell| cell.holds(&best)), "case {case}");
        let higher = value + 0.1 * found.squared_distance;
        cleared += usize::from(cells_above(&problem, reflect, higher).next().is_none());
    }
    assert!(cleared > 200, "{cleared}");
}
