//! One type for every cost's `Q`.

use crate::procrustes::Procrustes;
use crate::quadric::Quadric;
use crate::tensor::Tensor;
use crate::{Axes, Error, Family, polynomial};

/// The function `Q` that a plan should maximise.
///
/// Its argument, a *point*, is the plan's cross-covariance as a row-major slice. For
/// [`gw2`](Self::gw2) one more number follows. A slice of another length than
/// [`coordinates`](Self::coordinates) is a bug in the caller, and may panic.
///
/// After [`in_axes`](Self::in_axes) with the shapes' principal axes, the matrix `K` in a point is
/// whitened, and every plan has `‖K‖ ≤ 1` in the operator norm. The bounds are stated for that ball.
#[derive(Debug, Clone)]
pub struct Objective {
    coordinates: usize,
    kind: Kind,
}

#[derive(Debug, Clone)]
enum Kind {
    Quadric(Quadric),
    Procrustes(Procrustes),
    Tensor(Tensor),
}

fn factorial(n: usize) -> f64 {
    (1..=n).map(|k| k as f64).product()
}

impl Objective {
    fn quadric(shape: [usize; 2], square: f64, volume: f64, norms: Option<f64>) -> Self {
        let coordinates = shape[0] * shape[1] + usize::from(norms.is_some());
        Self { coordinates, kind: Kind::Quadric(Quadric::new(shape, square, volume, norms)) }
    }

    /// `‖Σ‖²`, blind to rotation and reflection.
    pub fn igw(rows: usize, columns: usize) -> Self {
        Self::quadric([rows, columns], 1.0, 0.0, None)
    }

    /// `d! det Σ`, blind to volume-preserving linear maps.
    pub fn dgw(dimension: usize) -> Self {
        Self::quadric([dimension; 2], 0.0, factorial(dimension), None)
    }

    /// `t‖Σ‖² + (1−t) d! det Σ / length^(2d−4)`, blind to rotation only.
    pub fn cgw(dimension: usize, t: f64, length: f64) -> Result<Self, Error> {
        if !(t > 0.0 && t < 1.0) {
            return Err(Error::Mix(t));
        }
        if !(length > 0.0 && length.is_finite()) {
            return Err(Error::Length(length));
        }
        let volume = (1.0 - t) * factorial(dimension) / length.powi(2 * dimension as i32 - 4);
        Ok(Self::quadric([dimension; 2], t, volume, None))
    }

    /// `4‖Σ‖² + 2z`, where the last coordinate `z` is the covariance of `‖x‖²` and `‖y‖²` under
    /// the plan. Classical Gromov-Wasserstein on squared distances has this `Q` plus the constant
    /// `4 tr A tr B`.
    pub fn gw2(rows: usize, columns: usize) -> Self {
        Self::quadric([rows, columns], 4.0, 0.0, Some(2.0))
    }

    /// The largest `⟨R, Σ⟩` over rotations `R`, or over all orthogonal `R` if `reflect` is set.
    pub fn procrustes(dimension: usize, reflect: bool) -> Self {
        let kind = Kind::Procrustes(Procrustes::new(dimension, reflect));
        Self { coordinates: dimension * dimension, kind }
    }

    /// `Σ weight · Σ_IJ m_I m_J Π_k Σ[I_k, J_k]` over the forms `m` of a family.
    pub fn family(family: Family) -> Self {
        Self { coordinates: family.dimension().pow(2), kind: Kind::Tensor(Tensor::new(family)) }
    }

    /// The same `Q`, as a function of the cross-covariance of whitened coordinates.
    pub fn in_axes(&self, left: &Axes, right: &Axes) -> Self {
        let kind = match &self.kind {
            Kind::Quadric(q) => Kind::Quadric(q.in_axes(left, right)),
            Kind::Procrustes(q) => Kind::Procrustes(q.in_axes(left, right)),
            Kind::Tensor(q) => Kind::Tensor(q.in_axes(left, right)),
        };
        Self { coordinates: self.coordinates, kind }
    }

    /// The length of a point.
    pub fn coordinates(&self) -> usize {
        self.coordinates
    }

    /// The degree of `Q` as a polynomial; 1 for `procrustes`, which is a maximum of linear ones.
    pub fn degree(&self) -> usize {
        match &self.kind {
            Kind::Quadric(q) => q.degree(),
            Kind::Procrustes(_) => 1,
            Kind::Tensor(q) => q.degree(),
        }
    }

    /// `Q` at a point.
    #[inline]
    pub fn value(&self, point: &[f64]) -> f64 {
        match &self.kind {
            Kind::Quadric(q) => q.value(point),
            Kind::Procrustes(q) => q.value(point),
            Kind::Tensor(q) => q.value(point),
        }
    }

    /// Writes the gradient of `Q` at a point; for `procrustes`, a subgradient.
    #[inline]
    pub fn gradient(&self, point: &[f64], gradient: &mut [f64]) {
        match &self.kind {
            Kind::Quadric(q) => q.gradient(point, gradient),
            Kind::Procrustes(q) => {
                gradient.iter_mut().zip(q.gradient(point)).for_each(|(slot, slope)| *slot = slope);
            }
            Kind::Tensor(q) => q.gradient(point, gradient),
        }
    }

    /// The `τ` in [0, 1] that maximises `Q(from + τ·step)`.
    pub fn line_search(&self, from: &[f64], step: &[f64]) -> f64 {
        if let Kind::Quadric(q) = &self.kind
            && let Some(cubic) = q.along(from, step)
        {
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
        match &self.kind {
            Kind::Quadric(q) => q.ceiling(),
            Kind::Procrustes(q) => q.ceiling(),
            Kind::Tensor(q) => q.ceiling(),
        }
    }

    /// An allowance for the rounding in [`value`](Self::value) where `‖K‖ ≤ 1`.
    pub fn rounding(&self) -> f64 {
        match &self.kind {
            Kind::Tensor(q) => q.rounding(),
            _ => 32.0 * f64::EPSILON * self.ceiling(),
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
        match &self.kind {
            Kind::Quadric(q) => q.curvature(point, radii, curvature),
            Kind::Procrustes(_) => return false,
            Kind::Tensor(q) => q.curvature(point, radii, curvature),
        }
        true
    }

    /// A `κ ≥ 0` such that `Q + ½κ‖K‖²_F` is convex where the operator norm of `K` is at most
    /// `norm`. Zero means that `Q` itself is convex there.
    pub fn concavity(&self, norm: f64) -> f64 {
        match &self.kind {
            Kind::Quadric(q) => q.concavity(norm),
            Kind::Procrustes(_) => 0.0,
            Kind::Tensor(q) => q.concavity(norm),
        }
    }
}
