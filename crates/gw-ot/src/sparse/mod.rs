//! Problems too large to store their scores.

pub(crate) mod boxes;
pub(crate) mod coarse;
mod listed;
pub(crate) mod order;
mod paths;
pub(crate) mod shortlist;

use listed::ListedArcs;
use paths::Paths;
use shortlist::Shortlists;

use crate::goal::Goal;
use crate::level::Level;
use crate::simplex::Simplex;
use crate::solution::Solution;

#[derive(Clone, Debug, Default)]
pub(crate) struct Sparse {
    shortlists: Shortlists,
    paths: Paths,
    simplex: Simplex,
}

impl Sparse {
    /// Solves a level in k-d order, from the prices or the basis in `solution`.
    pub(crate) fn solve(&mut self, level: &Level, goal: &Goal, solution: &mut Solution) {
        let Self { shortlists, paths, simplex } = self;
        let Some(depth) = shortlists.draw_up(level, &solution.prices, &mut solution.profits, goal)
        else {
            return;
        };
        solution.bound = level.dual(&solution.profits, &solution.prices);
        if solution.bound <= goal.enough {
            return;
        }
        let assignment = level.is_assignment() && solution.basis.is_empty();
        if assignment && paths.solve(level, shortlists, depth, goal, solution) {
            return;
        }
        simplex.solve(&mut ListedArcs { level, shortlists }, level.masses(), depth, goal, solution);
    }
}
