//! Large shapes: coarse copies, and limits that act in the middle of a transport.

use std::ops::ControlFlow;
use std::time::Duration;

use gw_solve::{Cost, Interrupt, Method, Settings, Shape, Solution, Status};
use gw_solve::{distance, distance_with};
use ndarray::{Array1, Array2};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// Random points with random weights, a few of them zero, in a box with sides 1, `aspect`, …
fn shape(points: usize, dimension: usize, aspect: f64, seed: u64) -> Shape {
    let mut random = Pcg64::seed_from_u64(seed);
    let coordinate = |(_, axis)| random.random::<f64>() * aspect.powi(axis as i32);
    let shape = Shape::new(Array2::from_shape_fn((points, dimension), coordinate)).unwrap();
    let weight = || (random.random::<f64>() - 0.05).max(0.0);
    shape.with_weights(Array1::from_shape_simple_fn(points, weight)).unwrap()
}

fn settings(cost: Cost) -> Settings {
    let mut settings = Settings::default();
    (settings.cost, settings.time_limit) = (cost, None);
    settings
}

fn assert_couples(solution: &Solution, a: &Shape, b: &Shape) {
    let (mut sources, mut targets) = (a.weights().to_owned(), b.weights().to_owned());
    for flow in &solution.plan {
        sources[flow.source] -= flow.mass;
        targets[flow.target] -= flow.mass;
    }
    assert!(sources.iter().chain(&targets).map(|left| left.abs()).sum::<f64>() < 1e-11);
}

/// The `igw` cost of a plan: `‖A‖² + ‖B‖² − 2‖Σ‖²`, from the raw points.
fn igw(solution: &Solution, a: &Shape, b: &Shape) -> f64 {
    let [x, y] = [a, b].map(|shape| &shape.points() - &shape.weights().dot(&shape.points()));
    let square = |x: &Array2<f64>, y: &Array2<f64>, flows: &[(usize, usize, f64)]| {
        let entry = |(k, l)| flows.iter().map(|&(i, j, mass)| mass * x[[i, k]] * y[[j, l]]).sum();
        Array2::<f64>::from_shape_fn((x.ncols(), y.ncols()), entry).pow2().sum()
    };
    let own = |shape: &Shape| (0..shape.len()).map(|i| (i, i, shape.weights()[i])).collect();
    let plan = solution.plan.iter().map(|flow| (flow.source, flow.target, flow.mass)).collect();
    let [first, second, plan]: [Vec<_>; 3] = [own(a), own(b), plan];
    (square(&x, &x, &first) + square(&y, &y, &second) - 2.0 * square(&x, &y, &plan)).sqrt()
}

#[test]
fn coarse_bounds_hold_for_the_full_shapes() {
    for cost in [Cost::Cgw, Cost::Igw, Cost::Dgw, Cost::Gw2, Cost::Procrustes] {
        let (a, b) = (shape(90, 2, 0.8, 1), shape(70, 2, 0.5, 2));
        let mut settings = settings(cost);
        let full = distance(&a, &b, &settings).unwrap();
        assert_eq!(full.status, Status::Optimal);
        for count in [1, 2, 7, 30, 75] {
            settings.max_points = Some(count);
            let coarse = distance(&a, &b, &settings).unwrap();
            assert_couples(&coarse, &a, &b);
            assert!(coarse.lower_bound <= full.distance, "{} at {count}", coarse.cost);
            assert!(full.lower_bound <= coarse.distance, "{} at {count}", coarse.cost);
            if coarse.cost == Cost::Igw {
                assert!((igw(&coarse, &a, &b) / coarse.distance - 1.0).abs() < 1e-9);
            }
        }
    }
}

#[test]
fn coarse_copies_prove_more_than_the_free_bound() {
    // A ring and a cross with the same covariance, which is all that the free bound sees.
    let curve = |point: fn(f64) -> [f64; 2]| {
        let points: Vec<_> = (0..3000).map(|i| point((f64::from(i) + 0.5) / 3000.0)).collect();
        Shape::new(points.into()).unwrap()
    };
    let ring = curve(|t| <[f64; 2]>::from((t * std::f64::consts::TAU).sin_cos()));
    let cross = curve(|t| {
        let along = 3f64.sqrt() * (4.0 * (t % 0.5) - 1.0);
        if t < 0.5 { [along, 0.0] } else { [0.0, along] }
    });
    let mut settings = settings(Cost::Igw);
    settings.max_points = Some(128);
    let solution = distance(&ring, &cross, &settings).unwrap();
    assert_eq!(solution.status, Status::Stalled);
    assert!(solution.lower_bound > 0.8 * solution.distance, "{}", solution.lower_bound);
}

#[test]
fn coarse_copies_keep_labels_apart() {
    let labelled = |seed| {
        let shape = Shape::new(shape(120, 2, 0.6, seed).points().to_owned()).unwrap();
        shape.with_labels((0..120).map(|i| ["C", "N", "O"][i % 3].into()).collect()).unwrap()
    };
    let (a, b, mut settings) = (labelled(1), labelled(2), settings(Cost::Cgw));
    settings.match_labels = true;
    let full = distance(&a, &b, &settings).unwrap();
    settings.max_points = Some(20);
    let coarse = distance(&a, &b, &settings).unwrap();
    assert_couples(&coarse, &a, &b);
    assert!(coarse.plan.iter().all(|flow| flow.source % 3 == flow.target % 3));
    assert!(coarse.lower_bound <= full.distance && full.lower_bound <= coarse.distance);
    settings.max_points = Some(2);
    assert!(distance(&a, &b, &settings).unwrap_err().to_string().contains("3 labels"));
}

#[test]
fn a_limit_cuts_a_transport_short() {
    let (a, b) = (shape(2000, 3, 0.8, 1), shape(1500, 3, 0.6, 2));
    let (mut settings, interrupt) = (settings(Cost::Igw), Interrupt::default());
    (settings.method, settings.starts, settings.max_iterations) = (Method::Local, Some(1), Some(0));
    let finished = distance(&a, &b, &settings).unwrap();
    interrupt.raise();
    let observer = |_: &_| ControlFlow::Continue(());
    let interrupted = distance_with(&a, &b, &settings, &interrupt, observer).unwrap();
    settings.time_limit = Some(Duration::ZERO);
    let timed_out = distance(&a, &b, &settings).unwrap();

    for (solution, status) in [(interrupted, Status::Interrupted), (timed_out, Status::TimeLimit)] {
        assert_eq!((solution.status, solution.ot_calls, finished.ot_calls), (status, 1, 1));
        assert_couples(&solution, &a, &b);
        assert!((igw(&solution, &a, &b) / solution.distance - 1.0).abs() < 1e-9);
        assert!(solution.lower_bound <= finished.distance && finished.distance < solution.distance);
    }
}
