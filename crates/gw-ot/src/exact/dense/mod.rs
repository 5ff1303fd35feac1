//! Problems whose scores are all stored: small clouds, and cost matrices.

mod matrix;
mod paths;
mod rough;

pub(crate) use matrix::Matrix;
use paths::Paths;
pub(crate) use rough::Rough;

use crate::exact::simplex::Simplex;
use crate::problem::goal::Goal;
use crate::problem::marginal::Marginal;
use crate::problem::solution::Solution;

#[derive(Clone, Debug, Default)]
pub(crate) struct Dense {
    pub(crate) matrix: Matrix,
    paths: Paths<f64>,
    simplex: Simplex,
}

impl Dense {
    /// Solves the problem in `self.matrix` from the potentials or the basis in `solution`. `error`
    /// is about how wrong those potentials are.
    pub(crate) fn solve(
        &mut self,
        (a, b): (&Marginal, &Marginal),
        error: impl FnOnce() -> f64,
        goal: &Goal,
        solution: &mut Solution,
    ) {
        if a.matches(b) && a.len() > 1 {
            let Solution { v, u, flows, .. } = solution;
            self.paths.solve(self.matrix.rows(), v, u, goal).write(a.units[0], flows);
            solution.bound = self.matrix.bound((a, b), solution);
        } else {
            solution.bound = self.matrix.bound((a, b), solution);
            if solution.bound > goal.enough {
                self.simplex.solve(&mut self.matrix, (a, b), error(), goal, solution);
            }
        }
    }
}
