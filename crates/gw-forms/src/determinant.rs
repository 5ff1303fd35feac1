//! The determinant of a row-major `d × d` matrix and its derivatives, in closed form up to 3D.

use crate::interval::Interval;
use crate::linalg::{self, view};

#[inline]
pub(crate) fn value(d: usize, m: &[f64]) -> f64 {
    match d {
        1 => m[0],
        2 => m[0] * m[3] - m[1] * m[2],
        3 => (0..3).map(|j| m[j] * cofactor3(m, 0, j)).sum(),
        _ => linalg::determinant(view(d, m)),
    }
}

/// By elimination. Once no pivot is clear of zero, Hadamard's inequality bounds what is left.
pub(crate) fn enclose(d: usize, mut m: Vec<Interval>) -> Interval {
    let mut product = Interval::from(1.0);
    for k in 0..d {
        let size = |i: usize| m[i * d + k].middle().abs();
        let pivot = (k..d).fold(k, |best, i| if size(i) > size(best) { i } else { best });
        if pivot != k {
            (0..d).for_each(|j| m.swap(k * d + j, pivot * d + j));
            product = -product;
        }
        let Some(inverse) = m[k * d + k].recip() else {
            let row = |i: usize| (k..d).map(|j| Interval::within(m[i * d + j].magnitude())).sum();
            return (k..d).fold(product, |product, i| product * row(i));
        };
        product = product * m[k * d + k];
        for i in k + 1..d {
            let factor = m[i * d + k] * inverse;
            (k + 1..d).for_each(|j| m[i * d + j] = m[i * d + j] - factor * m[k * d + j]);
        }
    }
    product
}

#[inline]
fn cofactor3(m: &[f64], i: usize, j: usize) -> f64 {
    let at = |di: usize, dj: usize| m[(i + di) % 3 * 3 + (j + dj) % 3];
    at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1)
}

/// Adds `factor` times the gradient, which is the cofactor matrix, to `sum`.
#[inline]
pub(crate) fn add_gradient(d: usize, m: &[f64], factor: f64, sum: &mut [f64]) {
    let mut add = |cofactors: &[f64]| {
        sum.iter_mut().zip(cofactors).for_each(|(sum, cofactor)| *sum += factor * cofactor);
    };
    match d {
        1 => add(&[1.0]),
        2 => add(&[m[3], -m[2], -m[1], m[0]]),
        3 => add(&std::array::from_fn::<_, 9, _>(|k| cofactor3(m, k / 3, k % 3))),
        _ => {
            // cof(U diag(σ) Vᵀ) = det(UVᵀ) · U diag(Π_{j≠i} σ_j) Vᵀ, singular or not.
            let (left, values, right) = linalg::singular(view(d, m));
            let sign = linalg::determinant(left.dot(&right).view()).signum();
            let others = |i| (0..d).filter(|&j| j != i).map(|j| values[j]).product::<f64>();
            let spectrum: ndarray::Array1<f64> = (0..d).map(|i| sign * others(i)).collect();
            add(&(left * &spectrum).dot(&right).into_iter().collect::<Vec<_>>());
        }
    }
}

/// Adds `factor` times the Hessian, for `d` of 2 or 3, to the row-major `d² × d²` matrix `sum`.
#[inline]
pub(crate) fn add_hessian(d: usize, m: &[f64], factor: f64, sum: &mut [f64]) {
    if d == 2 {
        for (k, sign) in [1.0, -1.0, -1.0, 1.0].into_iter().enumerate() {
            sum[k * 4 + 3 - k] += factor * sign;
        }
        return;
    }
    for i in 0..3 {
        for j in 0..3 {
            let at = |di: usize, dj: usize| (i + di) % 3 * 3 + (j + dj) % 3;
            let row = &mut sum[at(0, 0) * 9..][..9];
            row[at(1, 1)] += factor * m[at(2, 2)];
            row[at(2, 2)] += factor * m[at(1, 1)];
            row[at(1, 2)] -= factor * m[at(2, 1)];
            row[at(2, 1)] -= factor * m[at(1, 2)];
        }
    }
}

/// In 3D, weights `w` with `det Δ ≤ ½ Σ w Δ²` for all `|Δ| ≤ radii`, entry by entry. `None` if they
/// and the Hessian at `m` would bend more on that box than `uniform` times the identity.
///
/// A product of three entries is at most that of their radii times the mean of their `(Δ/radius)²`.
#[inline]
pub(crate) fn cubic_remainder(m: &[f64], radii: &[f64], uniform: f64) -> Option<[f64; 9]> {
    let minors: [f64; 9] = std::array::from_fn(|k| {
        let at = |di: usize, dj: usize| radii[(k / 3 + di) % 3 * 3 + (k % 3 + dj) % 3];
        at(1, 1) * at(2, 2) + at(1, 2) * at(2, 1)
    });
    let bend: f64 = (0..9).map(|k| minors[k] * (m[k].abs() + radii[k] / 3.0)).sum();
    let weight = |k: usize| if radii[k] > 0.0 { 2.0 * minors[k] / (3.0 * radii[k]) } else { 0.0 };
    (2.0 * bend < uniform * linalg::dot(&radii[..9], &radii[..9]))
        .then(|| std::array::from_fn(weight))
}
