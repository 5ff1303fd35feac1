//! Where a method starts: from an earlier answer, from sorting, or from a coarser problem.

mod coarse;
pub(crate) mod repair;
pub(crate) mod state;
pub(crate) mod warm;

use crate::problem::frame::Frame;
use crate::problem::goal::Goal;
use crate::problem::level::Level;
use crate::problem::measure::Measures;
use crate::problem::solution::Solution;
use crate::start::repair::Repair;
use crate::start::state::{Spare, State};
use crate::start::warm::WarmStart;

/// Up to this many points, the Gaussian guess is start enough, and stored scores are quickest.
const SMALL: usize = 400;
/// A warm start's potentials beat a coarse problem's up to this distance, in spacings of the
/// points.
const NEAR_POTENTIALS: f64 = 3.0;
/// Its basis beats an empty one up to this distance.
const NEAR_BASIS: f64 = 0.3;
/// Or up to this over the square root of the number of targets: a small tree is soon mended.
const NEAR_SMALL_BASIS: f64 = 10.0;
/// And never beyond this over their number: each pivot moves much of a large tree.
const NEAR_LARGE_BASIS: f64 = 600.0;
/// The gap to which a coarse problem is solved, in squared spacings.
const COARSE_TOLERANCE: f64 = 0.01;

/// A refined coarse plan loses more than this, in squared spacings.
const LOOSE: f64 = 0.5;

/// A way to improve a solution until it meets a goal.
pub(crate) trait Method {
    /// The level is in k-d order unless it is small.
    fn improve(&mut self, frame: &Frame, level: &Level, goal: &Goal, solution: &mut Solution);
}

pub(crate) fn is_small(level: &Level) -> bool {
    level.x.len() <= SMALL
}

/// The distance, in spacings, up to which a warm start's basis beats an empty one.
fn near_basis(targets: usize) -> f64 {
    let targets = targets as f64;
    NEAR_BASIS.max(NEAR_SMALL_BASIS / targets.sqrt()).min(NEAR_LARGE_BASIS / targets)
}

/// Whether an exact solve would gain from better potentials than it has.
pub(crate) fn lacks_potentials(
    measures: &Measures,
    frame: &Frame,
    warm: Option<&WarmStart>,
    goal: &Goal,
) -> bool {
    let spacing = frame.spacing(measures.y.mass.len());
    let assignment = measures.x.mass.matches(&measures.y.mass);
    if assignment || (goal.stop)() {
        return false;
    }
    match warm {
        Some(warm) => {
            !warm.has_basis() || warm.distance(frame) / spacing > near_basis(measures.y.mass.len())
        }
        None => goal.tolerance <= LOOSE * spacing * spacing,
    }
}

/// Solves a freshly projected level from the best start at hand.
pub(crate) fn solve(
    method: &mut impl Method,
    state: &mut State,
    warm: Option<&WarmStart>,
    goal: &Goal,
) {
    let small = is_small(&state.level);
    if !small {
        state.sort();
    }
    state.level.finish(&mut state.solution);
    let mut guessed = small;
    if small && state.level.is_assignment() {
        if let Some(warm) = warm {
            warm.lend_potentials(state);
        }
    } else {
        let spacing = state.frame.spacing(state.level.y.len());
        if !small && start_on_a_line(state, spacing) {
            guessed = true;
        } else if let Some(warm) = warm {
            let shift = warm.distance(&state.frame) / spacing;
            if small || shift < NEAR_POTENTIALS {
                warm.lend_potentials(state);
                guessed = true;
            }
            if shift < near_basis(state.level.y.len()) {
                warm.lend_basis(state);
            }
        }
    }
    let State { frame, level, solution, coarser, .. } = state;
    if guessed {
        method.improve(frame, level, goal, solution);
    } else {
        solve_from_coarser(method, frame, level, goal, solution, coarser);
    }
}

/// If all axes but one are thinner than the spacing, starts from the plan that sorting gives.
fn start_on_a_line(State { frame, level, solution, lists, .. }: &mut State, spacing: f64) -> bool {
    let Some(axis) = frame.line(spacing) else { return false };
    for (order, side) in lists.iter_mut().zip([&level.x, &level.y]) {
        let coordinate = |i: usize| side.points[i * level.dim + axis];
        order.clear();
        order.extend(0..side.len());
        order.sort_unstable_by(|&i, &j| coordinate(i).total_cmp(&coordinate(j)));
    }
    let [sources, targets] = lists;
    solution.basis.staircase(&level.x.mass.units, &level.y.mass.units, sources, targets);
    for pair in targets.windows(2) {
        let source = solution.basis.of_targets[pair[1]] as usize;
        let step = level.score(source, pair[1]) - level.score(source, pair[0]);
        solution.v[pair[1]] = solution.v[pair[0]] + step;
    }
    true
}

/// Starts from the potentials of a coarser problem, itself solved likewise.
fn solve_from_coarser(
    method: &mut impl Method,
    frame: &Frame,
    level: &Level,
    goal: &Goal,
    solution: &mut Solution,
    spare: &mut Spare,
) {
    let (mut coarser, mut solved) = spare.pop().unwrap_or_default();
    coarse::coarsen(level, &mut coarser);
    coarser.finish(&mut solved);
    let tolerance = COARSE_TOLERANCE * frame.spacing(coarser.y.len()).powi(2);
    let rough = Goal { tolerance, stop: goal.stop, ..Goal::OPTIMUM };
    if is_small(&coarser) {
        method.improve(frame, &coarser, &rough, &mut solved);
    } else {
        solve_from_coarser(method, frame, &coarser, &rough, &mut solved, spare);
    }
    coarse::lift(&coarser, &solved, level, &mut solution.v);

    // The coarse plan, refined, may meet a loose goal; then only the bound needs work.
    let refine = || coarse::refine(&coarser, &solved, level);
    let loose = goal.tolerance > LOOSE * frame.spacing(level.y.len()).powi(2);
    let refined = loose.then(refine);
    let enough = refined.as_ref().map_or(f64::MIN, |flows| level.value(flows) + goal.tolerance);
    method.improve(frame, level, &Goal { enough: enough.max(goal.enough), ..*goal }, solution);
    // It can also be far better than what a stopped method leaves.
    if let Some(refined) = refined.or_else(|| (goal.stop)().then(refine)) {
        Repair::default().ship(level, &mut solution.flows);
        if level.value(&refined) > level.value(&solution.flows) {
            solution.flows = refined;
        }
    }
    spare.push((coarser, solved));
}
