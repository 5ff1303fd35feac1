//! Partial matching against a search of all matchings, and each bound against random cases.

use std::ops::ControlFlow;

use gw_forms::linalg;
use nalgebra::Matrix3;
use ndarray::{Array1, Array2, Axis, array, s};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::pair::Pair;
use super::pose::{Point, Pose};
use super::region::{Region, Spread};
use super::transport::{Request, Transport};
use crate::{
    Cost, Features, Interrupt, Method, Settings, Shape, Solution, Status, distance, distance_with,
};

fn partial(share: f64) -> Settings {
    Settings { cost: Cost::Procrustes, partial: Some(share), ..Settings::default() }
}

fn numbers(random: &mut Pcg64Mcg, rows: usize, columns: usize) -> Array2<f64> {
    Array2::from_shape_simple_fn((rows, columns), || random.random_range(-1.0..1.0))
}

/// A shape with two labels and two features. Its masses, if any, are whole numbers.
fn shape(random: &mut Pcg64Mcg, count: usize, dimension: usize, weighted: bool) -> Shape {
    let labels = (0..count).map(|_| ["C", "N"][random.random_range(0..2)].to_owned()).collect();
    let mass = |i| if weighted && i > 0 { random.random_range(0..3).into() } else { 1.0 };
    let masses = (0..count).map(mass).collect();
    let shape = Shape::new(numbers(random, count, dimension) + 3.0).unwrap();
    let shape = shape.with_weights(masses).unwrap().with_labels(labels).unwrap();
    shape.with_features(numbers(random, count, 2)).unwrap()
}

/// The cost of a plan at its best pose, from the definition.
fn cost_of(shapes: [&Shape; 2], plan: &[(usize, usize, f64)], settings: &Settings) -> f64 {
    let masses: Array1<f64> = plan.iter().map(|flow| flow.2).collect();
    let rows: [Vec<_>; 2] = plan.iter().map(|flow| (flow.0, flow.1)).collect::<(_, _)>().into();
    let [x, y] = [0, 1].map(|side| shapes[side].points().select(Axis(0), &rows[side]));
    let [x, y] = [x, y].map(|points| &points - &masses.dot(&points));
    let turn = linalg::best_isometry((&x.t() * &masses).dot(&y).view(), settings.allow_reflection);
    let mean_square = |gaps: Array2<f64>| masses.dot(&gaps.mapv(|gap| gap * gap)).sum();
    let fused = settings.feature_weight.map_or(0.0, |weight| {
        let [f, g] = [0, 1].map(|s| shapes[s].features().unwrap().select(Axis(0), &rows[s]));
        weight * mean_square(f - g)
    });
    mean_square(x - y.dot(&turn.t())) + fused
}

/// The least cost over all ways to pair up `count` units of mass; infinite if there is none.
fn enumerate(shapes: [&Shape; 2], count: usize, settings: &Settings) -> f64 {
    let spare = shapes.map(|shape| (0..shape.len()).map(|i| shape.mass_of(i)).collect::<Vec<_>>());
    let (width, mut least) = (shapes[1].len(), f64::INFINITY);
    let mut stack = vec![(Vec::new(), spare, 0)];
    while let Some((plan, spare, first)) = stack.pop() {
        if plan.len() == count {
            least = least.min(cost_of(shapes, &plan, settings));
            continue;
        }
        for (i, j) in (first..shapes[0].len() * width).map(|at| (at / width, at % width)) {
            let alike = shapes[0].labels().unwrap()[i] == shapes[1].labels().unwrap()[j];
            if spare[0][i] > 0.0 && spare[1][j] > 0.0 && (alike || !settings.match_labels) {
                let (mut plan, mut spare) = (plan.clone(), spare.clone());
                plan.push((i, j, 1.0 / count as f64));
                (spare[0][i], spare[1][j]) = (spare[0][i] - 1.0, spare[1][j] - 1.0);
                stack.push((plan, spare, i * width + j));
            }
        }
    }
    least
}

/// Checks that the plan matches the share, overdraws no point, keeps labels, and costs what is said.
fn check_plan(shapes: [&Shape; 2], solution: &Solution, settings: &Settings) {
    let matched = settings.partial.unwrap() * shapes[0].mass().min(shapes[1].mass());
    let plan: Vec<_> = solution.plan.iter().map(|f| (f.source, f.target, f.mass)).collect();
    let mut given = shapes.map(|shape| vec![0.0; shape.len()]);
    for &(i, j, mass) in &plan {
        (given[0][i], given[1][j]) = (given[0][i] + mass, given[1][j] + mass);
        assert!(mass > 0.0);
        assert!(
            !settings.match_labels
                || shapes[0].labels().unwrap()[i] == shapes[1].labels().unwrap()[j]
        );
    }
    for (shape, given) in shapes.iter().zip(given) {
        assert!((given.iter().sum::<f64>() - 1.0).abs() < 1e-10);
        assert!(
            given.iter().enumerate().all(|(i, g)| g * matched <= shape.mass_of(i) * (1.0 + 1e-9))
        );
    }
    assert!((cost_of(shapes, &plan, settings) - solution.squared_distance).abs() < 1e-10);
}

#[test]
fn small_problems_equal_a_search_of_all_matchings() {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    for case in 0..72 {
        let (dimension, weighted) = (1 + case % 3, case % 4 == 0);
        let [a, b] = [4 + case % 2, 5].map(|count| shape(&mut random, count, dimension, weighted));
        let lighter = a.mass().min(b.mass());
        let count = (lighter as usize - case / 3 % 2).clamp(1, 4);
        let mut settings = partial(count as f64 / lighter);
        settings.allow_reflection = random.random_bool(0.3);
        settings.match_labels = random.random_bool(0.3) && a.mass() != b.mass();
        if random.random_bool(0.5) {
            (settings.features, settings.feature_weight) = (Some(Features::Columns), Some(0.3));
        }
        let shapes = if case % 5 < 2 { [&b, &a] } else { [&a, &b] };
        let least = enumerate(shapes, count, &settings).sqrt();
        // Three points in space fit too many ways for a quick proof, and a stopped run is a case too.
        settings.max_iterations = (dimension == 3 && count < 4 || case % 7 == 0).then_some(12);
        let Ok(solution) = distance(shapes[0], shapes[1], &settings) else {
            assert_eq!(least, f64::INFINITY, "case {case}");
            continue;
        };
        check_plan(shapes, &solution, &settings);
        assert!(solution.lower_bound <= least + 1e-12, "case {case}");
        assert!(least <= solution.distance + 1e-12, "case {case}");
        assert!(solution.status == Status::Optimal || settings.max_iterations.is_some());
    }
}

fn pair_of(a: &Shape, b: &Shape, share: f64) -> Pair {
    let centred = [a, b].map(|shape| shape.centred(false).shape);
    let (features, feature_weight) = (Some(Features::Columns), Some(0.2));
    Pair::new(centred.each_ref(), share, &Settings { features, feature_weight, ..partial(share) })
        .unwrap()
}

fn any_pose(random: &mut Pcg64Mcg) -> Pose {
    let turn = linalg::best_isometry(numbers(random, 3, 3).view(), false);
    let shift = Point::from_fn(|_, _| random.random_range(-0.5..0.5));
    Pose { rotation: Matrix3::from_fn(|i, j| turn[[i, j]]), shift }
}

fn cost_at(pair: &Pair, pose: &Pose, i: usize, j: usize) -> f64 {
    let surcharge = pair.costs.surcharges(pair.light.kinds[i])[j];
    (pose.apply(&pair.light.points[i]) - pair.heavy.points[j]).norm_squared() + surcharge
}

#[test]
fn the_transport_equals_a_balanced_one_with_a_bin_on_each_side() {
    let (mut random, mut transport) = (Pcg64Mcg::seed_from_u64(2), Transport::default());
    for case in 0..300 {
        let [a, b] = [1 + case % 23, 2 + case % 31].map(|count| {
            let masses = numbers(&mut random, 1, count).row(0).mapv(|x| (3.0 * x).exp());
            let shape = shape(&mut random, count, 3, false);
            if case % 2 == 0 { shape.with_weights(masses).unwrap() } else { shape }
        });
        let share = if case % 3 == 0 { 1.0 } else { random.random_range(0.05..1.0) };
        let (pair, pose) = (pair_of(&a, &b, share), any_pose(&mut random));
        let (n, m) = (pair.light.len(), pair.heavy.len());
        let costs = Array2::from_shape_fn((n + 1, m + 1), |(i, j)| match (i < n, j < m) {
            (true, true) => cost_at(&pair, &pose, i, j),
            (false, false) => 100.0,
            _ => 0.0,
        });
        let masses = [&pair.light, &pair.heavy].map(|side| side.masses.iter().sum::<f64>());
        let [rows, columns] =
            [(&pair.light, masses[1]), (&pair.heavy, masses[0])].map(|(side, other)| {
                side.masses.iter().copied().chain([(other - 1.0).max(0.0)]).collect::<Array1<f64>>()
            });
        let least =
            gw_ot::cheapest(costs.view(), rows.view(), columns.view()).unwrap().cost() * rows.sum();

        let request = Request { pose, hopeless: 0.0, enough: f64::INFINITY, stop: &|| false };
        let answer = transport.solve(&pair, request);
        let cost = |flow: &gw_ot::Flow| flow.mass * costs[[flow.source, flow.target]];
        let shipped: f64 = transport.flows().iter().map(cost).sum();
        assert!(answer.solved && (answer.bound - least).abs() < 1e-8, "case {case}");
        assert!((shipped - least).abs() < 1e-8, "case {case}");
        let early = transport.solve(&pair, Request { enough: 0.95 * least, ..request }).bound;
        assert!(0.95 * least <= early && early <= least + 1e-8, "case {case}");
    }
}

#[test]
fn no_region_that_holds_a_best_pose_proves_more_than_its_distance() {
    let mut random = Pcg64Mcg::seed_from_u64(3);
    let mut closest = 0.0f64;
    for case in 0..400 {
        let [a, b] = [3 + case % 6, 9].map(|count| shape(&mut random, count, 3, case % 2 == 0));
        let pair = pair_of(&a, &b, [1.0, 0.8, 0.4][case % 3]);
        let (mut transport, pose) = (Transport::default(), any_pose(&mut random));
        transport.solve(&pair, Request { pose, hopeless: 0.0, enough: f64::MAX, stop: &|| false });
        let (matching, spread) = (pair.matching(transport.flows()), Spread::of(&pair));

        let mut region = Region::cover(&pair, &spread).find(|r| r.holds(&matching.pose)).unwrap();
        for _ in 0..60 {
            let cost =
                |f: &gw_ot::Flow| f.mass * cost_at(&pair, &region.centre(), f.source, f.target);
            let (cost, allowance) =
                (matching.plan.iter().map(cost).sum(), region.allowance(&spread));
            assert!(allowance.proves(cost) <= matching.cost.sqrt() + 1e-12, "case {case}");
            closest = closest.max((cost - matching.cost) / allowance.at(matching.cost.sqrt()));
            region = region.halves(&spread).into_iter().find(|r| r.holds(&matching.pose)).unwrap();
        }
    }
    assert!(closest > 0.5, "the cases never come near the bound");
}

/// A random walk, and a turned, shifted and shuffled stretch of it, with where each point came from.
fn chain_and_piece(count: usize, kept: usize) -> (Shape, Shape, Vec<usize>) {
    let mut random = Pcg64Mcg::seed_from_u64(4);
    let mut chain = numbers(&mut random, count, 3);
    chain.accumulate_axis_inplace(Axis(0), |&before, x| *x += 0.98 * before);
    let mut origins: Vec<_> = (count - kept..count).collect();
    origins.shuffle(&mut random);
    let turn = linalg::best_isometry(numbers(&mut random, 3, 3).view(), false);
    let piece = chain.select(Axis(0), &origins).dot(&turn) + 40.0;
    (Shape::new(chain).unwrap(), Shape::new(piece).unwrap(), origins)
}

#[test]
fn a_piece_is_found_in_its_whole_and_moved_onto_it() {
    for (count, kept) in [(200, 50), (2100, 1400)] {
        let (chain, piece, origins) = chain_and_piece(count, kept);
        let solution = distance(&chain, &piece, &partial(1.0)).unwrap();
        assert_eq!(solution.status, Status::Optimal);
        assert!(solution.plan.iter().all(|flow| flow.source == origins[flow.target]));
        let moved =
            piece.points().dot(&solution.alignment.matrix.t()) + &solution.alignment.translation;
        let misses = moved - chain.points().select(Axis(0), &origins);
        assert!(solution.distance < 1e-9 && misses.iter().all(|miss| miss.abs() < 1e-9));
    }
}

#[test]
fn two_pieces_are_joined_where_they_overlap() {
    let (chain, piece, origins) = chain_and_piece(150, 100);
    let head = Shape::new(chain.points().slice(s![..100, ..]).to_owned()).unwrap();
    let solution = distance(&head, &piece, &partial(0.5)).unwrap();
    assert_eq!((solution.status, solution.plan.len()), (Status::Optimal, 50));
    let [of_head, of_piece] = solution.left_out().unwrap();
    assert_eq!(of_head, Vec::from_iter(0..50));
    assert_eq!(of_piece, Vec::from_iter((0..100).filter(|&j| origins[j] >= 100)));
    assert!(solution.plan.iter().all(|flow| flow.source == origins[flow.target]));
}

#[test]
fn threads_change_nothing_and_any_stop_leaves_a_plan() {
    let mut random = Pcg64Mcg::seed_from_u64(5);
    let [a, b] = [12, 20].map(|count| shape(&mut random, count, 3, true));
    let settings = Settings { match_labels: true, max_iterations: Some(20), ..partial(0.7) };
    let [one, three] = [1, 3].map(|threads| {
        let solution = distance(&a, &b, &Settings { threads: Some(threads), ..settings.clone() });
        Solution { seconds: 0.0, ..solution.unwrap() }
    });
    assert_eq!((&one, one.status), (&three, Status::IterationLimit));

    let raised = Interrupt::default();
    raised.raise();
    let interrupted = distance_with(&a, &b, &settings, &raised, |_| ControlFlow::Continue(()));
    let changed = |settings: Settings| distance(&a, &b, &settings);
    for (solution, status) in [
        (interrupted, Status::Interrupted),
        (changed(Settings { memory_limit: 500, ..settings.clone() }), Status::MemoryLimit),
        (changed(Settings { method: Method::Local, ..settings.clone() }), Status::Local),
    ] {
        let solution = solution.unwrap();
        check_plan([&a, &b], &solution, &settings);
        assert!(solution.status == status && solution.lower_bound <= one.distance);
    }
}

#[test]
fn what_cannot_be_matched_is_refused_with_the_reason() {
    let labelled = |labels: &str| {
        let points = Array2::from_shape_fn((labels.len(), 1), |(i, _)| i as f64);
        Shape::new(points).unwrap().with_labels(labels.chars().map(String::from).collect()).unwrap()
    };
    let run = |share| {
        let settings = Settings { match_labels: true, ..partial(share) };
        distance(&labelled("CCNS"), &labelled("CCCNO"), &settings)
    };
    assert!(run(0.8).unwrap_err().to_string().contains("only 0.75 of"));
    assert!(run(0.75).unwrap().distance < 1e-12);
    let wide = Shape::new(array![[0., 0., 0., 0.], [1., 0., 0., 0.]]).unwrap();
    assert!(distance(&wide, &wide, &partial(0.5)).unwrap_err().to_string().contains("at most 3"));
}
