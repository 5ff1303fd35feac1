//! Tolerances, early exits, stops and repeatability.

use std::sync::atomic::{AtomicUsize, Ordering};

use gw_ot::{Answer, Request, Transport};

use crate::case::Case;

/// Runs `check` with each iterative back end on each path, giving it the optimum.
fn for_each_path(check: impl Fn(&Case, &dyn Transport, f64)) {
    for (n, m, weighted) in [
        (40, 40, false),
        (30, 45, true),
        (600, 600, false),
        (400, 550, true),
        (700, 20, false),
        (700, 70, true),
    ] {
        let case = Case::plain(n, m, weighted);
        let optimum = case.solve(&case.exact(), case.request()).value();
        check(&case, &case.exact(), optimum);
        check(&case, &case.sinkhorn(), optimum);
    }
}

#[test]
fn a_tolerance_is_met() {
    for_each_path(|case, transport, optimum| {
        for gap in [1e-1, 1e-2, 3e-3, 1e-3] {
            let answer = case.solve(transport, case.request().tolerance(gap * case.size()));
            case.check_encloses(&answer, optimum, gap);
        }
    });
}

#[test]
fn a_bound_that_is_enough_is_reached() {
    for_each_path(|case, transport, optimum| {
        for enough in [10.0 * optimum, 1.01 * optimum, 1.001 * optimum] {
            let answer = case.solve(transport, case.request().enough(enough));
            case.check_encloses(&answer, optimum, 1.0);
            assert!(answer.bound() <= enough);
        }
        case.check_encloses(
            &case.solve(transport, case.request().enough(0.99 * optimum)),
            optimum,
            1e-3,
        );
    });
}

#[test]
fn a_stopped_solve_tells_the_truth() {
    for_each_path(|case, transport, optimum| {
        for allowed in [0, 1, 3, 10, 30, 100] {
            let looks = AtomicUsize::new(0);
            let stop = || looks.fetch_add(1, Ordering::Relaxed) >= allowed;
            case.check_encloses(&case.solve(transport, case.request().stop(&stop)), optimum, 1.0);
            assert!(looks.into_inner() <= allowed + 8, "the solve went on after it was stopped");
        }
    });
}

#[test]
fn a_stopped_solve_keeps_what_it_had_reached() {
    let mut case = Case::plain(3000, 2500, true);
    // Mass gathers at one end of the first cloud and in the middle of the second.
    case.a *= &case.x.column(0).mapv(|x| (4.0 * x).exp());
    case.b *= &case.y.column(0).mapv(|y| (-9.0 * y * y).exp());
    let (exact, looks) = (case.exact(), AtomicUsize::new(0));
    let value = |allowed: usize| {
        looks.store(0, Ordering::Relaxed);
        let stop = || looks.fetch_add(1, Ordering::Relaxed) >= allowed;
        case.solve(&exact, case.request().stop(&stop)).value()
    };
    let (optimum, all) = (value(usize::MAX), looks.load(Ordering::Relaxed));
    assert!(value(0) > 0.8 * optimum, "{} of {optimum}", value(0));
    for tenths in 3..10 {
        let reached = value(all * tenths / 10);
        assert!(reached > 0.93 * optimum, "{reached} of {optimum} after {tenths} tenths");
    }
}

#[test]
fn an_answer_depends_on_its_request_alone() {
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let (one, three) = (pool(1), pool(3));
    for_each_path(|case, transport, _| {
        let other = Case::plain(333, 777, true);
        let mut used = other.solve(&other.exact(), other.request());
        transport.solve(&Request::new(&case.nearby(0.02)).tolerance(1e-3), &mut used).unwrap();
        let warm = used.warm_start();
        for warm in [None, Some(&warm)] {
            let (request, mut fresh) =
                (case.request().warm(warm).tolerance(1e-3), Answer::default());
            one.install(|| transport.solve(&request, &mut fresh)).unwrap();
            three.install(|| transport.solve(&request, &mut used)).unwrap();
            assert_eq!((fresh.bound(), fresh.plan()), (used.bound(), used.plan()));
        }
    });
}

#[test]
fn the_potentials_are_feasible_and_tight_on_the_plan() {
    use gw_ot::ndarray::{Array1, Array2};
    for (n, m) in [(9, 9), (7, 12), (12, 7), (450, 420)] {
        let cloud = |count, dim, seed: f64| {
            let entry = |(i, k)| seed + (seed * ((i * i + 7 * k * i + k) as f64)).sin();
            Array2::from_shape_fn((count, dim), entry)
        };
        let (x, y) = (cloud(n, 2, 1.3), cloud(m, 3, 2.1));
        let weights =
            |count| Array1::from_shape_fn(count, |i| if n == m { 1.0 } else { (i % 4) as f64 });
        let g = Array2::from_shape_fn((2, 3), |(k, l)| 1.0 + k as f64 - 0.7 * (k * l) as f64);
        let transport = gw_ot::Exact::new(x.view(), weights(n).view(), y.view(), weights(m).view());
        let mut answer = Answer::default();
        let request = Request::new(g.as_slice().unwrap()).with_potentials();
        transport.unwrap().solve(&request, &mut answer).unwrap();

        let ([u, v], scores) = (answer.potentials(), x.dot(&g).dot(&y.t()));
        for ((i, j), score) in scores.indexed_iter() {
            let weightless = n != m && (i % 4 == 0 || j % 4 == 0);
            assert!(if weightless { (u[i] + v[j]).is_nan() } else { u[i] + v[j] > score - 1e-9 });
        }
        for flow in answer.plan() {
            let (i, j) = (flow.source, flow.target);
            assert!((u[i] + v[j] - scores[[i, j]]).abs() < 1e-9);
        }
    }
}
