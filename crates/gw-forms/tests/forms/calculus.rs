//! Gradients, line searches, and the inequalities that searches prune with.

use gw_forms::Objective;

use crate::random::{Random, between, difference, dot, gradient};

/// Calls `check` with many objectives, each with two points of the ball.
fn for_pairs(
    rounds: u64,
    objectives: fn(&mut Random, usize) -> Vec<Objective>,
    mut check: impl FnMut(&Objective, &[f64], &[f64]),
) {
    for seed in 0..rounds {
        let (mut random, d) = (Random::new(seed), 1 + seed as usize % 4);
        for objective in objectives(&mut random, d) {
            let (from, far) = (random.point(d, &objective), random.point(d, &objective));
            for share in [1.0, 0.3, 0.02] {
                check(&objective, &from, &between(&from, &far, share));
            }
        }
    }
}

#[test]
fn gradients_match_finite_differences() {
    for_pairs(24, Random::objectives, |objective, from, to| {
        let (middle, step) = (between(from, to, 0.4), 1e-6);
        let [before, after] = [-step, step].map(|h| objective.value(&between(from, to, 0.4 + h)));
        let slope = dot(&gradient(objective, &middle), &difference(to, from));
        let error = (after - before) / (2.0 * step) - slope;
        assert!(error.abs() < 1e-6 * objective.ceiling(), "{error} in {objective:?}");
    });
}

#[test]
fn line_searches_match_a_fine_scan() {
    for_pairs(24, Random::objectives, |objective, from, to| {
        let at = |share: f64| objective.value(&between(from, to, share));
        let best = objective.line_search(from, &difference(to, from));
        let scanned = (0..=200).map(|k| at(f64::from(k) / 200.0)).fold(f64::MIN, f64::max);
        assert!((0.0..=1.0).contains(&best));
        assert!(at(best) >= scanned - 1e-11 * objective.ceiling(), "{objective:?}");
    });
}

#[test]
fn nothing_in_the_ball_exceeds_the_ceiling() {
    for_pairs(400, Random::objectives, |objective, _, point| {
        assert!(objective.value(point) <= objective.ceiling() + objective.rounding());
    });
}

#[test]
fn the_sensitivity_bounds_every_change() {
    for_pairs(200, Random::objectives, |objective, from, to| {
        let errors: Vec<_> = difference(to, from).iter().map(|step| step.abs()).collect();
        for sign in [1.0, -1.0] {
            let change = objective.value(&between(from, to, sign)) - objective.value(from);
            assert!(change.abs() <= objective.sensitivity(&errors) + objective.rounding());
        }
    });
}

#[test]
fn a_value_is_within_its_rounding_of_the_enclosure() {
    for_pairs(100, Random::polynomials, |objective, _, point| {
        let exact = objective.enclose(&point.iter().map(|&x| x.into()).collect::<Vec<_>>());
        let error = exact.unwrap() - objective.value(point).into();
        assert!(error.upper().max((-error).upper()) <= objective.rounding(), "{objective:?}");
    });
}

#[test]
fn the_coefficients_survive_a_length_whose_power_is_out_of_range() {
    for length in [1e-28, 1.0, 1e28] {
        let axes = gw_forms::Axes::new(ndarray::Array2::eye(8), vec![length; 8].into(), 0.0);
        let cgw = Objective::cgw(8, 0.5, length).unwrap().in_axes(&axes, &axes);
        let found = cgw.coefficients().unwrap();
        assert!((found.determinant / found.squares[0] / 40320.0 - 1.0).abs() < 1e-14);
    }
}

#[test]
fn the_curvature_bounds_the_remainder_from_inside_and_outside_the_ball() {
    for_pairs(400, Random::polynomials, |objective, from, to| {
        for scale in [0.0, 1.0, 1.05, 2.5] {
            let from: Vec<_> = from.iter().map(|entry| scale * entry).collect();
            let (step, n) = (difference(to, &from), from.len());
            let radii: Vec<_> = step.iter().map(|entry| entry.abs()).collect();
            let mut curvature = vec![f64::NAN; n * n];
            assert!(objective.curvature(&from, &radii, &mut curvature));
            let bent: Vec<_> = curvature.chunks(n).map(|row| dot(row, &step)).collect();
            let tangent = objective.value(&from) + dot(&gradient(objective, &from), &step);
            let excess = objective.value(to) - tangent - 0.5 * dot(&bent, &step);
            assert!(excess <= 1e-11 * objective.ceiling(), "{excess} in {objective:?}");
        }
    });
}

#[test]
fn adding_the_concavity_makes_the_cost_convex() {
    for_pairs(400, Random::objectives, |objective, from, to| {
        let concavity = objective.concavity(1.0);
        let raised = |point: &[f64]| objective.value(point) + 0.5 * concavity * dot(point, point);
        let sag = 0.5 * (raised(from) + raised(to)) - raised(&between(from, to, 0.5));
        assert!(sag >= -1e-12 * (objective.ceiling() + concavity), "{sag} in {objective:?}");
    });
}

#[test]
fn cgw_is_convex_where_the_theory_says() {
    let concavity = |d, t, norm| Objective::cgw(d, t, 1.0).unwrap().concavity(norm);
    assert_eq!(concavity(2, 0.5, 1.0), 0.0);
    assert!(concavity(2, 0.49, 1.0) > 0.0);
    // A shape in the unit ball has variances that sum to at most 1.
    let mut random = Random::new(0);
    for _ in 0..200 {
        let [left, right] = [(); 2].map(|()| {
            let axes = random.axes(3);
            let extents = &axes.extents() / axes.extents().pow2().sum().sqrt();
            gw_forms::Axes::new(axes.directions().to_owned(), extents, 0.0)
        });
        assert_eq!(
            Objective::cgw(3, 0.776, 1.0).unwrap().in_axes(&left, &right).concavity(1.0),
            0.0
        );
    }
    assert!(Objective::dgw(3).concavity(1.0) > 0.0);
}
