//! The sieve against the certified search.

use ndarray::Array2;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::is_beyond;
use crate::collection::free_bound::FreeBound;
use crate::problem::prepared::Prepared;
use crate::{Cost, Features, Settings, Shape, distance};

#[test]
fn no_pair_is_put_beyond_its_distance_and_most_nearly_to_it() {
    let (mut random, mut cleared) = (Pcg64Mcg::seed_from_u64(1), 0);
    for case in 0..120 {
        let (dimension, match_labels) = (1 + case % 3, case % 5 == 0);
        let counts = [2 + case % 11, 2 + case % if match_labels { 11 } else { 7 }];
        let [a, b] = counts.map(|count| {
            let mut numbers =
                |width| Array2::from_shape_simple_fn((count, width), || random.random());
            let stretch = numbers(dimension).row(0).mapv(|x: f64| 3e4 * x);
            let shape = Shape::new(numbers(dimension) * stretch).unwrap();
            let shape = shape.with_features(numbers(2).mapv(f64::round)).unwrap();
            let shape =
                shape.with_labels((0..count).map(|i| (i % 2).to_string()).collect()).unwrap();
            let weights = numbers(1).column(0).mapv(|x| x * x);
            if case % 5 < 3 { shape } else { shape.with_weights(weights).unwrap() }
        });
        let settings = Settings {
            cost: Cost::Procrustes,
            allow_reflection: case % 7 == 0,
            features: [None, Some(Features::Columns), Some(Features::Label)][case / 3 % 3],
            feature_weight: (case / 3 % 3 > 0).then_some(2e7),
            match_labels,
            ..Settings::default()
        };
        let found = distance(&a, &b, &settings).unwrap().distance;
        let pair = [&a, &b].map(|shape| Prepared::new(shape, &settings).unwrap());
        let FreeBound { distance: free, floor } =
            FreeBound::of(pair.each_ref(), &settings).unwrap();
        assert!(free <= found, "case {case}");
        assert!(!is_beyond(pair.each_ref(), floor, 1.000_001 * found, &settings), "case {case}");
        cleared += usize::from(is_beyond(pair.each_ref(), floor, 0.9 * found, &settings));
    }
    assert!(cleared > 90, "{cleared}");
}
