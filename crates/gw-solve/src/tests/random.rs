//! Seeded shapes, costs and matrices.

use gw_forms::linalg;
use ndarray::{Array1, Array2};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::settings;
use crate::model::settings::{Cost, Settings};
use crate::model::shape::Shape;
use crate::problem::Problem;
use crate::problem::prepared::Prepared;
use gw_forms::{Family, Form};

pub(crate) struct Random(Pcg64Mcg);

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(seed))
    }

    pub(crate) fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    /// In `[−1, 1]`, and half the time at an end, where bounds are tight.
    pub(crate) fn share(&mut self) -> f64 {
        self.between(-2.0, 2.0).clamp(-1.0, 1.0)
    }

    pub(crate) fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub(crate) fn matrix(&mut self, rows: usize, columns: usize) -> Array2<f64> {
        Array2::from_shape_simple_fn((rows, columns), || self.between(-1.0, 1.0))
    }

    pub(crate) fn isometry(&mut self, d: usize, reflect: bool) -> Array2<f64> {
        linalg::best_isometry(self.matrix(d, d).view(), reflect)
    }

    /// A matrix of operator norm at most 1.
    pub(crate) fn contraction(&mut self, d: usize) -> Array2<f64> {
        let values = Array1::from_shape_simple_fn(d, || self.share());
        (self.isometry(d, true) * values).dot(&self.isometry(d, true))
    }

    /// Points that fill a box with these half-sides, turned and shifted.
    pub(crate) fn points(&mut self, count: usize, extents: &[f64]) -> Array2<f64> {
        let d = extents.len();
        let upright = self.matrix(count, d) * Array1::from(extents.to_vec());
        upright.dot(&self.isometry(d, false)) + self.matrix(1, d)
    }

    pub(crate) fn shape(&mut self, count: usize, extents: &[f64]) -> Shape {
        Shape::new(self.points(count, extents)).unwrap()
    }

    /// The costs in turn, as `kind` counts up.
    pub(crate) fn cost(&mut self, kind: usize, d: usize) -> Settings {
        match kind % COSTS {
            0 => settings(Cost::Igw),
            1 => settings(Cost::Gw2),
            2 => settings(Cost::Cgw),
            3 => Settings { t: Some(self.between(0.02, 0.98)), ..settings(Cost::Cgw) },
            4 => Settings { length: Some(self.between(0.1, 1.0)), ..settings(Cost::Cgw) },
            5 => settings(Cost::Dgw),
            6 => settings(Cost::Procrustes),
            7 => Settings { allow_reflection: true, ..settings(Cost::Procrustes) },
            _ => {
                let forms = [2, self.pick(&[2, 3, 4])].map(|degree| self.form(d, degree));
                settings(Cost::Form(Family::new(d, forms.to_vec()).unwrap()))
            }
        }
    }

    fn form(&mut self, d: usize, degree: usize) -> Form {
        let weight = self.between(0.1, 1.0);
        let term = |_| ((0..degree).map(|_| self.below(d)).collect(), self.between(-1.0, 1.0));
        Form::new(weight, (0..3).map(term))
    }

    /// Two solid shapes, anywhere from round to thin.
    pub(crate) fn problem(&mut self, settings: &Settings, d: usize) -> Problem {
        let [a, b] = [(); 2].map(|()| {
            let extents: Vec<_> = (0..d).map(|_| self.between(0.1, 2.0).min(1.0)).collect();
            self.shape(30, &extents)
        });
        problem(&a, &b, settings)
    }
}

/// How many kinds of cost there are.
pub(crate) const COSTS: usize = 9;

pub(crate) fn problem(a: &Shape, b: &Shape, settings: &Settings) -> Problem {
    let settings = &settings.for_shapes([a, b]);
    let [a, b] = [a, b].map(|shape| Prepared::new(shape, settings).unwrap());
    Problem::new([&a, &b], settings).unwrap()
}
