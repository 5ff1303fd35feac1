//! Arithmetic on points and directions, which are short slices.

pub(crate) use gw_forms::linalg::dot;

/// Directions carry the cost's unit, so their squares may be out of range.
#[inline]
pub(crate) fn norm(vector: &[f64]) -> f64 {
    let square = dot(vector, vector);
    if (1e-280..1e280).contains(&square) {
        square.sqrt()
    } else {
        vector.iter().fold(0.0, |norm, entry| entry.hypot(norm))
    }
}

/// `sum += factor · term`.
#[inline]
pub(crate) fn add_scaled(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

pub(crate) fn difference(to: &[f64], from: &[f64]) -> Vec<f64> {
    to.iter().zip(from).map(|(to, from)| to - from).collect()
}
