//! Badly conditioned pairs whose distances are known by construction.

use gw_solve::ndarray::{Array2, array};
use gw_solve::{Caveat, Cost, Method, Settings, Shape, Solution, Status, distance};

fn settings(cost: Cost) -> Settings {
    let mut settings = Settings::default();
    (settings.cost, settings.time_limit, settings.max_iterations) = (cost, None, Some(3000));
    settings
}

fn solve(a: &Shape, b: &Shape, cost: Cost) -> Solution {
    distance(a, b, &settings(cost)).unwrap()
}

fn shape(points: Array2<f64>) -> Shape {
    Shape::new(points).unwrap()
}

/// A cross of this height, and one light point on its long axis.
fn cross(height: f64, far: f64, weight: f64) -> Shape {
    let points = array![[3., 0.], [-3., 0.], [0., height], [0., -height], [far, 0.]];
    shape(points).with_weights(array![1., 1., 1., 1., weight]).unwrap()
}

#[test]
fn no_shear_or_squash_changes_a_volume() {
    let points = array![[0., 0.], [3., 0.], [0., 2.], [2., 7.]];
    for k in [1e3, 1e6, 1e9, 1e12] {
        let squash = f64::log2(k).round().exp2();
        for map in [array![[1. - k, k], [-k, 1. + k]], array![[squash, 0.], [0., 1. / squash]]] {
            let found = solve(&shape(points.clone()), &shape(points.dot(&map)), Cost::Dgw);
            assert_eq!(found.lower_bound, 0.0);
            assert!(k > 1e6 || found.alignment.rmsd < 0.01, "{found:?}");
            let is_sharp = found.status == Status::Optimal && found.distance < 1e-4 * found.scale;
            assert!(is_sharp || k > 1e6 && !found.caveats.is_empty(), "{found:?}");
        }
    }
}

#[test]
fn a_far_point_of_no_account_flattens_no_axis() {
    let found = solve(&cross(1.0, 0.0, 0.0), &cross(1.0, 1e15, 1e-80), Cost::Igw);
    assert!(found.status == Status::Optimal && found.lower_bound == 0.0 && found.distance < 1e-5);
}

#[test]
fn a_light_point_is_not_made_heavier() {
    let [plain, with] = [0.0, 1e-30]
        .map(|weight| solve(&cross(1.0, 1e5, weight), &cross(1.5, 1e5, weight), Cost::Gw2));
    assert!(with.status == Status::Optimal && plain.lower_bound > 1.0);
    assert!((with.distance / plain.distance - 1.0).abs() < 1e-6, "{with:?}");
}

#[test]
fn a_cost_that_underflows_is_refused() {
    let simplex = |stretch: f64| {
        shape(Array2::from_shape_fn((7, 6), |(i, axis)| f64::from(i == axis) * stretch * 1e-28))
    };
    let mut settings = settings(Cost::Dgw);
    settings.method = Method::Local;
    let refusal = distance(&simplex(1.0), &simplex(2.0), &settings).unwrap_err();
    assert!(refusal.to_string().contains("rescale or normalize"));
}

#[test]
fn a_shared_outlier_does_not_hide_the_other_points() {
    // At best, two of five points miss by 1.
    let [a, b] = [1.0, 2.0].map(|height| shape(cross(height, 1e9, 1.0).points().to_owned()));
    let found = solve(&a, &b, Cost::Procrustes);
    assert!(found.lower_bound <= 0.4f64.sqrt() && 0.4f64.sqrt() <= found.distance);
    assert_eq!(found.caveats, [Caveat::FarPoints]);
}

#[test]
fn a_copy_is_at_no_distance_at_all() {
    let points =
        array![[0.1, 0.2, 0.3], [3.3, 0., 1.], [0., 2.7, 0.], [2., 7., -1.1], [1., 1., 1.]];
    for cost in [Cost::Cgw, Cost::Igw, Cost::Gw2, Cost::Dgw, Cost::Procrustes] {
        let found = solve(&shape(points.clone()), &shape(points.clone()), cost);
        assert_eq!((found.distance, found.status), (0.0, Status::Optimal));
    }
}

/// With one point for each label there is one plan, and against the mirror image its volume is
/// negative. Splitting points in two gives more plans, all of negative volume.
#[test]
fn the_determinant_closes_where_labels_allow_only_reflections() {
    let corners =
        array![[0., 0., 0.], [1., 1., 1.], [-1., -1., 1.], [-2., 2., -2.], [3., -3., -3.]];
    for count in [5, 8] {
        let entry =
            |(i, axis): (usize, usize)| corners[[i % 5, axis]] + 0.3 * f64::from(i == 5 + axis);
        let labels = (0..count).map(|i| (i % 5).to_string()).collect();
        let hand = shape(Array2::from_shape_fn((count, 3), entry)).with_labels(labels).unwrap();
        let mut settings = settings(Cost::Dgw);
        settings.match_labels = true;
        let found = distance(&hand, &hand.mirrored(), &settings).unwrap();
        assert_eq!(found.status, Status::Optimal);
        assert!(found.lower_bound > 1.4 * found.scale && found.ot_calls < 5000, "{found:?}");
    }
}
