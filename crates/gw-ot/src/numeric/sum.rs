//! Summation whose error does not grow with the number of terms.

use crate::numeric::simd::larger;

/// The largest relative error of one operation.
pub(crate) const ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// The sum of `terms`, with each addition's rounding error recovered (Knuth's two-sum).
#[inline]
pub(crate) fn accurate(terms: impl IntoIterator<Item = f64>) -> f64 {
    let (mut sum, mut lost) = (0.0, 0.0);
    for term in terms {
        let next = sum + term;
        let added = next - sum;
        lost += (sum - (next - added)) + (term - added);
        sum = next;
    }
    sum + lost
}

/// The accurate inner product of weights and values.
#[inline]
pub(crate) fn weighted(weights: &[f64], values: &[f64]) -> f64 {
    accurate(weights.iter().zip(values).map(|(weight, value)| weight * value))
}

/// The plain inner product of two points.
#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The dual value `a·u + b·v`, raised to cover its own rounding, that of the weights, and that of
/// `steps` operations on each `u_i`.
#[inline]
pub(crate) fn dual(a: &[f64], u: &[f64], b: &[f64], v: &[f64], steps: usize) -> f64 {
    let largest = |values: &[f64]| values.iter().fold(0.0, |most, v| larger(most, v.abs()));
    let rounding = (steps + 9) as f64 * ROUNDOFF * (largest(u) + largest(&v[..b.len()]));
    weighted(a, u) + weighted(b, v) + rounding
}

/// The largest power of two that does not exceed a positive, normal number.
pub(crate) fn power_of_two_below(value: f64) -> f64 {
    f64::from_bits(value.to_bits() & f64::INFINITY.to_bits())
}
