//! The named polynomial costs, which all have the shape `Σ w_ij K_ij² + c det K`.

use crate::interval::Interval;
use crate::linalg::{dot, length, norm_bound};
use crate::{Axes, determinant};

#[derive(Debug, Clone)]
pub(crate) struct NamedCost {
    rows: usize,
    /// `w`, row-major. Always a product of a factor for the row and one for the column.
    pub(crate) squares: Vec<f64>,
    /// `c`, never negative, and zero unless the matrix is square.
    pub(crate) volume: f64,
    /// `c` again. It is a product of many lengths, which may leave the range of an `f64` on the way.
    factors: Product,
}

/// `mantissa · 2^(256·steps)`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Product {
    mantissa: f64,
    steps: i32,
}

impl Product {
    const STEP: f64 = f64::from_bits((1023 + 256) << 52);

    pub(crate) fn of(mut mantissa: f64) -> Self {
        let mut steps = 0;
        while mantissa > Self::STEP && mantissa.is_finite() {
            (mantissa, steps) = (mantissa / Self::STEP, steps + 1);
        }
        while mantissa > 0.0 && mantissa < Self::STEP.recip() {
            (mantissa, steps) = (mantissa * Self::STEP, steps - 1);
        }
        Self { mantissa, steps }
    }

    /// Multiplies by a power of a number.
    pub(crate) fn times(self, factor: f64, power: i32) -> Self {
        let factor = Self::of(factor);
        (0..power.abs()).fold(self, |Self { mantissa, steps }, _| {
            let next = Self::of(mantissa * factor.mantissa.powi(power.signum()));
            Self { steps: steps + next.steps + factor.steps * power.signum(), ..next }
        })
    }

    fn value(self) -> f64 {
        let step = Self::STEP.powi(self.steps.signum());
        (0..self.steps.abs()).fold(self.mantissa, |value, _| value * step)
    }
}

impl NamedCost {
    pub(crate) fn new([rows, columns]: [usize; 2], square: f64, factors: Product) -> Self {
        Self { rows, squares: vec![square; rows * columns], volume: factors.value(), factors }
    }

    pub(crate) fn in_axes(&self, left: &Axes, right: &Axes) -> Self {
        let squares = self.squares.iter().zip(left.products(right)).map(|(w, s)| w * s * s);
        let extents = left.extents().into_iter().chain(right.extents());
        let factors = extents.fold(self.factors, |product, &extent| product.times(extent, 1));
        Self { rows: self.rows, squares: squares.collect(), volume: factors.value(), factors }
    }

    pub(crate) fn degree(&self) -> usize {
        if self.volume > 0.0 { self.rows.max(2) } else { 2 }
    }

    #[inline]
    pub(crate) fn value(&self, point: &[f64]) -> f64 {
        let mut sum: f64 = self.squares.iter().zip(point).map(|(w, k)| w * k * k).sum();
        if self.volume > 0.0 {
            sum += self.volume * determinant::value(self.rows, point);
        }
        sum
    }

    pub(crate) fn enclose(&self, point: &[Interval]) -> Interval {
        let squares = self.squares.iter().zip(point).map(|(&w, &k)| k * k * w.into());
        let volume = (self.volume > 0.0)
            .then(|| determinant::enclose(self.rows, point.to_vec()) * self.volume.into());
        squares.chain(volume).sum()
    }

    #[inline]
    pub(crate) fn gradient(&self, point: &[f64], gradient: &mut [f64]) {
        for ((slope, w), k) in gradient.iter_mut().zip(&self.squares).zip(point) {
            *slope = 2.0 * w * k;
        }
        if self.volume > 0.0 {
            determinant::add_gradient(self.rows, point, self.volume, gradient);
        }
    }

    /// `Q(from + τ·step) − Q(from)` as a cubic in `τ`, if the degree is at most 3.
    pub(crate) fn along(&self, from: &[f64], step: &[f64]) -> Option<[f64; 4]> {
        if self.degree() > 3 {
            return None;
        }
        let mut slope = vec![0.0; from.len()];
        self.gradient(from, &mut slope);
        let linear = dot(&slope, step);
        let mut square: f64 = self.squares.iter().zip(step).map(|(w, s)| w * s * s).sum();
        let mut cube = 0.0;
        if self.volume > 0.0 && self.rows == 2 {
            square += self.volume * determinant::value(2, step);
        } else if self.volume > 0.0 && self.rows == 3 {
            slope.fill(0.0);
            determinant::add_gradient(3, step, self.volume, &mut slope);
            square += dot(&slope, from);
            cube = self.volume * determinant::value(3, step);
        }
        Some([0.0, linear, square, cube])
    }

    /// The squares of `K` are doubly substochastic and `w` is a product of two falling sequences,
    /// so by rearrangement the diagonal is best.
    pub(crate) fn ceiling(&self) -> f64 {
        let columns = self.squares.len() / self.rows;
        let diagonal = (0..self.rows.min(columns)).map(|i| self.squares[i * columns + i]);
        diagonal.sum::<f64>() + self.volume
    }

    /// Above 5D no search multiplies the determinant out, and elimination loses less than this.
    pub(crate) fn magnitude(&self) -> f64 {
        let monomials: f64 = (1..=self.rows.min(5)).map(|k| 2.0 * k as f64).product();
        4.0 * self.squares.iter().sum::<f64>() + monomials * self.volume
    }

    /// Each row of `K` has length at most 1. That bounds the squares by Cauchy-Schwarz, and the
    /// determinant, which is linear in each row, by Hadamard's inequality.
    pub(crate) fn sensitivity(&self, errors: &[f64]) -> f64 {
        let columns = self.squares.len() / self.rows;
        let (mut squares, mut growth) = (0.0, 0.0);
        for (weights, errors) in self.squares.chunks(columns).zip(errors.chunks(columns)) {
            let weighted = weights.iter().zip(errors).map(|(w, e)| w * e);
            squares += weighted.clone().zip(errors).map(|(we, e)| we * e).sum::<f64>();
            squares += 2.0 * length(weighted);
            growth += (1.0 + growth) * dot(errors, errors).sqrt();
        }
        squares + if self.volume > 0.0 { self.volume * growth } else { 0.0 }
    }

    #[inline]
    pub(crate) fn curvature(&self, point: &[f64], radii: &[f64], curvature: &mut [f64]) {
        curvature.fill(0.0);
        let mut uniform = 0.0;
        if self.volume > 0.0 && self.rows == 2 {
            determinant::add_hessian(2, point, self.volume, curvature);
        } else if self.volume > 0.0 && self.rows > 2 {
            // The remainder of det is ½ΔᵀH(ξ)Δ, averaged over points ξ between the two whose mean
            // is a third of the way along, and ‖H(ξ)‖ ≤ (d−1)‖ξ‖^(d−2).
            let (d, norm) = (self.rows, norm_bound(self.rows, point));
            let between = if d == 3 { (2.0 * norm + 1.0) / 3.0 } else { norm.max(1.0) };
            uniform = (d - 1) as f64 * between.powi(d as i32 - 2);
            if d == 3
                && let Some(cubic) = determinant::cubic_remainder(point, radii, uniform)
            {
                determinant::add_hessian(3, point, self.volume, curvature);
                (0..9).for_each(|k| curvature[k * 10] += self.volume * cubic[k]);
                uniform = 0.0;
            }
        }
        for (k, w) in self.squares.iter().enumerate() {
            curvature[k * (point.len() + 1)] += 2.0 * w + self.volume * uniform;
        }
    }

    pub(crate) fn concavity(&self, norm: f64) -> f64 {
        let (d, w) = (self.rows, &self.squares);
        if self.volume == 0.0 || d == 1 {
            return 0.0;
        }
        if d == 2 {
            // The Hessian splits into the blocks [2w ±c; ±c 2w'] of opposite entries.
            let block = |w: f64, v: f64| {
                let largest = w + v + (w - v).hypot(self.volume);
                let excess = self.volume * self.volume - 4.0 * w * v;
                if excess > 16.0 * f64::EPSILON * w * v { excess / largest } else { 0.0 }
            };
            return block(w[0], w[3]).max(block(w[1], w[2]));
        }
        // With s = √w, a product of row and column factors, det K = det(s∘K) / Π s_ii. The same
        // Hessian bound holds for K and for s∘K, where the squares have equal weights.
        let bound = |norm: f64| (d - 1) as f64 * norm.powi(d as i32 - 2);
        let diagonal: f64 = (0..d).map(|i| w[i * (d + 1)].sqrt()).product();
        let (least, most) = w.iter().fold((f64::INFINITY, 0f64), |(l, m), &w| (l.min(w), m.max(w)));
        let as_it_is = self.volume * bound(norm) - 2.0 * least;
        let mut hessian = bound(norm * most.sqrt());
        if d == 3 {
            // In 3D also ‖H‖ ≤ (2/√3) ‖s∘K‖_F.
            hessian = hessian.min(2.0 * norm * ((w[0] + w[4] + w[8]) / 3.0).sqrt());
        }
        let rescaled = most * (self.volume / diagonal * hessian - 2.0);
        // `min` passes over the NaN that `rescaled` is when there are no squares.
        as_it_is.min(rescaled).max(0.0)
    }
}
