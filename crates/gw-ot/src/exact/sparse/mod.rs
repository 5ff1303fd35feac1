//! Problems too large to store their scores.

mod listed;
mod paths;

use listed::ListedArcs;
use paths::Paths;

use crate::exact::simplex::Simplex;
use crate::kdtree::candidates::Candidates;
use crate::problem::goal::Goal;
use crate::problem::level::Level;
use crate::problem::solution::Solution;

#[derive(Clone, Debug, Default)]
pub(crate) struct Sparse {
    candidates: Candidates,
    paths: Paths,
    simplex: Simplex,
}

impl Sparse {
    /// Solves a level in k-d order, from the potentials or the basis in `solution`.
    pub(crate) fn solve(&mut self, level: &Level, goal: &Goal, solution: &mut Solution) {
        let Self { candidates, paths, simplex } = self;
        let Some(depth) = candidates.draw_up(level, &solution.v, &mut solution.u, goal) else {
            return;
        };
        solution.bound = level.dual(&solution.u, &solution.v);
        if solution.bound <= goal.enough {
            return;
        }
        let assignment = level.is_assignment() && solution.basis.is_empty();
        if assignment && paths.solve(level, candidates, depth, goal, solution) {
            return;
        }
        simplex.solve(&mut ListedArcs { level, candidates }, level.masses(), depth, goal, solution);
    }
}
