//! The first pair of boxes.

use super::frame::Span;
use super::hull::{AffineHull, Slab};
use super::ranking::Ranking;
use super::{Sandwich, Support};
use crate::vector::{add_scaled, check, scaled};
use crate::{Budget, Error, Polytope};

/// The shape of the first outer box, in the `d` directions that are not flat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// A simplex, for `d + 1` more queries.
    Simplex,
    /// The slabs that finding the affine hull gave: no more queries, but `2ᵈ` vertices.
    Box,
}

impl Sandwich {
    /// Finds the affine hull of a convex set, and the first boxes inside and around it.
    ///
    /// The set has `dimension` coordinates and lies within `radius` of the origin. The radius is
    /// the scale of all tolerances, so it should not be far too large. `oracle` answers for a unit
    /// direction, or returns `None` to stop.
    ///
    /// # Errors
    ///
    /// The budget's errors and [`Error::BadRadius`]. [`Error::BadVector`], [`Error::BadHalfSpace`]
    /// or [`Error::Degenerate`] if the oracle's answers are malformed or contradict each other.
    pub fn new(
        dimension: usize,
        radius: f64,
        start: Start,
        budget: Budget,
        mut oracle: impl FnMut(&[f64]) -> Option<Support>,
    ) -> Result<Self, Error> {
        if !(0.0..f64::INFINITY).contains(&radius) {
            return Err(Error::BadRadius);
        }
        let mut ask = |direction: &[f64]| {
            let support = oracle(direction).ok_or(Error::Stopped)?;
            check(&support.point, dimension)?;
            if support.upper.is_finite() { Ok(support) } else { Err(Error::BadHalfSpace) }
        };
        let hull = AffineHull::new(dimension, radius, &mut ask)?;
        let frame = Span::new(&hull, radius);
        let corners: Vec<_> = hull.corners.iter().map(|c| (frame.coordinates(c), 1.0)).collect();
        let (outer, points) = match start {
            Start::Simplex => simplex(&frame, &corners, &mut ask)?,
            Start::Box => (parallelotope(&frame, &hull.wide, budget)?, hull.spare),
        };
        let mut sandwich = Self {
            frame,
            outer,
            polar: Polytope::simplex(&corners)?,
            scores: Ranking::default(),
            gaps: Ranking::default(),
        };
        for point in points {
            sandwich.include(&point, budget)?;
        }
        Ok(sandwich)
    }
}

/// Queries each axis, and the direction opposite to them all. That last one is weighted by the
/// extents, so that the simplex is as thin as the set. Returns the points found too.
fn simplex(
    frame: &Span,
    corners: &[(Vec<f64>, f64)],
    ask: &mut impl FnMut(&[f64]) -> Result<Support, Error>,
) -> Result<(Polytope, Vec<Vec<f64>>), Error> {
    let d = frame.dimension();
    if d == 0 {
        return Ok((Polytope::simplex(corners)?, Vec::new()));
    }
    let extent = |k: usize| corners.iter().map(|(c, _)| c[k].abs()).fold(0.0, f64::max);
    let axes = (0..d).map(|k| (0..d).map(|i| f64::from(i == k)).collect::<Vec<_>>());
    let (mut half_spaces, mut points) = (Vec::new(), Vec::new());
    for components in axes.chain([(0..d).map(|k| -1.0 / extent(k)).collect()]) {
        let direction = frame.direction(&components);
        let support = ask(&direction)?;
        half_spaces.push(frame.half_space(&direction, support.upper));
        points.push(support.point);
    }
    Ok((Polytope::simplex(&half_spaces)?, points))
}

/// The intersection of the slabs, cut from a simplex on their lower sides.
fn parallelotope(frame: &Span, slabs: &[Slab], budget: Budget) -> Result<Polytope, Error> {
    let lower = |slab: &Slab| frame.half_space(&scaled(-1.0, &slab.normal), slab.below);
    let upper: Vec<_> = slabs.iter().map(|s| frame.half_space(&s.normal, s.above)).collect();
    // The upper sides imply that their sum is at most `d`; the lid at `d + 1` is cut away whole.
    let mut lid = vec![0.0; slabs.len()];
    for (normal, offset) in &upper {
        add_scaled(&mut lid, 1.0 / offset, normal);
    }
    let sides: Vec<_> = slabs.iter().map(lower).chain([(lid, slabs.len() as f64 + 1.0)]).collect();
    let mut polytope = Polytope::simplex(&sides)?;
    for (normal, offset) in &upper {
        polytope.cut(normal, *offset, budget)?;
    }
    Ok(polytope)
}
