//! Patches of axes: boxes on three faces of a cube, seen from its centre. An axis and its opposite
//! give the same symmetry, so the other faces are not needed.

use nalgebra::Vector3;

use super::element::Element;

#[derive(Clone, Copy, Debug)]
pub(super) struct Patch {
    middle: Vector3<f64>,
    radii: Vector3<f64>,
}

impl Patch {
    /// Patches that hold every axis of an element, in two or three dimensions.
    pub(super) fn cover(element: Element, dimension: usize) -> Vec<Self> {
        if element == Element::INVERSION {
            return vec![Self::at(Vector3::x())];
        }
        let face = |normal: usize| Self {
            middle: Vector3::ith(normal, 1.0),
            radii: Vector3::from_fn(|axis, _| f64::from(axis != normal && axis < dimension)),
        };
        (0..dimension).map(face).collect()
    }

    /// One axis alone.
    pub(super) fn at(axis: Vector3<f64>) -> Self {
        Self { middle: axis, radii: Vector3::zeros() }
    }

    pub(super) fn centre(&self) -> Vector3<f64> {
        self.middle.normalize()
    }

    /// The most by which a permutation's deviation at the centre exceeds that at its best axis, if
    /// that lies in the patch: the squared angle to the farthest corner.
    ///
    /// Along a great circle the deviation's second derivative is at most 2, and at the best axis
    /// its first is 0.
    pub(super) fn allowance(&self) -> f64 {
        let angle = |corner: usize| {
            let sign = |axis: usize| if corner >> axis & 1 == 1 { -1.0 } else { 1.0 };
            let offset = Vector3::from_fn(|axis, _| sign(axis) * self.radii[axis]);
            self.middle.cross(&offset).norm() / self.middle.dot(&(self.middle + offset))
        };
        (0..8).map(angle).fold(0.0, f64::max).atan().powi(2)
    }

    pub(super) fn halves(&self) -> [Self; 2] {
        let axis = self.radii.imax();
        [-0.5, 0.5].map(|side| {
            let mut half = *self;
            half.middle[axis] += side * self.radii[axis];
            half.radii[axis] *= 0.5;
            half
        })
    }

    /// The axis at these shares, each in `[−1, 1]`, of the box's radii.
    #[cfg(test)]
    pub(super) fn member(&self, shares: &Vector3<f64>) -> Vector3<f64> {
        (self.middle + self.radii.component_mul(shares)).normalize()
    }
}
