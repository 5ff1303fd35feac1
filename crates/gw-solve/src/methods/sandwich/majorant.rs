//! What a vertex of the outer box proves about `Q`.
//!
//! On the body we maximise `F(K, s) = Q(K) + κ(½‖K‖² − s)`, with `κ` large enough to make it convex
//! on the ball. It equals `Q` on the floor `s = ½‖K‖²` and is less above. For a convex `Q`, `κ` is
//! zero and there is no `s`.
//!
//! Let `x` be the best point of the body. The tangent of `F` at `x` is affine, so at some outer
//! vertex `v` it is at least `F(x)`. If `F + ½λ‖K‖²` is convex on the segment from `x` to `v`, the
//! tangent at `v` is at most `F(v) + ½λ‖K_v − K_x‖²`. So `F(v)` itself is the bound only where `F` is
//! convex out to `v`, which may lie far outside the ball; elsewhere the second term is added.

use gw_forms::linalg;
use ndarray::{Array2, ArrayView2};

use super::body;
use crate::model::vector::{add_scaled, dot, norm};
use crate::problem::Problem;

/// No vertex is this far out, so convexity up to here spares every test.
const FAR: f64 = 1e9;
/// Within this norm a quick bound on it could be all that keeps the gap open.
const NEAR: f64 = 2.0;
/// `κ` is made to last to this norm, so that a vertex that is charged is clearly outside the ball.
const MARGIN: f64 = 1.1;

pub(super) struct Majorant {
    kappa: f64,
    /// `F` is known to be convex within this norm.
    convex_within: f64,
    steepness: f64,
}

impl Majorant {
    pub(super) fn new(problem: &Problem) -> Self {
        let kappa = if problem.convex { 0.0 } else { problem.objective.concavity(MARGIN) };
        let convex = |norm: &f64| problem.objective.concavity(*norm) <= kappa;
        // By Cauchy-Schwarz `|Q| ≤ size / 2` on the ball. By Markov's inequality, a polynomial of
        // degree `n` is there at most `n²` times as steep. Procrustes is a maximum of linear
        // ones.
        let degree = problem.objective.degree() as f64;
        let lift = kappa * (body::rank(problem) + 1.0).sqrt();
        Self {
            kappa,
            convex_within: [FAR, NEAR, MARGIN].into_iter().find(convex).unwrap_or(1.0),
            steepness: degree * degree * problem.size / 2.0 + lift,
        }
    }

    /// A bound on the slope of `F` on the body: the price of each unit that it is off the outer box.
    pub(super) fn steepness(&self) -> f64 {
        self.steepness
    }

    /// The largest of these over the outer vertices bounds `F` on the part of the body in their hull.
    pub(super) fn at(&self, problem: &Problem, vertex: &[f64]) -> f64 {
        let point = &vertex[..problem.coordinates()];
        let (value, concavity) = (self.value(problem, vertex), self.concavity(problem, point));
        if concavity == 0.0 {
            return value;
        }
        value + 0.5 * concavity * (norm(point) + body::rank(problem).sqrt()).powi(2)
    }

    /// A direction along which either the body stops short of the vertex, or has a point as good.
    pub(super) fn ascent(&self, problem: &Problem, vertex: &[f64]) -> Vec<f64> {
        let point = &vertex[..problem.coordinates()];
        if self.concavity(problem, point) == 0.0 {
            return self.gradient(problem, vertex);
        }
        // The vertex is outside the ball, which its first singular vectors show.
        let (left, _, right) = linalg::singular(matrix(problem, point));
        let pair =
            Array2::from_shape_fn(problem.dimensions(), |(i, j)| left[[i, 0]] * right[[0, j]]);
        pair.into_iter().chain([0.0; 2]).take(vertex.len()).collect()
    }

    /// `F`.
    fn value(&self, problem: &Problem, vertex: &[f64]) -> f64 {
        let (point, height) = vertex.split_at(problem.coordinates());
        let lift = height.first().map_or(0.0, |s| self.kappa * (0.5 * dot(point, point) - s));
        problem.objective.value(point) + lift
    }

    fn gradient(&self, problem: &Problem, vertex: &[f64]) -> Vec<f64> {
        let point = &vertex[..problem.coordinates()];
        let mut gradient = problem.gradient(point);
        add_scaled(&mut gradient, self.kappa, point);
        gradient.resize(vertex.len(), -self.kappa);
        gradient
    }

    /// `λ` on every segment from `P` to the point.
    fn concavity(&self, problem: &Problem, point: &[f64]) -> f64 {
        if norm(point) < self.convex_within {
            return 0.0;
        }
        // `‖K‖⁴ ≤ ‖KKᵀ‖²_F`.
        let [rows, columns] = problem.dimensions();
        let row = |i: usize| &point[i * columns..][..columns];
        let gram = (0..rows).flat_map(|i| (0..rows).map(move |j| dot(row(i), row(j)).powi(2)));
        let mut reach = gram.sum::<f64>().sqrt().sqrt();
        if (self.convex_within..NEAR).contains(&reach) {
            reach = linalg::singular(matrix(problem, point)).1[0];
        }
        if reach < self.convex_within {
            return 0.0;
        }
        (problem.objective.concavity(reach) - self.kappa).max(0.0)
    }
}

fn matrix<'a>(problem: &Problem, point: &'a [f64]) -> ArrayView2<'a, f64> {
    let [rows, columns] = problem.dimensions();
    ArrayView2::from_shape([rows, columns], &point[..rows * columns]).expect("that many entries")
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;
    use crate::model::settings::{Cost, Settings};
    use crate::model::shape::Shape;
    use crate::model::vector::difference;

    #[test]
    fn no_tangent_in_the_ball_passes_the_majorant_or_the_steepness() {
        let mut random = Pcg64Mcg::seed_from_u64(0);
        let mut noise =
            |rows, d| Array2::from_shape_simple_fn((rows, d), || random.random_range(-1.0..1.0));
        let costs = [Cost::Igw, Cost::Gw2, Cost::Dgw, Cost::Procrustes].map(|cost| (cost, None));
        let mixes = [0.1, 0.5, 0.6, 0.8].map(|t| (Cost::Cgw, Some(t)));
        let mut charged = 0;
        for ((cost, t), d) in costs.iter().chain(&mixes).flat_map(|c| [2, 3, 4].map(|d| (c, d))) {
            let [a, b] = [9, 7].map(|count| Shape::new(noise(count, d)).unwrap());
            let settings =
                Settings { cost: cost.clone(), t: *t, length: Some(1.0), ..Settings::default() };
            let problem = crate::tests::random::problem(&a, &b, &settings);
            let majorant = Majorant::new(&problem);
            let point = |matrix: Array2<f64>| -> Vec<f64> {
                matrix.into_iter().chain([0.5]).take(body::coordinates(&problem)).collect()
            };
            for trial in 0..300 {
                let inside = point(linalg::best_isometry(noise(d, d).view(), trial % 2 == 0));
                let vertex = point(noise(d, d) * (0.1 * 1.025_f64.powi(trial)));
                let gradient = majorant.gradient(&problem, &inside);
                let tangent = majorant.value(&problem, &inside)
                    + dot(&gradient, &difference(&vertex, &inside));
                assert!(
                    tangent <= majorant.at(&problem, &vertex) + 1e-12 * problem.size,
                    "{cost} in {d}D"
                );
                assert!(norm(&gradient) <= majorant.steepness(), "{cost} in {d}D");
                charged += usize::from(
                    problem.convex && tangent > majorant.value(&problem, &vertex) + 1e-9,
                );
            }
        }
        assert!(charged > 0, "some Q that is convex on the ball must need the charge outside it");
    }
}
