//! The exact back end.

use ndarray::{ArrayView1, ArrayView2};

use crate::cloud::Clouds;
use crate::dense::Dense;
use crate::frame::Frame;
use crate::goal::Goal;
use crate::level::Level;
use crate::simd::LEAF;
use crate::solution::Solution;
use crate::sparse::Sparse;
use crate::sparse::shortlist::LISTED;
use crate::start::{self, Method};
use crate::{Answer, Error, Request, Transport};

/// With no more targets than this, a shortlist would hold them all.
const FEW_TARGETS: usize = LISTED * LEAF;

/// Exact transport in memory linear in the number of points.
#[derive(Clone, Debug)]
pub struct Exact {
    clouds: Clouds,
}

impl Exact {
    /// Takes the points as rows of `x` and `y`, with weights `a` and `b`. Each side's weights are
    /// scaled to sum to 1.
    ///
    /// # Errors
    ///
    /// If the lengths disagree, a number is not finite, a weight is negative or a side has no mass.
    pub fn new(
        x: ArrayView2<f64>,
        a: ArrayView1<f64>,
        y: ArrayView2<f64>,
        b: ArrayView1<f64>,
    ) -> Result<Self, Error> {
        Ok(Self { clouds: Clouds::new(x, a, y, b)? })
    }
}

impl Transport for Exact {
    fn solve(&self, request: &Request<'_>, answer: &mut Answer) -> Result<(), Error> {
        answer.find(&self.clouds, request, |work, goal| {
            start::solve(&mut work.exact, &mut work.state, request.warm, goal);
        })
    }
}

/// Stores the scores of a small level, and searches for those of a large one.
#[derive(Clone, Debug, Default)]
pub(crate) struct ExactMethod {
    dense: Dense,
    sparse: Sparse,
}

impl Method for ExactMethod {
    fn improve(&mut self, frame: &Frame, level: &Level, goal: &Goal, solution: &mut Solution) {
        if start::is_small(level) || level.y.len() <= FEW_TARGETS {
            self.dense.matrix.fill(level);
            let error = || frame.spacing(level.y.len()).powi(2);
            self.dense.solve(level.masses(), error, goal, solution);
        } else {
            self.sparse.solve(level, goal, solution);
        }
    }
}
