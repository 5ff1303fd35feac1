//! Degenerate shapes finish like any other, and impossible requests are refused by name.

use ndarray::{Array2, array};

use super::random::Random;
use super::reference::Reference;
use super::settings;
use crate::model::settings::{Cost, Settings};
use crate::model::shape::Shape;
use crate::model::solution::Status;
use crate::solve::distance;

fn ring(count: usize) -> Array2<f64> {
    Array2::from_shape_fn((count, 3), |(i, axis)| {
        let angle = std::f64::consts::TAU * i as f64 / count as f64;
        [angle.cos(), angle.sin(), 0.0][axis]
    })
}

#[test]
fn points_lines_rings_and_near_copies_close() {
    let random = &mut Random::new(0);
    let solid = random.points(12, &[1.0, 0.6, 0.3]);
    let shapes = [
        array![[1.0, 2.0, 3.0]],
        Array2::ones((3, 3)),
        random.points(12, &[1.0, 0.0, 0.0]),
        random.points(12, &[1.0, 0.5, 0.0]),
        ring(4),
        &solid + random.matrix(12, 3) * 1e-6,
        &solid + 1e6,
        solid,
    ]
    .map(|points| Shape::new(points).unwrap());
    for cost in [Cost::Cgw, Cost::Gw2, Cost::Dgw, Cost::Procrustes] {
        let settings = Settings { max_iterations: Some(5000), rtol: 1e-2, ..settings(cost) };
        for (i, j) in (0..shapes.len()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let found = distance(&shapes[i], &shapes[j], &settings).unwrap();
            assert_eq!(found.status, Status::Optimal, "shapes {i} and {j}: {found:?}");
            assert!(found.alignment.matrix.iter().all(|entry| entry.is_finite()));
        }
    }
}

/// Here the boxes close in on a point just outside `P`, which only a facet's own direction removes.
#[test]
fn a_point_close_to_a_facet_is_cut_off() {
    let x = [0., -5., 0., -4., 1., 4., -11., -1.];
    let y = [1., -2., 5., 2., -4., -5., -5., -5.];
    let z = [-1., -3., -1., 1., 0., -1., -6., 1.];
    let shape = Shape::new(ndarray::arr2(&[x, y, z]).reversed_axes()).unwrap();
    let settings = Settings { t: Some(0.05), max_iterations: Some(100), ..settings(Cost::Cgw) };
    let found = distance(&shape, &shape.mirrored(), &settings).unwrap();
    assert!(found.status == Status::Optimal && found.ot_calls < 30_000, "{found:?}");
}

/// Such weights make `P` lopsided: from many rotations, few mixes look like a positive stretch.
#[test]
fn the_determinant_closes_under_very_unequal_weights() {
    let points = array![[4., 20., 0.], [6., 10., 3.], [7., -2., -18.], [9., 6., -7.]];
    let shape = Shape::new(points).unwrap();
    let b = shape.mirrored().with_weights(array![2., 380., 24., 21.]).unwrap();
    let a = shape.with_weights(array![400., 8000., 100., 1.]).unwrap();
    let settings = Settings { max_iterations: Some(40), ..settings(Cost::Dgw) };
    let found = distance(&a, &b, &settings).unwrap();
    assert!(found.status == Status::Optimal && found.ot_calls < 50_000, "{found:?}");
}

#[test]
fn other_dimensions_keep_true_bounds() {
    let random = &mut Random::new(1);
    let extents = [1.0, 0.7, 0.4, 0.2, 0.1, 0.1, 0.1];
    let costs = [Cost::Igw, Cost::Gw2, Cost::Cgw, Cost::Dgw, Cost::Procrustes];
    for ([p, q], costs) in
        [([2, 3], &costs[..2]), ([4, 1], &costs[..2]), ([4, 4], &costs), ([7, 7], &costs)]
    {
        let (a, b) = (random.shape(6, &extents[..p]), random.shape(6, &extents[..q]));
        for cost in costs {
            let settings = Settings {
                max_iterations: Some(8),
                memory_limit: 1 << 24,
                ..settings(cost.clone())
            };
            let (found, reference) =
                (distance(&a, &b, &settings).unwrap(), Reference::new(&a, &b, &settings));
            reference.check_plan(&found);
            assert!(
                found.lower_bound.powi(2)
                    <= reference.least_cost(6, Some(random)) + reference.slack
            );
            assert!(found.status != Status::Stalled, "{cost} in {p} dimensions");
        }
    }
}

#[test]
fn a_point_of_no_weight_changes_nothing_and_keeps_its_index() {
    let random = &mut Random::new(2);
    let (a, b) = (random.points(6, &[1.0, 0.5]), random.shape(5, &[1.0, 0.5]));
    let with = Shape::new(a.clone()).unwrap().with_weights(array![0., 1., 1., 1., 1., 1.]).unwrap();
    let without = Shape::new(a.slice(ndarray::s![1.., ..]).to_owned()).unwrap();
    let [with, without] = [with, without].map(|a| distance(&a, &b, &settings(Cost::Cgw)).unwrap());
    assert!((with.distance - without.distance).abs() < 1e-12);
    assert_eq!(with.plan.iter().map(|flow| flow.source).collect::<Vec<_>>(), [1, 2, 3, 4, 5]);
}

#[test]
fn matched_labels_keep_mass_among_themselves() {
    let random = &mut Random::new(3);
    let labelled =
        |shape: Shape, labels: &str| shape.with_labels(labels.chars().map(String::from).collect());
    let shape = random.shape(6, &[1.0, 0.7, 0.5]);
    let [a, b, c] =
        ["CCCNNO", "ONNCCC", "CCCCNO"].map(|labels| labelled(shape.clone(), labels).unwrap());
    let settings = Settings { match_labels: true, ..settings(Cost::Cgw) };
    let found = distance(&a, &b, &settings).unwrap();
    assert!(found.status == Status::Optimal && found.lower_bound > 0.0);
    assert!(
        found.plan.iter().all(|f| a.labels().unwrap()[f.source] == b.labels().unwrap()[f.target])
    );
    assert!(distance(&a, &c, &settings).unwrap_err().to_string().contains('N'));
}

#[test]
fn impossible_requests_are_refused() {
    let random = &mut Random::new(4);
    let (flat, solid) = (random.shape(4, &[1.0; 2]), random.shape(4, &[1.0; 3]));
    let huge = Shape::new(&solid.points() * 1e100).unwrap();
    for (a, settings, fault) in [
        (&flat, settings(Cost::Cgw), "2 and 3 dimensions"),
        (&huge, settings(Cost::Igw), "out of the range"),
        (&solid, Settings { t: Some(0.5), ..settings(Cost::Igw) }, "applies only to the cost cgw"),
        (&solid, Settings { t: Some(1.0), ..settings(Cost::Cgw) }, "between 0 and 1"),
        (&solid, Settings { rtol: f64::NAN, ..settings(Cost::Cgw) }, "rtol"),
    ] {
        let message = distance(a, &solid, &settings).unwrap_err().to_string();
        assert!(message.contains(fault), "{message}");
    }
    assert!(Shape::new(array![[0.0, f64::NAN]]).is_err());
    assert!(solid.with_weights(array![1.0, -1.0, 1.0, 1.0]).is_err());
}

/// Along a thin axis a vertex can lie well outside the ball, and yet the ball's cut be too shallow.
#[test]
fn thin_outlines_and_their_near_copies_close() {
    let squares = (0..2).map(|axis| (vec![axis, axis], 1.0));
    let form =
        Cost::Form(gw_forms::Family::new(2, vec![gw_forms::Form::new(1.0, squares)]).unwrap());
    for seed in 0..24 {
        let random = &mut Random::new(seed);
        let extents = [1.0, random.pick(&[0.3, 0.1, 0.03])];
        let points = random.points(70, &extents);
        let shaken = &points + random.matrix(70, 2) * random.pick(&[1e-2, 1e-3, 1e-4]);
        let [a, b] = [points, shaken].map(|points| Shape::new(points).unwrap());
        for cost in [Cost::Igw, Cost::Gw2, Cost::Cgw, form.clone()] {
            let settings = Settings { max_iterations: Some(200), ..settings(cost) };
            let found = distance(&a, &b, &settings).unwrap();
            assert_eq!(found.status, Status::Optimal, "seed {seed}: {}", found.cost);
        }
    }
}
