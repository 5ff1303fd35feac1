//! A plane above `Q` on a box: the tangent at its centre, raised by the most that `Q` can bend.

use gw_forms::Objective;

use super::frame::{Frame, Vector, combine, dot};

/// `Q ≤ constant + slope · x` for every `x` in the box that is a point of the ball `‖K‖ ≤ 1`.
#[derive(Clone, Copy)]
pub(super) struct Plane<const W: usize> {
    pub(super) slope: Vector<W>,
    pub(super) constant: f64,
    /// How much of the raise is due to each axis.
    pub(super) raises: Vector<W>,
    pub(super) raise: f64,
}

impl<const W: usize> Plane<W> {
    /// The first `entries` axes span the matrix part of a point.
    pub(super) fn above(
        objective: &Objective,
        frame: &Frame<W>,
        (lower, upper): (&Vector<W>, &Vector<W>),
        entries: usize,
    ) -> Self {
        use std::array::from_fn;
        let n = objective.coordinates().min(W);
        let middle: Vector<W> = from_fn(|i| 0.5 * (lower[i] + upper[i]));
        let radii: Vector<W> = from_fn(|i| f64::from(i < entries) * 0.5 * (upper[i] - lower[i]));
        let centre = &combine(&middle[..n], &frame.steps)[..n];
        let reach = &combine(&radii[..n], &frame.spans)[..n];

        let (mut gradient, mut curvature) = ([0.0; W], [[0.0; W]; W]);
        let curvature = &mut curvature.as_flattened_mut()[..n * n];
        objective.gradient(centre, &mut gradient[..n]);
        let smooth = objective.curvature(centre, reach, curvature);
        debug_assert!(smooth);

        // With H the curvature in the frame, ΔᵀHΔ ≤ Σ_i (Δ_i²/r_i)(H_ii r_i + Σ_j≠i |H_ij| r_j).
        let mut half_turned = [[0.0; W]; W];
        for i in 0..n {
            half_turned[i] = combine(&curvature[i * n..][..n], &frame.slopes);
        }
        let mut raises = [0.0; W];
        for i in 0..n {
            let row = combine(&frame.steps[i][..n], &half_turned);
            let row: Vector<W> = from_fn(|j| if j == i { row[j] } else { row[j].abs() });
            raises[i] = 0.5 * radii[i] * dot(&row, &radii).max(0.0);
        }
        let (raise, slope) = (raises.iter().sum(), combine(&gradient[..n], &frame.slopes));
        let constant = objective.value(centre) - dot(&slope, &middle) + raise;
        Self { slope, constant, raises, raise }
    }

    pub(super) fn at(&self, x: &Vector<W>) -> f64 {
        self.constant + dot(&self.slope, x)
    }
}
