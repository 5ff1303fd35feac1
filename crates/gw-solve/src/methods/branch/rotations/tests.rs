//! The inequalities that prune a cell, on matrices built from a rotation of the cell and a stretch.

use nalgebra::{Matrix3, Vector3};

use super::cell::{Cell, rotation};
use super::quadric::Quadric;
use super::stretch::Stretches;
use super::{determinant, extents, procrustes, row_major};
use crate::model::vector::dot;
use crate::problem::Problem;
use crate::tests::random::Random;

fn vector(random: &mut Random) -> Vector3<f64> {
    Vector3::from_fn(|_, _| random.share())
}

/// A cell of any size and proportions, and one of its members.
fn cell(random: &mut Random, dimension: usize, reflect: bool) -> (Cell, Matrix3<f64>) {
    let cover: Vec<_> = Cell::cover(dimension, reflect).collect();
    let mut cell = random.pick(&cover);
    for _ in 0..random.below(24) {
        let cost = Matrix3::from_diagonal(&vector(random).abs());
        let halves = cell.halves(&cost);
        cell = random.pick(&halves);
    }
    (cell, cell.member(&vector(random)))
}

fn symmetric(random: &mut Random, values: Vector3<f64>) -> Matrix3<f64> {
    let axes = rotation(&(vector(random) * random.pick(&[0.0, 1.0, 2.0])));
    axes * Matrix3::from_diagonal(&values) * axes.transpose()
}

fn power(matrix: Matrix3<f64>, exponent: f64) -> Matrix3<f64> {
    let mut eigen = matrix.symmetric_eigen();
    eigen.eigenvalues.apply(|value| *value = value.powf(exponent));
    eigen.recompose()
}

/// A whitened `K` of norm at most 1 whose `Σ` has this polar factor. It is often near the longest
/// stretch that the covariances allow, which is their geometric mean.
fn with_polar_factor(random: &mut Random, problem: &Problem, turn: &Matrix3<f64>) -> Matrix3<f64> {
    let [a, b] = extents(problem).map(|extents| Matrix3::from_diagonal(&extents));
    let unscale = b.try_inverse().unwrap();
    let mean = b * power(unscale * turn.transpose() * a * a * turn * unscale, 0.5) * b;
    let shortfall =
        vector(random).map(|share| 0.5 + 0.5 * share) * random.pick(&[0.0, 0.02, 0.2, 1.0]);
    let root = power(mean, 0.5);
    let stretch = root * (Matrix3::identity() - symmetric(random, shortfall)) * root;
    let whitened = a.try_inverse().unwrap() * turn * stretch * unscale;
    whitened / whitened.singular_values().max().max(1.0)
}

fn gibbs(turn: &Matrix3<f64>) -> Vector3<f64> {
    Vector3::new(turn.m32 - turn.m23, turn.m13 - turn.m31, turn.m21 - turn.m12)
        / (1.0 + turn.trace())
}

#[test]
fn the_cells_cover_every_orthogonal_matrix() {
    let random = &mut Random::new(0);
    for _ in 0..2000 {
        let turn = Matrix3::from_iterator(random.isometry(3, true));
        let holds = |cell: Cell| {
            let shares = gibbs(&cell.centre().tr_mul(&turn));
            shares.amax() <= 1.0 && (cell.member(&shares) - turn).amax() < 1e-12
        };
        assert!(Cell::cover(3, true).any(holds));
    }
}

#[test]
fn the_corners_bound_a_convex_function_of_the_turn() {
    let random = &mut Random::new(1);
    for _ in 0..20_000 {
        let ((cell, member), slope) = (cell(random, 3, true), vector(random));
        let (turn, turns) = (gibbs(&cell.centre().tr_mul(&member)), cell.turns());
        assert!(
            slope.dot(&turn)
                <= turns.largest(|corner| slope.dot(corner)) + 1e-12 * (1.0 + turn.norm())
        );
    }
}

#[test]
fn the_procrustes_allowance_covers_the_turn_from_the_centre() {
    for seed in 0..200 {
        let random = &mut Random::new(seed);
        let problem = random.problem(&crate::tests::settings(crate::Cost::Procrustes), 3);
        let (extents, scales) =
            (extents(&problem), extents(&problem)[0] * extents(&problem)[1].transpose());
        for _ in 0..100 {
            let (cell, member) = cell(random, 3, true);
            let sigma = with_polar_factor(random, &problem, &member).component_mul(&scales);
            let (allowance, _) = procrustes::allowance(&cell, &extents);
            assert!((member - cell.centre()).dot(&sigma) <= allowance + 1e-13, "seed {seed}");
        }
    }
}

#[test]
fn the_volume_allowance_covers_any_stretch_and_any_guess_at_it() {
    let random = &mut Random::new(2);
    let mut checked = 0;
    for _ in 0..40_000 {
        let (cell, member) = cell(random, 3, false);
        let spectrum = vector(random).map(|share| (1.5 * share).exp());
        let guess = symmetric(random, spectrum);
        let error = vector(random) * random.pick(&[0.0, 0.05, 0.9]);
        let root = power(guess, -0.5);
        let k = member * root * symmetric(random, error.add_scalar(1.0)) * root;
        let factor = determinant::allowance(cell.turns().size(), spectrum.max() / spectrum.min());
        if factor.is_finite() {
            let bound =
                factor * ((cell.centre() * guess).dot(&k) / 3.0).powi(3) / spectrum.product();
            assert!(k.determinant() <= bound * (1.0 + 1e-12));
            checked += 1;
        }
    }
    assert!(checked > 10_000);
}

#[test]
fn a_plan_above_the_target_stays_under_every_upper_bound_and_inside_the_box() {
    let mut checked = 0;
    for seed in 0..500 {
        let random = &mut Random::new(seed);
        let settings = random.cost(seed as usize % 5, 3);
        let problem = random.problem(&settings, 3);
        let (quadric, slack) = (Quadric::new(&problem), 1e-11 * problem.size);
        for _ in 0..100 {
            let (cell, member) = cell(random, 3, true);
            let matrix = row_major(&with_polar_factor(random, &problem, &member));
            let point: Vec<_> = matrix.into_iter().chain([random.share().abs()]).collect();
            let point = &point[..problem.coordinates()];
            let value = problem.objective.value(point);
            assert!(value <= quadric.spectral_bound(&cell) + slack, "seed {seed}");

            let target = value - slack - random.pick(&[0.0, 1e-3, 0.1]) * problem.size;
            let Some(stretches) = Stretches::new(&quadric, &cell, target) else { continue };
            let (constant, direction) = stretches.plane();
            assert!(value <= stretches.top() + slack, "seed {seed}");
            assert!(value <= constant + dot(&direction, point) + slack, "seed {seed}");
            for side in stretches.enclosure(target) {
                let x = dot(&side.gauge, point);
                assert!(side.range[0] - 1e-9 <= x && x <= side.range[1] + 1e-9, "seed {seed}");
            }
            checked += 1;
        }
    }
    assert!(checked > 20_000);
}
