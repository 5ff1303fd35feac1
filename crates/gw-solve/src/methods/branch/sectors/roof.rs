//! Convex functions of `K` alone that lie above `Q` on all of `P`.
//!
//! A cut `⟨G,K⟩ + γz ≤ h` gives one: `Q(K) + ez ≤ Q(K) + λ(h − ⟨G,K⟩)` with `λ = e/γ`, or with any
//! `λ ≥ 0` if there is no `z`.

use gw_forms::interval::ROUNDOFF;
use pulp::Simd;

use super::sector::{Heights, Matrix, Sector};
use crate::methods::branch::cuts::Cut;
use crate::problem::Problem;

/// The roundings that a height passes through, with those of its corner and of a clip.
const OPERATIONS: f64 = 32.0;

/// `Q` less its linear term, with the thinner shape's axes along the rows of `K`.
pub(super) struct Quadratic {
    /// Half of its Hessian.
    form: [Matrix; 4],
    linear: Option<f64>,
    is_transposed: bool,
    /// What `Q` adds to the rounding of a height.
    rounding: f64,
}

/// What a roof adds to the quadratic: `constant − ⟨slope, K⟩`.
#[derive(Clone, Copy)]
pub(super) struct Roof {
    pub(super) constant: f64,
    pub(super) slope: Matrix,
}

#[inline(always)]
fn dot(a: Matrix, b: Matrix) -> f64 {
    (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3])
}

impl Roof {
    #[inline(always)]
    pub(super) fn at(&self, k: Matrix) -> f64 {
        self.constant - dot(self.slope, k)
    }
}

impl Quadratic {
    /// The problem's `Q` must be a quadratic form of a 2 × 2 matrix, apart from its linear term.
    pub(super) fn new(problem: &Problem) -> Self {
        let [a, b] = problem.clouds.each_ref().map(|cloud| cloud.axes.extents());
        let (linear, is_transposed) = (problem.objective.linear(), a[1] * b[0] > b[1] * a[0]);
        let mut quadratic = Self { form: [[0.0; 4]; 4], linear, is_transposed, rounding: 0.0 };
        quadratic.form = std::array::from_fn(|k| {
            let point = quadratic.point(std::array::from_fn(|l| f64::from(k == l) / 2.0), 0.0);
            quadratic.matrix(&problem.gradient(&point[..problem.coordinates()]))
        });
        let size: f64 = quadratic.form.as_flattened().iter().map(|entry| entry.abs()).sum();
        quadratic.rounding = OPERATIONS * ROUNDOFF * (2.0 * size + linear.unwrap_or(0.0));
        quadratic
    }

    /// The matrix part of a point or a direction.
    #[inline(always)]
    pub(super) fn matrix(&self, point: &[f64]) -> Matrix {
        let swap = usize::from(self.is_transposed);
        [point[0], point[1 + swap], point[2 - swap], point[3]]
    }

    #[inline(always)]
    pub(super) fn point(&self, k: Matrix, z: f64) -> [f64; 5] {
        let [a, b, c, d] = self.matrix(&k);
        [a, b, c, d, z]
    }

    #[inline(always)]
    fn half_gradient(&self, k: Matrix) -> Matrix {
        let [a, b, c, d] = self.form;
        [dot(a, k), dot(b, k), dot(c, k), dot(d, k)]
    }

    #[inline(always)]
    pub(super) fn at(&self, k: Matrix) -> f64 {
        dot(k, self.half_gradient(k))
    }

    /// By how much `Q`, under a roof, exceeds `level` at each corner of a sector.
    #[inline(always)]
    pub(super) fn heights<S: Simd>(
        &self,
        simd: S,
        sector: &Sector,
        roof: &Roof,
        level: f64,
    ) -> Heights {
        let (corners, mut heights) = (sector.corners(), [0.0; 24]);
        for (place, height) in S::as_mut_simd_f64s(&mut heights).0.iter_mut().enumerate() {
            *height = simd.splat_f64s(roof.constant - level);
            for k in 0..4 {
                let mut factor = simd.splat_f64s(-roof.slope[k]);
                for l in k..4 {
                    let weight = simd.splat_f64s(if l == k { 1.0 } else { 2.0 } * self.form[k][l]);
                    factor =
                        simd.mul_add_e_f64s(weight, S::as_simd_f64s(&corners[l]).0[place], factor);
                }
                *height =
                    simd.mul_add_e_f64s(factor, S::as_simd_f64s(&corners[k]).0[place], *height);
            }
        }
        heights
    }

    /// For each of a point's first four coordinates, a range that holds a sector.
    pub(super) fn ranges(&self, sector: &Sector) -> [[f64; 2]; 4] {
        let corners = sector.corners();
        let margin = OPERATIONS * ROUNDOFF;
        let [low, high] = [f64::min, f64::max].map(|end| {
            self.matrix(&corners.map(|entries| entries.into_iter().fold(entries[0], end)))
        });
        std::array::from_fn(|k| [low[k] - margin, high[k] + margin])
    }

    /// The point where `Q` has this value, above `k` or on its ray. The cut that it violates most has
    /// about the lowest roof at `k`.
    #[inline(always)]
    pub(super) fn reaching(&self, k: Matrix, value: f64) -> [f64; 5] {
        match self.linear {
            Some(slope) => self.point(k, (value - self.at(k)) / slope),
            None => {
                let scale = (value / self.at(k)).sqrt();
                self.point([scale * k[0], scale * k[1], scale * k[2], scale * k[3]], 0.0)
            }
        }
    }

    /// The roof of `z ≤ 1`.
    #[inline(always)]
    pub(super) fn free_roof(&self) -> Roof {
        Roof { constant: self.linear.unwrap_or(0.0) + self.rounding, slope: [0.0; 4] }
    }

    /// The roof of a cut, as flat at `k` as may be. The free one stands in for one that overflows.
    #[inline(always)]
    pub(super) fn roof(&self, cut: &Cut, k: Matrix) -> Roof {
        let factor = match self.linear {
            Some(slope) => slope / cut.direction[4],
            None => 2.0 * dot(self.half_gradient(k), self.half_gradient(k)).sqrt(),
        };
        let [a, b, c, d] = self.matrix(&cut.direction);
        // The direction has unit length.
        let rounding = self.rounding + OPERATIONS * ROUNDOFF * factor * (cut.bound.abs() + 2.0);
        let constant = factor * cut.bound + rounding;
        if factor >= 0.0 && (constant + 16.0 * factor).is_finite() {
            Roof { constant, slope: [factor * a, factor * b, factor * c, factor * d] }
        } else {
            self.free_roof()
        }
    }
}
