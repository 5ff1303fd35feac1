//! Seeded vectors.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

pub(crate) struct Random(Pcg64);

impl Random {
    pub(crate) fn new(seed: usize) -> Self {
        Self(Pcg64::seed_from_u64(seed as u64))
    }

    /// Uniform on `[−1, 1]`.
    pub(crate) fn number(&mut self) -> f64 {
        self.0.random_range(-1.0..1.0)
    }

    pub(crate) fn vector(&mut self, d: usize) -> Vec<f64> {
        (0..d).map(|_| self.number()).collect()
    }

    pub(crate) fn direction(&mut self, d: usize) -> Vec<f64> {
        let vector = self.vector(d);
        vector.iter().map(|x| x / dot(&vector, &vector).sqrt()).collect()
    }

    /// Entries from `{−1, 0, 1}`, which makes ties the rule.
    pub(crate) fn lattice(&mut self, d: usize) -> Vec<f64> {
        (0..d).map(|_| f64::from(self.0.random_range(-1..=1))).collect()
    }
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The largest `direction·x` over the points.
pub(crate) fn reach(points: &[Vec<f64>], direction: &[f64]) -> f64 {
    points.iter().map(|point| dot(point, direction)).fold(f64::NEG_INFINITY, f64::max)
}
