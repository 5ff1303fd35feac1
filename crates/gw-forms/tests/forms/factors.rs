//! The factorisations, on matrices built from known factors: singular, tied and badly scaled.

use gw_forms::linalg;
use ndarray::{Array1, Array2};

use crate::random::Random;

/// Falling values, many of them equal, tiny or zero.
fn spectrum(random: &mut Random, d: usize) -> Array1<f64> {
    let mut value = 1.0;
    Array1::from_shape_simple_fn(d, || {
        let factors = [1.0, 1.0 - 1e-9, random.between(0.0, 1.0), 1e-4, 1e-9, 1e-16, 0.0];
        let next = value * factors[random.between(0.0, 7.0) as usize];
        std::mem::replace(&mut value, next)
    })
}

fn size(matrix: Array2<f64>) -> f64 {
    matrix.pow2().sum().sqrt()
}

#[test]
fn singular_values_and_the_best_isometry() {
    for seed in 0..8000 {
        let (mut random, d) = (Random::new(seed), 1 + seed as usize % 4);
        let (u, v) = (random.isometry(d, true), random.isometry(d, true));
        let values = spectrum(&mut random, d);
        let scale = 10f64.powf(random.between(-60.0, 60.0));
        let matrix = (&u * &values).dot(&v);

        let (left, found, right) = linalg::singular((&matrix * scale).view());
        let found = found / scale;
        assert!((&found - &values).abs().sum() < 1e-13, "{found} is not {values}");
        let error = size((left * found).dot(&right) - &matrix);
        assert!(error < 1e-13, "seed {seed}: {error}");

        let turn = linalg::best_isometry((&matrix * scale).view(), false);
        let sign = linalg::determinant(u.dot(&v).view());
        let best = values.sum() - (1.0 - sign) * values[d - 1];
        assert!(((&turn * &matrix).sum() - best).abs() < 1e-13, "seed {seed}");
        assert!(size(turn.dot(&turn.t()) - Array2::<f64>::eye(d)) < 1e-13);
        assert!(linalg::determinant(turn.view()) > 0.0);
        let free = linalg::best_isometry((&matrix * scale).view(), true);
        assert!(((&free * &matrix).sum() - values.sum()).abs() < 1e-13, "seed {seed}");
    }
}

#[test]
fn eigenvalues_and_eigenvectors() {
    for seed in 0..4000 {
        let (mut random, d) = (Random::new(seed), 1 + seed as usize % 5);
        let (u, values) = (random.isometry(d, true), spectrum(&mut random, d));
        let matrix = (&u * &values).dot(&u.t());
        let (found, vectors) = linalg::eigen(matrix.view());
        assert!((&found - &values).abs().sum() < 1e-13, "{found} is not {values}");
        assert!(size((&vectors * &found).dot(&vectors.t()) - matrix) < 1e-13, "seed {seed}");
    }
}
