//! Finding the affine hull of the set, with two queries for each dimension.
//!
//! Each direction is perpendicular to the points kept so far, and the farther of its two answers
//! is kept. So the kept points span a simplex that fills a fixed share of the set, however thin
//! the set is, and a direction in which neither answer leaves their span is flat.

use super::Support;
use crate::Error;
use crate::vector::{add_scaled, difference, dot, scaled, unit};

/// A direction is flat when the points found along it differ by less than this share of the
/// radius. It is well above their rounding, and leaves tolerances of `1e-10` within reach.
const FLAT: f64 = 1e-12;

/// The set obeys `−below ≤ normal·x ≤ above`.
pub(super) struct Slab {
    pub(super) normal: Vec<f64>,
    pub(super) above: f64,
    pub(super) below: f64,
}

#[derive(Default)]
pub(super) struct AffineHull {
    /// Affinely independent points of the set, one more than `wide` has slabs.
    pub(super) corners: Vec<Vec<f64>>,
    /// The other points found.
    pub(super) spare: Vec<Vec<f64>>,
    pub(super) wide: Vec<Slab>,
    /// Their normals are orthonormal.
    pub(super) flat: Vec<Slab>,
}

impl AffineHull {
    pub(super) fn new(
        dimension: usize,
        radius: f64,
        ask: &mut impl FnMut(&[f64]) -> Result<Support, Error>,
    ) -> Result<Self, Error> {
        let mut hull = Self::default();
        let mut basis = Vec::new();
        while basis.len() < dimension {
            let normal = perpendicular(dimension, &basis);
            let (up, down) = (ask(&normal)?, ask(&scaled(-1.0, &normal))?);
            if hull.corners.is_empty() {
                hull.corners.push(up.point.clone());
            }
            let edge = |point: &[f64]| difference(point, &hull.corners[0]);
            let height = |point: &[f64]| dot(&normal, &edge(point)).abs();
            let (far, near) = if height(&up.point) > height(&down.point) {
                (up.point, down.point)
            } else {
                (down.point, up.point)
            };
            if height(&far) > FLAT * radius {
                basis.push(unit(&residual(edge(&far), &basis)));
                hull.corners.push(far);
                hull.spare.push(near);
                hull.wide.push(Slab { normal, above: up.upper, below: down.upper });
            } else {
                basis.push(normal.clone());
                hull.flat.push(Slab { normal, above: up.upper, below: down.upper });
            }
        }
        if hull.corners.is_empty() {
            hull.corners.push(Vec::new());
        }
        Ok(hull)
    }
}

/// A unit vector perpendicular to `basis`, from the coordinate axis that is farthest from its span.
fn perpendicular(dimension: usize, basis: &[Vec<f64>]) -> Vec<f64> {
    let shadow = |k: usize| basis.iter().map(|axis| axis[k] * axis[k]).sum::<f64>();
    let farthest = (0..dimension).min_by(|&i, &j| shadow(i).total_cmp(&shadow(j)));
    let axis = (0..dimension).map(|k| f64::from(Some(k) == farthest)).collect();
    unit(&residual(axis, basis))
}

/// The part of `vector` perpendicular to an orthonormal `basis`. The second pass removes what
/// cancellation left of the first.
pub(super) fn residual(mut vector: Vec<f64>, basis: &[Vec<f64>]) -> Vec<f64> {
    for axis in basis.iter().chain(basis) {
        let along = dot(&vector, axis);
        add_scaled(&mut vector, -along, axis);
    }
    vector
}
