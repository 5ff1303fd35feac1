//! Coordinates in which one direction's score is a plain inner product.
//!
//! The frame maps `x` to `z` and `y` to `w` with `xᵀGy = offset + scale · z·w`, giving `z` and `w`
//! the same diagonal covariance, of trace 1. Between Gaussians the optimal map would then be the
//! identity and the potential of `w` would be `|w|²/2`. So that is the first guess, what a
//! potential adds to it carries over to nearby directions, and good partners are near in the
//! ordinary sense.
//!
//! Only speed depends on how well the covariances match. What the maps lose of `G` is measured
//! and added to every bound.

use crate::numeric::simd::{larger, unrolled};
use crate::numeric::sum::{ROUNDOFF, dot};
use crate::problem::error::{Error, check_finite, check_length};
use crate::problem::measure::Measures;

/// Problems with fewer targets are solved sooner than their axes are turned.
const TURN_FROM: usize = 16;
/// With more axes than this, points are too sparse for the guess to repay the turning.
const TURN_AXES: usize = 8;
/// Jacobi's method converges quadratically; this only cuts off rotations among rounding errors.
const SWEEPS: usize = 8;
/// Only a direction of zero has a smaller whitened norm, and products with this do not underflow.
const LEAST_NORM: f64 = 1e-100;
/// An axis whose deviation is below this many spacings hardly changes the plan.
const THIN: f64 = 0.3;

#[derive(Clone, Debug, Default)]
pub(crate) struct Frame {
    /// `G` for the clouds' stored points, with absolute entries summing to 1.
    direction: Vec<f64>,
    /// The same for whitened clouds, with norm 1: what tells how near two directions are.
    pub(crate) whitened: Vec<f64>,
    turned: Vec<f64>,
    /// The rows whose inner products with a stored `x` give `z`.
    pub(crate) to_z: Vec<f64>,
    /// The rows whose inner products with a stored `y` give `w`.
    pub(crate) to_w: Vec<f64>,
    /// The variance of each axis.
    pub(crate) variance: Vec<f64>,
    pub(crate) scale: f64,
    pub(crate) offset: f64,
    /// The most by which a plan's true score can exceed its score in the frame.
    pub(crate) allowance: f64,
}

impl Frame {
    pub(crate) fn aim(&mut self, measures: &Measures, direction: &[f64]) -> Result<(), Error> {
        let (p, q) = (measures.x.dim, measures.y.dim);
        check_length("entries in the direction", p * q, direction.len())?;
        check_finite("entries of the direction", direction)?;
        if p == q {
            unrolled!(dim = p, self.balance(measures, direction, dim, dim));
        } else {
            self.balance(measures, direction, p, q);
        }
        let finite = (self.offset.abs() + self.scale + self.allowance / ROUNDOFF).is_finite();
        if finite { Ok(()) } else { Err(Error::Overflow) }
    }

    /// Matrices with a row for each axis of `y` hold transposes, so that rotations mix rows.
    #[inline(always)]
    fn balance(&mut self, measures: &Measures, given: &[f64], p: usize, q: usize) {
        let Measures { x, y, .. } = measures;
        let g = sized(&mut self.direction, q * p);
        let whitened = sized(&mut self.whitened, q * p);
        let (to_z, to_w) = (sized(&mut self.to_z, q * p), sized(&mut self.to_w, q * q));
        let variance = sized(&mut self.variance, q);
        let (x_factor, y_factor) = (&x.factor[..p * p], &y.factor[..q * q]);

        let (mut size, mut offset, mut magnitude) = (0.0, 0.0, 0.0);
        for l in 0..q {
            for k in 0..p {
                let entry = given[measures.entry(k, l)];
                g[l * p + k] = entry * x.reach[k] * y.reach[l];
                size += g[l * p + k].abs();
                offset += entry * x.mean[k] * y.mean[l];
                magnitude += entry.abs()
                    * (x.mean[k].abs() + x.reach[k] * x.typical[k])
                    * (y.mean[l].abs() + y.reach[l] * y.typical[l]);
            }
        }
        let size = larger(size, f64::MIN_POSITIVE);
        g.iter_mut().for_each(|entry| *entry /= size);

        // With `L` the factors, `to_z = L_yᵀ Gᵀ`, `to_w = L_y⁻¹` and `whitened = to_z L_x`.
        for l in 0..q {
            for k in 0..p {
                to_z[l * p + k] = (l..q).map(|t| y_factor[t * q + l] * g[t * p + k]).sum();
            }
            for k in 0..p {
                whitened[l * p + k] = (k..p).map(|t| to_z[l * p + t] * x_factor[t * p + k]).sum();
            }
            to_w[l * q..][..q].copy_from_slice(&y.whitening[l * q..][..q]);
        }
        let norm = larger(dot(whitened, whitened).sqrt(), LEAST_NORM);
        whitened.iter_mut().for_each(|entry| *entry /= norm);
        let turned = sized(&mut self.turned, q * p);
        turned.copy_from_slice(whitened);
        if y.mass.len() >= TURN_FROM && q <= TURN_AXES {
            orthogonalize(turned, to_z, to_w, p, q, 1.0 / y.mass.len() as f64);
        }

        // The rows' lengths are now the singular values; each side takes their square roots.
        for l in 0..q {
            let row = &turned[l * p..][..p];
            variance[l] = larger(dot(row, row).sqrt(), ROUNDOFF);
        }
        let trace: f64 = variance.iter().sum();
        let gain = norm * trace;
        let mut spread = 0.0;
        for l in 0..q {
            variance[l] /= trace;
            let deviation = variance[l].sqrt();
            let (z_row, w_row) = (&mut to_z[l * p..][..p], &mut to_w[l * q..][..q]);
            z_row.iter_mut().for_each(|entry| *entry /= gain * deviation);
            w_row.iter_mut().for_each(|entry| *entry *= deviation);
            let typical_z: f64 = (0..p).map(|k| z_row[k].abs() * x.typical[k]).sum();
            spread += typical_z * w_row.iter().map(|entry| entry.abs()).sum::<f64>();
        }

        let mut lost = 0.0;
        for l in 0..q {
            for k in 0..p {
                let kept: f64 = (0..q).map(|t| to_z[t * p + k] * to_w[t * q + l]).sum();
                lost += (g[l * p + k] - gain * kept).abs() * x.typical[k];
            }
        }
        // A score passes through `p + 2q` operations, `lost` through `q`, and the scalings add a
        // few. The offset has `pq` terms, and the stored points' means are zero only to rounding.
        (self.scale, self.offset) = (size * gain, offset);
        self.allowance = size * lost
            + ROUNDOFF
                * ((p + 3 * q + 10) as f64 * spread * self.scale + (p * q + 12) as f64 * magnitude)
            + f64::MIN_POSITIVE * f64::from(given.iter().any(|&entry| entry != 0.0));
    }

    /// Whether every plan has the same score.
    pub(crate) fn is_flat(&self) -> bool {
        self.direction.iter().all(|&entry| entry == 0.0)
    }

    /// The only axis that is wide for points this far apart, if there is just one.
    pub(crate) fn line(&self, spacing: f64) -> Option<usize> {
        let mut wide =
            (0..self.variance.len()).filter(|&axis| self.variance[axis].sqrt() > THIN * spacing);
        wide.next().filter(|_| wide.next().is_none())
    }

    /// About how far apart neighbours are among `count` points. Axes thinner than that don't count.
    pub(crate) fn spacing(&self, count: usize) -> f64 {
        // The spacing at which a box of 3 deviations a side holds `count` cells, by bisection.
        let (mut low, mut high) = (0.1 / count as f64, 3.0);
        for _ in 0..8 {
            let middle = (low * high).sqrt();
            let cells = self.variance.iter().map(|v| larger(3.0 * v.sqrt() / middle, 1.0));
            if cells.product::<f64>() > count as f64 { low = middle } else { high = middle }
        }
        high
    }
}

#[inline(always)]
fn sized(buffer: &mut Vec<f64>, count: usize) -> &mut [f64] {
    buffer.resize(count, 0.0);
    &mut buffer[..count]
}

/// Rotates pairs of rows of all three matrices alike, until the cosines between those of `lead` are
/// below `cosine` (one-sided Jacobi). It is not a full SVD: it runs before every transport, most of
/// which take microseconds, so it stops early and allocates nothing.
#[inline(always)]
fn orthogonalize(
    lead: &mut [f64],
    to_z: &mut [f64],
    to_w: &mut [f64],
    p: usize,
    q: usize,
    cosine: f64,
) {
    for _ in 0..SWEEPS {
        let mut turned = false;
        for k in 0..q {
            for l in k + 1..q {
                let (first, second) = (&lead[k * p..][..p], &lead[l * p..][..p]);
                let (a, b, c) = (dot(first, first), dot(second, second), dot(first, second));
                if c * c <= cosine * cosine * a * b || c.abs() < ROUNDOFF * ROUNDOFF {
                    continue;
                }
                let half = (b - a) / 2.0;
                let tan = c / (half + (half * half + c * c).sqrt().copysign(half));
                let cos = 1.0 / (1.0 + tan * tan).sqrt();
                rotate(lead, p, k, l, cos, cos * tan);
                rotate(to_z, p, k, l, cos, cos * tan);
                rotate(to_w, q, k, l, cos, cos * tan);
                turned = true;
            }
        }
        if !turned {
            break;
        }
    }
}

#[inline(always)]
fn rotate(rows: &mut [f64], width: usize, k: usize, l: usize, cos: f64, sin: f64) {
    for t in 0..width {
        let (first, second) = (rows[k * width + t], rows[l * width + t]);
        rows[k * width + t] = cos * first - sin * second;
        rows[l * width + t] = sin * first + cos * second;
    }
}
