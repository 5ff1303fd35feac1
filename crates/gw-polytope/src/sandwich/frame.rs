//! The coordinates in which both boxes are kept.
//!
//! The origin is inside the set and the axes are orthonormal, longest extent first. So a thin
//! direction has an axis of its own, and floating point resolves it as finely as a wide one. Flat
//! directions have no coordinate; their widths and all rounding of the change of coordinates go
//! into each offset and into [`Span::thickness`].

use super::hull::{AffineHull, residual};
use crate::vector::{add_scaled, difference, dot, norm, unit};

#[derive(Clone, Debug)]
pub(super) struct Span {
    centre: Vec<f64>,
    axes: Vec<Vec<f64>>,
    /// Each flat direction, and how far the set may reach from the centre along it.
    flats: Vec<(Vec<f64>, f64)>,
    /// A bound on the error of taking a point of the set to these coordinates or back.
    rounding: f64,
}

impl Span {
    pub(super) fn new(hull: &AffineHull, radius: f64) -> Self {
        let mut centre = vec![0.0; hull.corners[0].len()];
        for corner in &hull.corners {
            add_scaled(&mut centre, 1.0 / hull.corners.len() as f64, corner);
        }
        let mut basis: Vec<_> = hull.flat.iter().map(|slab| slab.normal.clone()).collect();
        for _ in &hull.wide {
            let rest = hull.corners.iter().map(|c| residual(difference(c, &centre), &basis));
            let longest = rest.max_by(|a, b| norm(a).total_cmp(&norm(b)));
            basis.extend(longest.map(|longest| unit(&longest)));
        }

        // With `W` the basis, `x − c = WᵀW(x − c)` up to `‖WWᵀ − I‖·‖x − c‖`, and `‖x − c‖` is at
        // most twice the radius. The second term covers the products with `W` and with `c`.
        let n = basis.len();
        let skew = |i: usize, j: usize| dot(&basis[i], &basis[j]) - f64::from(i == j);
        let skews: Vec<f64> = (0..n * n).map(|k| skew(k / n, k % n)).collect();
        let products = (n + 2) as f64 * (1.0 + (n as f64).sqrt()) * f64::EPSILON;
        let rounding = 2.0 * radius * (norm(&skews) + products);

        let flats = hull.flat.iter().map(|slab| {
            let middle = dot(&slab.normal, &centre);
            let reach = (slab.above - middle).max(slab.below + middle).max(0.0);
            (slab.normal.clone(), reach + rounding)
        });
        let flats = flats.collect();
        Self { centre, axes: basis.split_off(hull.flat.len()), flats, rounding }
    }

    pub(super) fn dimension(&self) -> usize {
        self.axes.len()
    }

    pub(super) fn ambient_dimension(&self) -> usize {
        self.centre.len()
    }

    /// How far a point of the set can be from the image of its own coordinates.
    pub(super) fn thickness(&self) -> f64 {
        let reaches: Vec<f64> = self.flats.iter().map(|&(_, reach)| reach).collect();
        norm(&reaches) + self.rounding
    }

    pub(super) fn coordinates(&self, point: &[f64]) -> Vec<f64> {
        self.components(&difference(point, &self.centre))
    }

    /// Writes the point that has these coordinates.
    pub(super) fn locate(&self, coordinates: &[f64], point: &mut [f64]) {
        point.copy_from_slice(&self.centre);
        for (&along, axis) in coordinates.iter().zip(&self.axes) {
            add_scaled(point, along, axis);
        }
    }

    /// The unit vector along these components.
    pub(super) fn direction(&self, components: &[f64]) -> Vec<f64> {
        let mut direction = vec![0.0; self.centre.len()];
        for (&along, axis) in components.iter().zip(&self.axes) {
            add_scaled(&mut direction, along, axis);
        }
        unit(&direction)
    }

    /// A half-space that holds the coordinates of every point of the set with
    /// `direction·x ≤ upper`.
    pub(super) fn half_space(&self, direction: &[f64], upper: f64) -> (Vec<f64>, f64) {
        let lean: f64 =
            self.flats.iter().map(|(flat, reach)| dot(flat, direction).abs() * reach).sum();
        let offset = upper - dot(direction, &self.centre) + lean + self.rounding * norm(direction);
        (self.components(direction), offset)
    }

    fn components(&self, vector: &[f64]) -> Vec<f64> {
        self.axes.iter().map(|axis| dot(axis, vector)).collect()
    }
}
