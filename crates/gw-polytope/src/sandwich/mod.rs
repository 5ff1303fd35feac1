//! An inner and an outer box around a convex set that is known only through its support function.
//!
//! The outer box is the intersection of the half-spaces found, and always holds the set. The inner
//! box is the hull of the points found. It is kept as its polar, where a point is a constraint and
//! a facet is a vertex, and it only ever chooses directions: no bound rests on it.

mod frame;
mod hull;
mod ranking;
mod start;

pub use start::Start;

use crate::vector::{check, dot, norm};
use crate::{Budget, Error, Polytope};
use frame::Span;
use ranking::Ranking;

/// An oracle's answer for one direction `g`. It need not be exact: `g·point` may be below `upper`.
#[derive(Clone, Debug)]
pub struct Support {
    upper: f64,
    point: Vec<f64>,
}

impl Support {
    /// Every `x` in the set has `g·x ≤ upper`, and `point` is in the set.
    pub fn new(upper: f64, point: Vec<f64>) -> Self {
        Self { upper, point }
    }
}

/// An inner and an outer box around a convex set, which may be thin, flat or a single point.
///
/// Every point of the set is within [`thickness`](Self::thickness) of the hull of the
/// [outer vertices](Self::outer_vertices), whatever rounding does and whichever update fails.
/// A [`Budget`] covers both boxes together.
#[derive(Clone, Debug)]
pub struct Sandwich {
    frame: Span,
    outer: Polytope,
    polar: Polytope,
    /// The outer vertices by the caller's score.
    scores: Ranking,
    /// The inner facets by their distance from the outer box.
    gaps: Ranking,
}

impl Sandwich {
    /// Tells the outer box that the set obeys `direction·x ≤ upper`. Returns whether it shrank.
    ///
    /// # Errors
    ///
    /// The budget's errors, [`Error::BadVector`], and [`Error::BadHalfSpace`] if the middle of the
    /// set is cut off.
    pub fn cut(&mut self, direction: &[f64], upper: f64, budget: Budget) -> Result<bool, Error> {
        check(direction, self.frame.ambient_dimension())?;
        let (normal, offset) = self.frame.half_space(direction, upper);
        if normal.iter().all(|&x| x == 0.0) {
            return Ok(false);
        }
        let budget = budget.less(self.bytes() - self.outer.bytes());
        Ok(self.outer.cut(&normal, offset, budget)?.is_some())
    }

    /// Tells the inner box that `point` is in the set. Returns whether it grew.
    ///
    /// # Errors
    ///
    /// The budget's errors, and [`Error::BadVector`].
    pub fn include(&mut self, point: &[f64], budget: Budget) -> Result<bool, Error> {
        check(point, self.frame.ambient_dimension())?;
        let budget = budget.less(self.bytes() - self.polar.bytes());
        Ok(self.polar.cut(&self.frame.coordinates(point), 1.0, budget)?.is_some())
    }

    /// The outer vertex with the highest `score`, and that score. For a convex score this is its
    /// maximum on the outer box.
    ///
    /// Scores are remembered, so only the vertices that are new or near the top are scored. The
    /// score of a point may therefore fall from one call to the next, but must not rise.
    ///
    /// # Errors
    ///
    /// The budget's errors.
    pub fn best_vertex(
        &mut self,
        budget: Budget,
        mut score: impl FnMut(&[f64]) -> f64,
    ) -> Result<(Vec<f64>, f64), Error> {
        let budget = budget.less(self.bytes() - self.scores.bytes());
        let mut point = vec![0.0; self.frame.ambient_dimension()];
        let (vertex, best) = self.scores.best(&self.outer, budget, |coordinates| {
            self.frame.locate(coordinates, &mut point);
            Ok(score(&point))
        })?;
        self.frame.locate(self.outer.point(vertex), &mut point);
        Ok((point, best))
    }

    /// The unit normal of the inner facet that `point` is farthest beyond, or `None` if the point
    /// is in the inner box.
    ///
    /// # Errors
    ///
    /// [`Error::Stopped`] and [`Error::BadVector`].
    pub fn facet_facing(
        &mut self,
        point: &[f64],
        budget: Budget,
    ) -> Result<Option<Vec<f64>>, Error> {
        check(point, self.frame.ambient_dimension())?;
        let target = self.frame.coordinates(point);
        let visible = self.polar.vertices_beyond(&target, budget)?;
        let gaps = visible.map(|facet| (facet, gap(facet, &target)));
        let farthest = gaps.max_by(|a, b| a.1.total_cmp(&b.1));
        Ok(farthest.map(|(facet, _)| self.frame.direction(facet)))
    }

    /// Kamenev's direction: the unit normal of the inner facet that the outer box reaches farthest
    /// beyond, and how far. It is `None` if the set is a single point.
    ///
    /// # Errors
    ///
    /// The budget's errors.
    pub fn widest_gap(&mut self, budget: Budget) -> Result<Option<(Vec<f64>, f64)>, Error> {
        if self.dimension() == 0 {
            return Ok(None);
        }
        let budget = budget.less(self.bytes() - self.gaps.bytes());
        let reach =
            |facet: &[f64]| Ok(gap(facet, self.outer.point(self.outer.farthest(facet, budget)?)));
        let (facet, widest) = self.gaps.best(&self.polar, budget, reach)?;
        Ok(Some((self.frame.direction(self.polar.point(facet)), widest)))
    }

    /// The vertices of the outer box.
    pub fn outer_vertices(&self) -> impl Iterator<Item = Vec<f64>> {
        self.outer.vertices().map(|vertex| {
            let mut point = vec![0.0; self.frame.ambient_dimension()];
            self.frame.locate(self.outer.point(vertex), &mut point);
            point
        })
    }

    /// How far a point of the set can be from the outer box: the widths of the flat directions,
    /// and rounding. A bound taken over the outer vertices must allow for it.
    pub fn thickness(&self) -> f64 {
        self.frame.thickness()
    }

    /// The number of directions in which the set is not flat.
    pub fn dimension(&self) -> usize {
        self.frame.dimension()
    }

    /// The number of vertices of the outer box.
    pub fn vertex_count(&self) -> usize {
        self.outer.vertex_count()
    }

    /// The number of facets of the inner box, each a simplex.
    pub fn facet_count(&self) -> usize {
        self.polar.vertex_count()
    }

    /// The memory held by both boxes, in bytes.
    pub fn bytes(&self) -> usize {
        self.outer.bytes() + self.polar.bytes() + self.scores.bytes() + self.gaps.bytes()
    }
}

/// The distance of `point` beyond the plane `facet·x = 1`.
fn gap(facet: &[f64], point: &[f64]) -> f64 {
    (dot(facet, point) - 1.0) / norm(facet)
}
