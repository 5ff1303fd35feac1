//! What a vertex of the outer box proves about `Q`.
//!
//! Let `K` be the best point of `P`. The tangent of `Q` at `K` is affine, so at some outer vertex
//! `v` it is at least `Q(K)`. If `Q + ½κ‖·‖²` is convex on the segment from `K` to `v`, the tangent
//! at `v` is at most `Q(v) + ½κ‖v − K‖²`. So `Q(v)` itself is the bound only where `Q` is convex
//! out to `v`, which may lie far outside `P`; elsewhere the second term is added.

use gw_forms::linalg;
use ndarray::{Array2, ArrayView2};

use crate::problem::Problem;
use crate::vector::{dot, norm};

/// No vertex is this far out, so convexity up to here spares every test.
const FAR: f64 = 1e9;
/// Within this norm a quick bound on it could be all that keeps the gap open.
const NEAR: f64 = 2.0;
/// The highest degree of a custom form.
const MAX_DEGREE: usize = 6;

pub(super) struct Ceiling {
    /// `Q` is known to be convex within this norm.
    convex_within: f64,
    steepness: f64,
}

impl Ceiling {
    pub(super) fn new(problem: &Problem) -> Self {
        let convex = |norm: &f64| problem.objective.concavity(*norm) == 0.0;
        // By Cauchy-Schwarz `|Q| ≤ size / 2` on the ball. By Markov's inequality, a polynomial of
        // degree `n` is there at most `n²` times as steep. Procrustes, being convex and
        // homogeneous, is at most once.
        let degree = problem.dimensions()[0].max(MAX_DEGREE) as f64;
        Self {
            convex_within: [FAR, NEAR, 1.0].into_iter().find(convex).unwrap_or(0.0),
            steepness: degree * degree * problem.size / 2.0,
        }
    }

    /// A bound on the slope of `Q` on `P`: the price of each unit that `P` is off the outer box.
    pub(super) fn steepness(&self) -> f64 {
        self.steepness
    }

    /// The largest of these over the outer vertices bounds `Q` on the part of `P` in their hull.
    pub(super) fn at(&self, problem: &Problem, vertex: &[f64]) -> f64 {
        let (value, concavity) = (problem.objective.value(vertex), self.concavity(problem, vertex));
        if concavity == 0.0 {
            return value;
        }
        let [rows, columns] = problem.dimensions();
        let reach = norm(vertex) + (rows.min(columns) as f64).sqrt();
        value + 0.5 * concavity * reach * reach
    }

    /// A direction along which either a transport cuts the vertex off, or its plan is as good.
    pub(super) fn ascent(&self, problem: &Problem, vertex: &[f64]) -> Vec<f64> {
        if !problem.convex || self.concavity(problem, vertex) == 0.0 {
            return problem.gradient(vertex);
        }
        // The vertex is outside the ball, which its first singular vectors show.
        let (left, _, right) = linalg::singular(matrix(problem, vertex));
        let pair =
            Array2::from_shape_fn(problem.dimensions(), |(i, j)| left[[i, 0]] * right[[0, j]]);
        pair.into_iter().chain([0.0]).take(vertex.len()).collect()
    }

    /// `κ` on every segment from `P` to the vertex.
    fn concavity(&self, problem: &Problem, vertex: &[f64]) -> f64 {
        if norm(vertex) < self.convex_within {
            return 0.0;
        }
        // `‖K‖⁴ ≤ ‖KKᵀ‖²_F`.
        let [rows, columns] = problem.dimensions();
        let row = |i: usize| &vertex[i * columns..][..columns];
        let gram = (0..rows).flat_map(|i| (0..rows).map(move |j| dot(row(i), row(j)).powi(2)));
        let mut reach = gram.sum::<f64>().sqrt().sqrt();
        if problem.convex && (self.convex_within..NEAR).contains(&reach) {
            reach = linalg::singular(matrix(problem, vertex)).1[0];
        }
        if reach < self.convex_within { 0.0 } else { problem.objective.concavity(reach.max(1.0)) }
    }
}

fn matrix<'a>(problem: &Problem, point: &'a [f64]) -> ArrayView2<'a, f64> {
    ArrayView2::from_shape(problem.dimensions(), point).expect("a point starts with its matrix")
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;
    use crate::vector::difference;
    use crate::{Cost, Settings, Shape};

    #[test]
    fn no_tangent_in_the_ball_passes_the_ceiling_or_the_steepness() {
        let mut random = Pcg64Mcg::seed_from_u64(0);
        let mut noise =
            |rows, d| Array2::from_shape_simple_fn((rows, d), || random.random_range(-1.0..1.0));
        let costs = [Cost::Igw, Cost::Gw2, Cost::Dgw, Cost::Procrustes].map(|cost| (cost, None));
        let mixes = [0.1, 0.5, 0.6, 0.8].map(|t| (Cost::Cgw, Some(t)));
        let mut charged = 0;
        for ((cost, t), d) in costs.iter().chain(&mixes).flat_map(|c| [2, 3, 4].map(|d| (c, d))) {
            let [a, b] =
                [9, 7].map(|count| Shape::new(noise(count, d)).unwrap().centred(false).shape);
            let settings =
                Settings { cost: cost.clone(), t: *t, length: Some(1.0), ..Settings::default() };
            let problem = Problem::new([&a, &b], &settings).unwrap();
            let ceiling = Ceiling::new(&problem);
            let point = |matrix: Array2<f64>| -> Vec<f64> {
                matrix.into_iter().chain([0.5]).take(problem.coordinates()).collect()
            };
            for trial in 0..300 {
                let inside = point(linalg::best_isometry(noise(d, d).view(), trial % 2 == 0));
                let vertex = point(noise(d, d) * (0.05 * f64::from(trial)));
                let gradient = problem.gradient(&inside);
                let tangent = problem.objective.value(&inside)
                    + dot(&gradient, &difference(&vertex, &inside));
                assert!(
                    tangent <= ceiling.at(&problem, &vertex) + 1e-12 * problem.size,
                    "{cost} in {d}D"
                );
                assert!(norm(&gradient) <= ceiling.steepness(), "{cost} in {d}D");
                charged += usize::from(
                    problem.convex && tangent > problem.objective.value(&vertex) + 1e-9,
                );
            }
        }
        assert!(charged > 0, "some Q that is convex on the ball must need the charge outside it");
    }
}
