//! Independent routes to the same optimum.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use gw_ot::{Answer, Request, Transport, cheapest};
use ndarray::{Array1, Array2};

use crate::case::Case;

/// The optimum from the explicit matrix, which sees no frame, box tree or candidate list.
fn optimum(case: &Case) -> f64 {
    let best = cheapest((-case.scores()).view(), case.a.view(), case.b.view()).unwrap();
    case.check_coupling(best.plan());
    assert!(best.cost() - best.lower_bound() <= 1e-11 * case.size() + 1e-300, "seed {}", case.seed);
    -best.cost()
}

fn best_permutation(scores: &Array2<f64>, row: usize, taken: u32) -> f64 {
    let free = (0..scores.ncols()).filter(|j| taken >> j & 1 == 0);
    let totals = free.map(|j| scores[[row, j]] + best_permutation(scores, row + 1, taken | 1 << j));
    totals.reduce(f64::max).unwrap_or(0.0)
}

#[test]
fn assignments_match_all_permutations() {
    for seed in 0..600 {
        let n = 1 + seed as usize % 7;
        let case = Case { a: Array1::ones(n), b: Array1::ones(n), ..Case::awkward(seed, n..n + 1) };
        let best = best_permutation(&case.scores(), 0, 0) / n as f64;
        case.check_encloses(&case.solve(&case.exact(), case.request()), best, 1e-11);
        case.check_encloses(&case.solve(&case.lp(), case.request()), best, 1e-8);
        assert!((optimum(&case) - best).abs() <= 1e-12 * case.size(), "seed {seed}");
    }
}

#[test]
fn small_problems_match_the_plain_lp() {
    for seed in 0..600 {
        let case = Case::awkward(seed, 1..24);
        let (plain, exact) =
            (case.solve(&case.lp(), case.request()), case.solve(&case.exact(), case.request()));
        case.check_encloses(&plain, exact.value(), 1e-7);
        case.check_encloses(&exact, optimum(&case), 1e-11);
    }
}

/// Their Gaussian potentials lie far outside the range of the scores.
#[test]
fn light_points_far_from_the_rest_do_not_keep_the_simplex_going() {
    for seed in 0..4000 {
        let mut case = Case::awkward(seed, 3..12);
        let far = [3.0, 30.0, 1e4, 1e10][seed as usize % 4];
        case.a[1] /= far * far;
        case.b[1] /= far * far;
        let points = if seed % 8 < 4 { &mut case.x } else { &mut case.y };
        points.row_mut(1).mapv_inplace(|coordinate| coordinate * far);
        // The signal is polled once in hundreds of pivots.
        let looks = AtomicU32::new(0);
        let stop = || looks.fetch_add(1, Relaxed) > 10;
        let answer = case.solve(&case.exact(), case.request().stop(&stop));
        assert!(looks.load(Relaxed) <= 10, "seed {seed}");
        case.check_encloses(&answer, optimum(&case), 1e-11);
    }
}

#[test]
fn large_problems_match_their_matrices_from_any_start() {
    for seed in 0..60 {
        let case = Case::awkward(seed, 200..800);
        let (exact, best) = (case.exact(), optimum(&case));
        case.check_encloses(&case.solve(&exact, case.request()), best, 1e-10);
        let mut earlier = Answer::default();
        exact
            .solve(&Request::new(&case.nearby([1e-4, 0.03, 2.0][seed as usize % 3])), &mut earlier)
            .unwrap();
        let warm = earlier.warm_start();
        case.check_encloses(&case.solve(&exact, case.request().warm(Some(&warm))), best, 1e-10);
    }
}

#[test]
fn sinkhorn_encloses_the_optimum() {
    for seed in 0..200 {
        let case = Case::awkward(seed, if seed % 25 == 0 { 380..500 } else { 1..24 });
        case.check_encloses(&case.solve(&case.sinkhorn(), case.request()), optimum(&case), 0.05);
    }
}

#[test]
fn repeated_points_share_out_the_plan_of_their_joined_masses() {
    for weighted in [false, true] {
        let mut case = Case::plain(300, 240, weighted);
        let mut joined = Case::plain(300, 240, weighted);
        for (points, weights, distinct) in
            [(&mut case.x, &mut joined.a, 7), (&mut case.y, &mut joined.b, 100)]
        {
            for row in distinct..points.nrows() {
                let first = points.row(row % distinct).to_owned();
                points.row_mut(row).assign(&first);
                weights[row % distinct] += std::mem::take(&mut weights[row]);
            }
        }
        let answer = case.solve(&case.exact(), case.request().with_potentials());
        case.check_encloses(&answer, joined.solve(&joined.lp(), joined.request()).value(), 1e-12);
        let ([u, v], scores) = (answer.potentials(), case.scores());
        assert!(scores.indexed_iter().all(|((i, j), score)| u[i] + v[j] >= score - 1e-12));
    }
}
