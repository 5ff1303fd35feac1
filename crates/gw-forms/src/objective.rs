//! One type for every cost's `Q`.

use crate::interval::{Interval, ROUNDOFF};
use crate::named::{NamedCost, Product};
use crate::procrustes::BestRotation;
use crate::tensor::Tensor;
use crate::{Axes, Error, Family, polynomial};

/// The function `Q` that a plan should maximise.
///
/// Its argument, a *point*, is the plan's cross-covariance as a row-major slice. For
/// [`gw2`](Self::gw2), and after [`with_linear`](Self::with_linear), one more number `z` follows.
/// A slice of another length than [`coordinates`](Self::coordinates) is a bug in the caller, and may
/// panic.
///
/// After [`in_axes`](Self::in_axes) with the shapes' principal axes, the matrix `K` in a point is
/// whitened, and every plan has `‖K‖ ≤ 1` in the operator norm. The bounds are stated for that ball.
#[derive(Debug, Clone)]
pub struct Objective {
    /// The rows and columns of the matrix.
    shape: [usize; 2],
    /// The part of `Q` that depends on the matrix.
    kind: Kind,
    /// The slope along `z`, if a point has that coordinate.
    linear: Option<f64>,
}

/// The matrix part of a named polynomial cost: `Σ squares_ij · K_ij² + determinant · det K`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Coefficients<'a> {
    /// Row-major.
    pub squares: &'a [f64],
    /// Never negative.
    pub determinant: f64,
}

#[derive(Debug, Clone)]
enum Kind {
    Named(NamedCost),
    Procrustes(BestRotation),
    Tensor(Tensor),
}

fn factorial(n: usize) -> f64 {
    (1..=n).map(|k| k as f64).product()
}

impl Objective {
    fn named(shape: [usize; 2], square: f64, volume: Product) -> Self {
        Self { shape, kind: Kind::Named(NamedCost::new(shape, square, volume)), linear: None }
    }

    /// `‖Σ‖²`, blind to rotation and reflection.
    pub fn igw(rows: usize, columns: usize) -> Self {
        Self::named([rows, columns], 1.0, Product::of(0.0))
    }

    /// `d! det Σ`, blind to volume-preserving linear maps.
    pub fn dgw(dimension: usize) -> Self {
        Self::named([dimension; 2], 0.0, Product::of(factorial(dimension)))
    }

    /// `t‖Σ‖² + (1−t) d! det Σ / length^(2d−4)`, blind to rotation only.
    pub fn cgw(dimension: usize, t: f64, length: f64) -> Result<Self, Error> {
        if !(t > 0.0 && t < 1.0) {
            return Err(Error::Mix(t));
        }
        if !(length > 0.0 && length.is_finite()) {
            return Err(Error::Length(length));
        }
        let volume = Product::of((1.0 - t) * factorial(dimension));
        Ok(Self::named([dimension; 2], t, volume.times(length, 4 - 2 * dimension as i32)))
    }

    /// `4‖Σ‖² + 2z`, where the last coordinate `z` is the covariance of `‖x‖²` and `‖y‖²` under
    /// the plan. Classical Gromov-Wasserstein on squared distances has this `Q` plus the constant
    /// `4 tr A tr B`.
    pub fn gw2(rows: usize, columns: usize) -> Self {
        Self::named([rows, columns], 4.0, Product::of(0.0)).with_linear(Some(2.0))
    }

    /// The largest `⟨R, Σ⟩` over rotations `R`, or over all orthogonal `R` if `reflect` is set.
    pub fn procrustes(dimension: usize, reflect: bool) -> Self {
        let kind = Kind::Procrustes(BestRotation::new(dimension, reflect));
        Self { shape: [dimension; 2], kind, linear: None }
    }

    /// `Σ weight · Σ_IJ m_I m_J Π_k Σ[I_k, J_k]` over the forms `m` of a family.
    pub fn family(family: Family) -> Self {
        Self {
            shape: [family.dimension(); 2],
            kind: Kind::Tensor(Tensor::new(family)),
            linear: None,
        }
    }

    /// The same function of the matrix, plus `slope · z` for a last coordinate `z`. This replaces
    /// any such term, and `None` removes it. The slope must not be negative.
    #[must_use]
    pub fn with_linear(self, slope: Option<f64>) -> Self {
        Self { linear: slope, ..self }
    }

    /// The slope along the last coordinate `z`, if a point has one.
    pub fn linear(&self) -> Option<f64> {
        self.linear
    }

    /// The coefficients of `igw`, `dgw`, `cgw` or `gw2`, in the current axes.
    pub fn coefficients(&self) -> Option<Coefficients<'_>> {
        let Kind::Named(q) = &self.kind else { return None };
        Some(Coefficients { squares: &q.squares, determinant: q.volume })
    }

    /// The same `Q`, as a function of the cross-covariance of whitened coordinates.
    pub fn in_axes(&self, left: &Axes, right: &Axes) -> Self {
        let kind = match &self.kind {
            Kind::Named(q) => Kind::Named(q.in_axes(left, right)),
            Kind::Procrustes(q) => Kind::Procrustes(q.in_axes(left, right)),
            Kind::Tensor(q) => Kind::Tensor(q.in_axes(left, right)),
        };
        let linear = self.linear.map(|slope| slope * left.norm_extent() * right.norm_extent());
        Self { shape: self.shape, kind, linear }
    }

    /// The length of a point.
    pub fn coordinates(&self) -> usize {
        self.entries() + usize::from(self.linear.is_some())
    }

    #[inline]
    fn entries(&self) -> usize {
        self.shape[0] * self.shape[1]
    }

    /// The linear term at a point.
    #[inline]
    fn rise(&self, point: &[f64]) -> f64 {
        self.linear.map_or(0.0, |slope| slope * point[self.entries()])
    }

    /// The degree of `Q` as a polynomial; 1 for `procrustes`, which is a maximum of linear ones.
    pub fn degree(&self) -> usize {
        match &self.kind {
            Kind::Named(q) => q.degree(),
            Kind::Procrustes(_) => 1,
            Kind::Tensor(q) => q.degree(),
        }
    }

    /// `Q` at a point.
    #[inline]
    pub fn value(&self, point: &[f64]) -> f64 {
        let matrix = &point[..self.entries()];
        self.rise(point)
            + match &self.kind {
                Kind::Named(q) => q.value(matrix),
                Kind::Procrustes(q) => q.value(matrix),
                Kind::Tensor(q) => q.value(matrix),
            }
    }

    /// An interval that holds `Q` at every point within these intervals. `None` for `procrustes`,
    /// which is no polynomial.
    pub fn enclose(&self, point: &[Interval]) -> Option<Interval> {
        let matrix = &point[..self.entries()];
        let value = match &self.kind {
            Kind::Named(q) => q.enclose(matrix),
            Kind::Procrustes(_) => return None,
            Kind::Tensor(q) => q.enclose(matrix),
        };
        Some(self.linear.map_or(value, |slope| value + point[self.entries()] * slope.into()))
    }

    /// Writes the gradient of `Q` at a point; for `procrustes`, a subgradient.
    #[inline]
    pub fn gradient(&self, point: &[f64], gradient: &mut [f64]) {
        let (matrix, slopes) = (&point[..self.entries()], &mut gradient[..self.entries()]);
        match &self.kind {
            Kind::Named(q) => q.gradient(matrix, slopes),
            Kind::Procrustes(q) => q.gradient(matrix, slopes),
            Kind::Tensor(q) => q.gradient(matrix, slopes),
        }
        if let Some(slope) = self.linear {
            gradient[self.entries()] = slope;
        }
    }

    /// The `τ` in [0, 1] that maximises `Q(from + τ·step)`.
    pub fn line_search(&self, from: &[f64], step: &[f64]) -> f64 {
        if let Kind::Named(q) = &self.kind
            && let Some(mut cubic) = q.along(&from[..self.entries()], &step[..self.entries()])
        {
            cubic[1] += self.rise(step);
            return polynomial::argmax(&cubic);
        }
        // `procrustes` is convex, so it is largest at an end, as the line through its ends is.
        let at = |tau: f64| {
            self.value(&from.iter().zip(step).map(|(x, s)| x + tau * s).collect::<Vec<_>>())
        };
        polynomial::argmax(&polynomial::interpolate(self.degree(), at))
    }

    /// The spectral bound: `Q` is at most this where `‖K‖ ≤ 1` and `|z| ≤ 1`, provided that each
    /// shape's extents were given largest first.
    pub fn ceiling(&self) -> f64 {
        self.linear.unwrap_or(0.0)
            + match &self.kind {
                Kind::Named(q) => q.ceiling(),
                Kind::Procrustes(q) => q.ceiling(),
                Kind::Tensor(q) => q.ceiling(),
            }
    }

    /// A bound on the rounding in [`value`](Self::value), and in a plane made of a value, a gradient
    /// and a curvature, where no coordinate exceeds 1.
    ///
    /// The terms of such a plane are those of `Q(point + Δ)` multiplied out, so their magnitudes sum
    /// to at most that of the monomials of `Q` at coordinates of 2. Each term passes through two
    /// changes of frame, which searches make for up to 28 coordinates, and some products for each row.
    pub fn rounding(&self) -> f64 {
        let (magnitude, longest_sum) = match &self.kind {
            Kind::Named(q) => (q.magnitude(), 0),
            Kind::Procrustes(q) => (q.magnitude(), 8 * self.shape[0]),
            Kind::Tensor(q) => (q.magnitude(), q.longest_sum() + 2 * self.shape[0] * q.degree()),
        };
        let rows = self.shape[0].max(self.shape[1]);
        let operations = 2 * self.coordinates().min(28) + 4 * rows + 8 + longest_sum;
        operations as f64 * ROUNDOFF * (magnitude + 2.0 * self.linear.unwrap_or(0.0))
    }

    /// The most that `Q` changes when a point with `‖K‖ ≤ 1` moves by at most `errors`, coordinate
    /// by coordinate.
    pub fn sensitivity(&self, errors: &[f64]) -> f64 {
        let matrix = &errors[..self.entries()];
        self.rise(errors)
            + match &self.kind {
                Kind::Named(q) => q.sensitivity(matrix),
                Kind::Procrustes(q) => q.sensitivity(matrix),
                Kind::Tensor(q) => q.sensitivity(matrix),
            }
    }

    /// Writes a symmetric row-major matrix `H` such that
    /// `Q(point + Δ) ≤ Q(point) + ⟨∇Q(point), Δ⟩ + ½ ΔᵀHΔ`, whenever `|Δ| ≤ radii`, entry by
    /// entry, and the matrix part of `point + Δ` has operator norm at most 1.
    ///
    /// Returns `false` for `procrustes`, whose kinks allow no such matrix.
    #[inline]
    #[must_use]
    pub fn curvature(&self, point: &[f64], radii: &[f64], curvature: &mut [f64]) -> bool {
        let n = self.entries();
        if let Kind::Named(q) = &self.kind
            && q.volume == 0.0
        {
            curvature.fill(0.0);
            (0..n).for_each(|k| curvature[k * (point.len() + 1)] = 2.0 * q.squares[k]);
            return true;
        }
        let (point, radii, block) = (&point[..n], &radii[..n], &mut curvature[..n * n]);
        match &self.kind {
            Kind::Named(q) => q.curvature(point, radii, block),
            Kind::Procrustes(_) => return false,
            Kind::Tensor(q) => q.curvature(point, radii, block),
        }
        if self.linear.is_some() {
            // Nothing bends along `z`: the rows move apart to make room for a border of zeros.
            curvature[n * (n + 1)..].fill(0.0);
            for row in (0..n).rev() {
                curvature.copy_within(row * n..(row + 1) * n, row * (n + 1));
                curvature[row * (n + 1) + n] = 0.0;
            }
        }
        true
    }

    /// A `κ ≥ 0` such that `Q + ½κ‖K‖²_F` is convex where the operator norm of `K` is at most
    /// `norm`. Zero means that `Q` itself is convex there.
    pub fn concavity(&self, norm: f64) -> f64 {
        match &self.kind {
            Kind::Named(q) => q.concavity(norm),
            Kind::Procrustes(_) => 0.0,
            Kind::Tensor(q) => q.concavity(norm),
        }
    }
}
