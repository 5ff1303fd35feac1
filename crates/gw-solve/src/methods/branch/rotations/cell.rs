//! Cells of orthogonal matrices.
//!
//! The *Gibbs vector* of a rotation by `θ` about the unit axis `n` is `tan(θ/2)·n`. Every orthogonal
//! matrix is a diagonal matrix of signs times a rotation whose Gibbs vector lies in `[−1, 1]³`: take
//! the largest entry of its quaternion as the real part. A cell is such signs and a box of vectors.

use nalgebra::{Matrix3, Vector3};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    signs: [i8; 3],
    middle: Vector3<f64>,
    radii: Vector3<f64>,
}

/// The rotation with this Gibbs vector.
pub(crate) fn rotation(gibbs: &Vector3<f64>) -> Matrix3<f64> {
    let cross = gibbs.cross_matrix();
    Matrix3::identity() + (cross + cross * cross) * (2.0 / (1.0 + gibbs.norm_squared()))
}

impl Cell {
    /// Cells that cover the rotations of up to three dimensions, or all orthogonal matrices.
    pub(crate) fn cover(dimension: usize, reflect: bool) -> impl Iterator<Item = Self> {
        let radii = [Vector3::zeros(), Vector3::z(), Vector3::repeat(1.0)][dimension - 1];
        let flips = (0..1u8 << dimension).filter(move |f| reflect || f.count_ones() % 2 == 0);
        flips.map(move |flipped| Self {
            signs: [0, 1, 2].map(|axis| if flipped >> axis & 1 == 1 { -1 } else { 1 }),
            middle: Vector3::zeros(),
            radii,
        })
    }

    pub(crate) fn centre(&self) -> Matrix3<f64> {
        let turned = rotation(&self.middle);
        Matrix3::from_fn(|i, j| f64::from(self.signs[i]) * turned[(i, j)])
    }

    /// The determinant of every matrix in the cell.
    pub(crate) fn handedness(&self) -> f64 {
        self.signs.iter().product::<i8>().into()
    }

    /// The turn from the centre to the member at this offset from the middle of the box.
    fn turn(&self, offset: &Vector3<f64>) -> Vector3<f64> {
        (offset - self.middle.cross(offset)) / (1.0 + self.middle.dot(&(self.middle + offset)))
    }

    /// The turns to the corners. `turn` is a projective map, so their hull holds every member's
    /// turn, and a convex function of the turn is largest at one of them.
    pub(crate) fn turns(&self) -> Turns {
        Turns(std::array::from_fn(|corner| {
            let sign = |axis: usize| if corner >> axis & 1 == 1 { -1.0 } else { 1.0 };
            self.turn(&Vector3::from_fn(|axis, _| sign(axis) * self.radii[axis]))
        }))
    }

    /// The turns along the three edges of the box.
    pub(crate) fn edges(&self) -> [Vector3<f64>; 3] {
        [0, 1, 2].map(|axis| self.turn(&Vector3::ith(axis, self.radii[axis])))
    }

    /// Halves the edge along which turning costs most, by a quadratic form.
    pub(crate) fn halves(&self, cost: &Matrix3<f64>) -> [Self; 2] {
        let costs = self.edges().map(|edge| edge.dot(&(cost * edge)));
        // The second term halves the longest edge when turning is free.
        let axis = (Vector3::from(costs) + 1e-9 * cost.trace() * self.radii.map(|r| r * r)).imax();
        [-0.5, 0.5].map(|side| {
            let mut half = *self;
            half.middle[axis] += side * self.radii[axis];
            half.radii[axis] *= 0.5;
            half
        })
    }

    /// Whether an orthogonal matrix is a member.
    #[cfg(test)]
    pub(crate) fn holds(&self, matrix: &Matrix3<f64>) -> bool {
        let turned = Matrix3::from_fn(|i, j| f64::from(self.signs[i]) * matrix[(i, j)]);
        let cross = (turned - turned.transpose()) / (1.0 + turned.trace());
        let gibbs = Vector3::new(cross[(2, 1)], cross[(0, 2)], cross[(1, 0)]);
        // Near a half turn, the quotient is all rounding.
        turned.determinant() > 0.0
            && turned.trace() > -0.5
            && (gibbs - self.middle).abs() <= self.radii.add_scalar(1e-13)
    }

    /// The member at these shares, each in `[−1, 1]`, of the box's radii.
    #[cfg(test)]
    pub(crate) fn member(&self, shares: &Vector3<f64>) -> Matrix3<f64> {
        Self { middle: self.middle + self.radii.component_mul(shares), ..*self }.centre()
    }
}

/// The Gibbs vectors of the turns from a cell's centre to its corners.
pub(crate) struct Turns([Vector3<f64>; 8]);

impl Turns {
    /// A bound over the cell on a convex function of the turn.
    pub(crate) fn largest(&self, convex: impl Fn(&Vector3<f64>) -> f64) -> f64 {
        self.0.iter().map(convex).fold(f64::NEG_INFINITY, f64::max)
    }

    /// A bound on `tan²(θ/2)` for the angle `θ` between the centre and any member.
    pub(crate) fn size(&self) -> f64 {
        self.largest(Vector3::norm_squared)
    }

    /// A bound on a positive semidefinite quadratic form of the turn.
    pub(crate) fn cost(&self, form: &Matrix3<f64>) -> f64 {
        self.largest(|turn| turn.dot(&(form * turn)))
    }
}
