//! Vectors in three dimensions.

use std::array::from_fn;

pub(crate) type Vector = [f64; 3];

/// `a + factor · b`.
pub(crate) fn step(a: Vector, factor: f64, b: Vector) -> Vector {
    from_fn(|k| a[k] + factor * b[k])
}

pub(crate) fn difference(a: Vector, b: Vector) -> Vector {
    step(a, -1.0, b)
}

pub(crate) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub(crate) fn length(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

pub(crate) fn determinant([a, b, c]: [Vector; 3]) -> f64 {
    dot(a, cross(b, c))
}
