//! Regions of poses, and what the transport at a region's centre proves for all of it.
//!
//! `docs/partial.md` derives the bound.

use nalgebra::Matrix3;

use super::pair::Pair;
use super::pose::{Point, Pose};
use crate::methods::branch::rotations::cell::Cell;
use crate::methods::branch::rotations::inertia;

/// A cell of rotations and a box of shifts.
#[derive(Clone, Copy)]
pub(super) struct Region {
    cell: Cell,
    middle: Point,
    radii: Point,
}

/// What a region can hide from its centre. If it holds a plan's best pose, with the distance `d`,
/// then the plan costs at most `d² + moved + 2·lever·d` at the centre.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    moved: f64,
    lever: f64,
}

/// Bounds on the second moments of any matched part of the lighter shape.
pub(super) struct Spread {
    /// The inertia of the whole, which is at least the part's.
    inertia: Matrix3<f64>,
    /// The part's largest mean squared radius.
    radius: f64,
    /// The mass of the whole, where the part has 1.
    mass: f64,
}

impl Spread {
    pub(super) fn of(pair: &Pair) -> Self {
        let radius = pair.light.largest_mean(|i| pair.light.points[i].norm_squared());
        Self { inertia: inertia(&pair.light.moment()), radius, mass: pair.light_mass.max(1.0) }
    }

    /// The share of a centred quantity's sum of squares that its squared mean over the part can reach.
    fn drift(&self) -> f64 {
        1.0 - 1.0 / self.mass
    }
}

impl Region {
    /// Regions that hold the best pose of every plan. That pose brings the centres of the two
    /// matched parts together, which bounds its shift.
    pub(super) fn cover(pair: &Pair, spread: &Spread) -> impl Iterator<Item = Self> {
        // By Gershgorin's theorem, no direction has a larger second moment.
        let widest = pair.light.moment().abs().column_sum().max();
        let drift = (spread.drift() * widest).min(spread.radius).sqrt();
        let reach = |sign: f64| {
            Point::from_fn(|axis, _| match axis < pair.motions.dimension {
                true => {
                    pair.heavy.largest_mean(|j| sign * pair.heavy.points[j][axis]) + drift + 1e-10
                }
                false => 0.0,
            })
        };
        let (high, low) = (reach(1.0), -reach(-1.0));
        let (middle, radii) = (0.5 * (high + low), 0.5 * (high - low));
        let cells = Cell::cover(pair.motions.dimension, pair.motions.reflect);
        cells.map(move |cell| Self { cell, middle, radii })
    }

    pub(super) fn centre(&self) -> Pose {
        Pose { rotation: self.cell.centre(), shift: self.middle }
    }

    pub(super) fn allowance(&self, spread: &Spread) -> Allowance {
        let turns = self.cell.turns();
        let (size, shifted) = (turns.size(), self.radii.norm_squared());
        // The sum of squared distances by which a turn moves the whole shape, and the part.
        let whole = 4.0 * turns.cost(&spread.inertia).max(0.0);
        let part = whole.min(4.0 * size * spread.radius);
        let drift = (spread.drift() * whole).min(part);
        let moved = shifted + part + 2.0 * (shifted * drift).sqrt();
        Allowance { moved: moved.min(spread.mass * shifted + whole), lever: (size * part).sqrt() }
    }

    /// Halves the edge, of the cell or of the box, that moves the points most.
    pub(super) fn halves(&self, spread: &Spread) -> [Self; 2] {
        let turned = |edge: Point| {
            4.0 * edge.dot(&(spread.inertia * edge)).min(edge.norm_squared() * spread.radius)
        };
        let axis = self.radii.imax();
        if self.cell.edges().into_iter().any(|edge| turned(edge) > self.radii[axis].powi(2)) {
            return self.cell.halves(&spread.inertia).map(|cell| Self { cell, ..*self });
        }
        [-0.5, 0.5].map(|side| {
            let mut half = *self;
            half.middle[axis] += side * self.radii[axis];
            half.radii[axis] *= 0.5;
            half
        })
    }

    #[cfg(test)]
    pub(super) fn holds(&self, pose: &Pose) -> bool {
        (pose.shift - self.middle).abs() <= self.radii.add_scalar(1e-13)
            && self.cell.holds(&pose.rotation)
    }
}

impl Allowance {
    /// By how much the cost at the centre must exceed a distance's square to prove that distance.
    pub(super) fn at(self, distance: f64) -> f64 {
        self.moved + 2.0 * self.lever * distance
    }

    /// The least distance in the region, if no plan costs less than this at its centre. Where
    /// nothing is proven it is negative, and still ranks the regions.
    pub(super) fn proves(self, cost: f64) -> f64 {
        let (surplus, lever) = (cost - self.moved, self.lever);
        match surplus > 0.0 {
            true => surplus / ((lever * lever + surplus).sqrt() + lever),
            false => surplus,
        }
    }
}
