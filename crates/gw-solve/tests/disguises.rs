//! Surfaces that are large enough to be bounded without plans, in disguises that keep their distance.

use std::f64::consts::TAU;

use gw_solve::{
    CHIRALITY_TOLERANCE, Cost, Image, Initial, Settings, Shape, Solution, Status, Verdict,
};
use gw_solve::{distance, handedness};
use ndarray::{Array1, Array2, Axis, array};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// Weighted points on an ellipsoid with two lumps, whose height sets how far it is from symmetric.
fn surface(points: usize, axes: [f64; 3], lump: f64, seed: u64) -> Shape {
    let mut random = Pcg64::seed_from_u64(seed);
    let point = |i: usize| {
        let z = 1.0 - (2 * i + 1) as f64 / points as f64;
        let (sin, cos) = (0.381_966 * TAU * i as f64).sin_cos();
        let unit = [cos * (1.0 - z * z).sqrt(), sin * (1.0 - z * z).sqrt(), z];
        let near =
            |to: [f64; 3]| (6.0 * (0..3).map(|k| (unit[k] - to[k]) * to[k]).sum::<f64>()).exp();
        let radius = 1.0 + lump * (near([0.6, 0.8, 0.0]) + 0.7 * near([0.0, 0.6, 0.8]));
        [0, 1, 2].map(|k| radius * axes[k] * unit[k])
    };
    let shape = Shape::new((0..points).map(point).collect::<Vec<_>>().into()).unwrap();
    shape
        .with_weights(Array1::from_shape_simple_fn(points, || random.random_range(0.5..1.5)))
        .unwrap()
}

/// The same shape, turned, shifted and shuffled.
fn disguised(shape: &Shape, seed: u64) -> Shape {
    let mut order: Vec<usize> = (0..shape.len()).collect();
    order.shuffle(&mut Pcg64::seed_from_u64(seed));
    let turn: Array2<f64> = array![[2.0, -1.0, 2.0], [2.0, 2.0, -1.0], [-1.0, 2.0, 2.0]] / 3.0;
    let moved = Shape::new(shape.points().select(Axis(0), &order).dot(&turn) + 5.0).unwrap();
    moved.with_weights(shape.weights().select(Axis(0), &order)).unwrap()
}

fn settings(cost: Cost) -> Settings {
    let mut settings = Settings::default();
    (settings.cost, settings.time_limit, settings.rtol) = (cost, None, 0.01);
    settings
}

#[test]
fn the_intervals_of_all_disguises_overlap() {
    let (solid, thin) = ([1.0, 0.75, 0.55], [1.0, 0.4, 0.2]);
    for (cost, axes, lump) in [
        (Cost::Cgw, solid, 0.5),
        (Cost::Cgw, thin, 0.02),
        (Cost::Gw2, thin, 0.5),
        (Cost::Igw, solid, 0.02),
        (Cost::Procrustes, solid, 0.5),
    ] {
        let (a, b) = (surface(260, axes, lump, 1), surface(310, axes, 0.6 * lump, 2));
        let full = settings(cost.clone());
        let with = |change: fn(&mut Settings)| {
            let mut settings = full.clone();
            change(&mut settings);
            settings
        };
        let runs: Vec<Solution> = [
            (&a, &b, full.clone()),
            (
                &disguised(&b, 3),
                &disguised(&a, 4),
                with(|s| s.initial = Some(Initial::Alignment(Array2::eye(3)))),
            ),
            (&a, &disguised(&b, 5), with(|s| s.max_iterations = Some(30))),
            (&b, &a, with(|s| s.rtol = 0.2)),
        ]
        .map(|(a, b, settings)| distance(a, b, &settings).unwrap())
        .into();
        assert_eq!([runs[0].status, runs[1].status], [Status::Optimal; 2], "{cost}");
        let least = runs.iter().map(|run| run.distance).fold(f64::INFINITY, f64::min);
        assert!(runs.iter().all(|run| run.lower_bound <= least), "{cost}");
    }
}

#[test]
fn an_image_is_proven_closer_where_no_verdict_is() {
    let axes = [1.0, 0.75, 0.55];
    let (a, b) = (surface(260, axes, 0.9, 1), surface(310, axes, 0.6, 2));
    for (b, closer) in [(disguised(&b, 3), Image::Direct), (b.mirrored(), Image::Mirrored)] {
        let found = handedness(&a, &b, &settings(Cost::Cgw), CHIRALITY_TOLERANCE).unwrap();
        assert_eq!((found.verdict, found.closer), (Verdict::Undecided, Some(closer)));
    }
}

#[test]
fn weights_over_many_decades_do_not_stall_the_bounds() {
    let [a, b] = [(900, 0.5, 1), (1000, 0.3, 2)].map(|(points, lump, seed)| {
        let shape = surface(points, [1.0, 0.75, 0.55], lump, seed);
        let least = shape.weights().fold(f64::INFINITY, |least, &weight| least.min(weight));
        let weights = shape.weights().mapv(|weight| (weight - 0.999 * least).powi(6));
        shape.with_weights(weights).unwrap()
    });
    let mut settings = settings(Cost::Cgw);
    settings.max_iterations = Some(1500);
    assert_eq!(distance(&a, &b, &settings).unwrap().status, Status::Optimal);
}
