//! Rigid motions of up to three dimensions, and the one that best fits matched points.

use gw_forms::linalg;
use nalgebra::{Matrix3, Vector3};
use ndarray::Array2;

/// A position. The coordinates that a shape lacks are zero.
pub(super) type Point = Vector3<f64>;

/// The map `y ↦ rotation · y + shift`, from the lighter shape to the heavier.
#[derive(Clone, Copy)]
pub(super) struct Pose {
    pub(super) rotation: Matrix3<f64>,
    pub(super) shift: Point,
}

impl Pose {
    pub(super) fn apply(&self, point: &Point) -> Point {
        self.rotation * point + self.shift
    }
}

/// The motions over which the distance is least.
#[derive(Clone, Copy)]
pub(super) struct Motions {
    pub(super) dimension: usize,
    pub(super) reflect: bool,
}

impl Motions {
    /// The pose that brings each first point closest to its second, by mass (Kabsch's method).
    pub(super) fn fit(self, matches: impl Iterator<Item = (Point, Point, f64)> + Clone) -> Pose {
        let (mut from, mut to, mut total) = (Point::zeros(), Point::zeros(), 0.0);
        for (y, x, mass) in matches.clone() {
            (from, to, total) = (from + mass * y, to + mass * x, total + mass);
        }
        let (from, to) = (from / total, to / total);
        let moment: Matrix3<f64> =
            matches.map(|(y, x, mass)| mass * (x - to) * (y - from).transpose()).sum();
        let moment = Array2::from_shape_fn((self.dimension, self.dimension), |at| moment[at]);
        let mut rotation = Matrix3::identity();
        for (at, &entry) in linalg::best_isometry(moment.view(), self.reflect).indexed_iter() {
            rotation[at] = entry;
        }
        Pose { rotation, shift: to - rotation * from }
    }
}
