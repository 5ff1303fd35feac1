//! Improper elements, and how far points are from having one.

use std::f64::consts::TAU;
use std::fmt;

use nalgebra::{Matrix3, Vector3};

/// Halvings that leave an interval of a few units no wider than rounding.
const BISECTIONS: usize = 64;

/// The rotation-reflection `Sₙ`: a turn by `1/n` about an axis, and the mirror across that axis.
///
/// `n` is a power of two, since any improper element has an odd power of such an order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Element(pub(super) usize);

/// Points with their weights.
pub(super) type Points = [(Vector3<f64>, f64)];

impl Element {
    pub(super) const MIRROR: Self = Self(1);
    pub(super) const INVERSION: Self = Self(2);

    /// The least power that is the identity.
    pub(super) fn order(self) -> usize {
        self.0.max(2)
    }

    /// The coefficients of `I`, `uuᵀ` and `u×` in a power, for the unit axis `u`.
    fn coefficients(self, power: usize) -> [f64; 3] {
        let (sin, cos) = (TAU * (power % self.0) as f64 / self.0 as f64).sin_cos();
        [cos, if power.is_multiple_of(2) { 1.0 } else { -1.0 } - cos, sin]
    }

    pub(super) fn matrix(self, power: usize, axis: &Vector3<f64>) -> Matrix3<f64> {
        let [plain, along, across] = self.coefficients(power);
        Matrix3::identity() * plain + axis * axis.transpose() * along + axis.cross_matrix() * across
    }

    /// Whether a permutation can be the element's: its power of the same order moves nothing.
    pub(super) fn fits(self, images: &[usize]) -> bool {
        (0..images.len()).all(|point| follow(images, point, self.order()) == point)
    }

    /// The mean squared distance to the nearest points that the element sends to their images.
    /// Each of those is the mean of its cycle, folded back onto it.
    pub(super) fn deviation(self, points: &Points, images: &[usize], axis: &Vector3<f64>) -> f64 {
        let powers: Vec<_> = (0..self.order()).map(|power| self.matrix(power, axis)).collect();
        let miss = |(start, (position, weight)): (usize, &(Vector3<f64>, f64))| {
            let folded =
                powers.iter().zip(cycle(images, start)).map(|(m, j)| m.tr_mul(&points[j].0));
            weight * (position - folded.sum::<Vector3<f64>>() / powers.len() as f64).norm_squared()
        };
        points.iter().enumerate().map(miss).sum()
    }

    /// The axis of least deviation, within the first `dimension` coordinates. The deviation falls
    /// as `Σ_k ⟨Sᵏx, x∘πᵏ⟩` rises, which is quadratic in the axis.
    pub(super) fn best_axis(
        self,
        points: &Points,
        images: &[usize],
        dimension: usize,
    ) -> Vector3<f64> {
        let (mut quadratic, mut linear) = (Matrix3::zeros(), Vector3::zeros());
        let coefficients: Vec<_> = (0..self.order()).map(|k| self.coefficients(k)).collect();
        for (start, (x, weight)) in points.iter().enumerate() {
            for ([_, along, across], j) in coefficients.iter().zip(cycle(images, start)) {
                quadratic += x * points[j].0.transpose() * (weight * along);
                linear += x.cross(&points[j].0) * (weight * across);
            }
        }
        if dimension == 2 {
            quadratic[(2, 2)] = -1.0 - quadratic.norm();
        }
        highest_on_sphere(&quadratic.symmetric_part(), &linear)
    }
}

impl fmt::Display for Element {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::MIRROR => formatter.write_str("Cs"),
            Self::INVERSION => formatter.write_str("Ci"),
            Self(n) => write!(formatter, "S{n}"),
        }
    }
}

/// A point, its image, the image of that, and so on without end.
fn cycle(images: &[usize], start: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(start), |&point| Some(images[point]))
}

/// Where a power of a permutation sends a point.
pub(super) fn follow(images: &[usize], start: usize, power: usize) -> usize {
    (0..power).fold(start, |point, _| images[point])
}

/// The unit vector with the highest `uᵀMu + vᵀu`. It is `(μI − M)⁻¹v/2` for some `μ` beyond the top
/// eigenvalue, as in Moré and Sorensen's trust-region step (1983).
fn highest_on_sphere(quadratic: &Matrix3<f64>, linear: &Vector3<f64>) -> Vector3<f64> {
    let eigen = quadratic.symmetric_eigen();
    let (top, pull) = (eigen.eigenvalues.imax(), eigen.eigenvectors.tr_mul(linear) / 2.0);
    let gaps = eigen.eigenvalues.map(|value| eigen.eigenvalues[top] - value);
    let at = |excess: f64| pull.zip_map(&gaps, |pull, gap| pull / (gap + excess));
    let (mut low, mut high) = (0.0, pull.norm() + f64::EPSILON);
    for _ in 0..BISECTIONS {
        let middle = 0.5 * (low + high);
        (low, high) = if at(middle).norm() > 1.0 { (middle, high) } else { (low, middle) };
    }
    // The top axis takes whatever length is left, which is all of it when nothing pulls.
    let mut axis = at(high);
    axis[top] = 0.0;
    axis[top] = (1.0 - axis.norm_squared()).max(0.0).sqrt().copysign(pull[top]);
    (eigen.eigenvectors * axis).normalize()
}
