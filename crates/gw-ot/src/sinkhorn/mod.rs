//! Sinkhorn's scaling in the log domain, with a falling regulariser (Cuturi, 2013; Schmitzer,
//! 2019).
//!
//! At regulariser `ε` the plan is `exp((s_ij − p_i − q_j)/ε)`, and each side's potentials in turn
//! are set so that its masses come out right. The targets' potentials are duals like any others,
//! so they give a true bound; the plan's largest entries are rounded to a coupling.

mod balance;

use balance::Balance;

use crate::problem::frame::Frame;
use crate::problem::goal::Goal;
use crate::problem::level::Level;
use crate::problem::solution::{Shipment, Solution};
use crate::start::Method;
use crate::start::repair::Repair;

/// The first regulariser, in squared spacings of the points.
const FIRST: f64 = 0.5;
/// Each regulariser over the one before.
const COOLING: f64 = 0.5;
/// Regularisers tried at most; the last is about 10⁻⁹ of the first.
const STAGES: usize = 30;
/// Iterations at one regulariser, unless the masses come out right sooner.
const ITERATIONS: usize = 100;
/// A stage ends once the share of the mass that is misplaced is below this many regularisers.
const MISPLACED: f64 = 0.3;
/// The run ends when this many stages in a row leave over `PROGRESS` of the gap.
const PATIENCE: usize = 2;
const PROGRESS: f64 = 0.9;

#[derive(Clone, Debug, Default)]
pub(crate) struct Scaling {
    sources: Balance,
    targets: Balance,
    entries: Vec<(usize, usize, f64)>,
    flows: Vec<Shipment>,
    repair: Repair,
}

impl Method for Scaling {
    fn improve(&mut self, frame: &Frame, level: &Level, goal: &Goal, solution: &mut Solution) {
        let m = level.y.len();
        solution.basis.clear();
        self.sources.reset(&level.x, level.dim, &level.x.guess);
        self.targets.reset(&level.y, level.dim, &solution.v[..m]);
        let mut epsilon = FIRST * frame.spacing(m).powi(2);
        let (mut value, mut gap, mut idle) = (f64::MIN, f64::MAX, 0);
        for _ in 0..STAGES {
            if self.scale(level, epsilon, goal, solution).is_none() {
                return;
            }
            let rounded = self.round(level, epsilon);
            if rounded > value {
                value = rounded;
                solution.flows.clone_from(&self.flows);
            }
            idle = if solution.bound - value > PROGRESS * gap { idle + 1 } else { 0 };
            gap = solution.bound - value;
            if goal.is_met(solution.bound, value) || idle == PATIENCE {
                return;
            }
            epsilon *= COOLING;
        }
    }
}

impl Scaling {
    /// Iterates at one regulariser and keeps the best potentials. Returns `None` if the run is
    /// over.
    fn scale(
        &mut self,
        level: &Level,
        epsilon: f64,
        goal: &Goal,
        solution: &mut Solution,
    ) -> Option<()> {
        let Self { sources, targets, .. } = self;
        for iteration in 0..ITERATIONS {
            // The first steps of a stage are too long to be exaggerated.
            let overshoot = iteration > 0;
            let misplaced =
                sources.settle(&level.x, targets, &level.y, epsilon, overshoot, goal)?;
            solution.u.iter_mut().zip(sources.maxima()).for_each(|(u_i, best)| *u_i = best);
            let bound = level.dual(&solution.u, targets.potentials());
            if bound < solution.bound {
                solution.bound = bound;
                solution.v.copy_from_slice(targets.potentials());
            }
            if bound <= goal.enough {
                return None;
            }
            if overshoot && misplaced < MISPLACED * epsilon || iteration + 1 == ITERATIONS {
                break;
            }
            targets.settle(&level.y, sources, &level.x, epsilon, overshoot, goal)?;
        }
        Some(())
    }

    /// Rounds the entropic plan to a coupling in `self.flows`, and returns its value.
    fn round(&mut self, level: &Level, epsilon: f64) -> f64 {
        let Self { sources, targets, entries, flows, repair } = self;
        entries.clear();
        sources.largest_entries(&level.x, targets, epsilon, entries);
        entries.sort_unstable_by(|a, b| b.2.total_cmp(&a.2));
        flows.clear();
        repair.open(level);
        repair.fill(level, entries.iter().copied(), flows);
        // Then let the same pairs carry whatever both of their ends have left.
        repair.fill(level, entries.iter().map(|&(i, j, _)| (i, j, 1.0)), flows);
        repair.close(level, flows);
        level.value(flows)
    }
}
