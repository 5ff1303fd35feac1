//! The exact methods: shortest paths for assignments, and otherwise the network simplex.

pub(crate) mod dense;
mod matching;
mod simplex;
mod sparse;

use crate::exact::dense::{Dense, Rough};
use crate::exact::sparse::Sparse;
use crate::kdtree::candidates::LISTED;
use crate::numeric::simd::LEAF;
use crate::problem::frame::Frame;
use crate::problem::goal::Goal;
use crate::problem::level::Level;
use crate::problem::solution::Solution;
use crate::start;
use crate::start::Method;

/// With no more targets than this, a candidate list would hold them all.
const FEW_TARGETS: usize = LISTED * LEAF;

/// Stores the scores of a small level, and searches for those of a large one.
#[derive(Clone, Debug, Default)]
pub(crate) struct ExactMethod {
    rough: Rough,
    dense: Dense,
    sparse: Sparse,
}

impl Method for ExactMethod {
    fn improve(&mut self, frame: &Frame, level: &Level, goal: &Goal, solution: &mut Solution) {
        if start::is_small(level) || level.y.len() <= FEW_TARGETS {
            if Rough::suits(level, goal, solution) && self.rough.solve(level, goal, solution) {
                return;
            }
            self.dense.matrix.fill(level);
            let error = || frame.spacing(level.y.len()).powi(2);
            self.dense.solve(level.masses(), error, goal, solution);
        } else {
            self.sparse.solve(level, goal, solution);
        }
    }
}
