//! Arithmetic on short slices.

use crate::Error;

/// Refuses a caller's vector unless it has this many coordinates, all finite.
pub(crate) fn check(vector: &[f64], dimension: usize) -> Result<(), Error> {
    let sound = vector.len() == dimension && vector.iter().all(|x| x.is_finite());
    if sound { Ok(()) } else { Err(Error::BadVector) }
}

#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(crate) fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

/// A number that the exact `a·b` is not below, even if every entry of `a` and of `b` is moved by
/// one more rounding: `n` roundings in the sum, those two, and two to spare for this formula.
#[inline(always)]
pub(crate) fn dot_from_below(a: &[f64], b: &[f64]) -> f64 {
    let (mut sum, mut size) = (0.0, 0.0);
    for (a, b) in a.iter().zip(b) {
        sum += a * b;
        size += (a * b).abs();
    }
    sum - (a.len() + 4) as f64 * (f64::EPSILON / 2.0) * size
}

pub(crate) fn scaled(factor: f64, a: &[f64]) -> Vec<f64> {
    a.iter().map(|a| factor * a).collect()
}

pub(crate) fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// `sum += factor · a`.
#[inline]
pub(crate) fn add_scaled(sum: &mut [f64], factor: f64, a: &[f64]) {
    for (sum, a) in sum.iter_mut().zip(a) {
        *sum += factor * a;
    }
}

pub(crate) fn unit(a: &[f64]) -> Vec<f64> {
    scaled(1.0 / norm(a), a)
}
