//! The exact back end: which method runs, and from what start.

use ndarray::{ArrayView1, ArrayView2};

use crate::cloud::Clouds;
use crate::dense::Dense;
use crate::frame::Frame;
use crate::goal::Goal;
use crate::level::Level;
use crate::solution::Solution;
use crate::sparse::{Sparse, coarse};
use crate::work::Work;
use crate::{Answer, Error, Request, Transport, WarmStart};

/// Up to this many points, storing the scores beats searching for them.
const SMALL: usize = 256;
/// A warm start's prices beat a coarse problem's up to this distance, in spacings of the points.
const NEAR_PRICES: f64 = 3.0;
/// Its basis beats an empty one up to this distance.
const NEAR_BASIS: f64 = 0.3;
/// An axis whose deviation is below this many spacings hardly changes the plan.
const THIN: f64 = 0.3;
/// The gap to which a coarse problem is solved, in squared spacings.
const COARSE_TOLERANCE: f64 = 0.01;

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
        answer.find(&self.clouds, request, |work, goal| solve(work, request.warm, goal))
    }
}

fn solve(work: &mut Work, warm: Option<&WarmStart>, goal: &Goal) {
    let small = is_small(&work.level);
    if !small {
        work.sort();
    }
    work.level.finish(&mut work.solution);
    let assignment = work.level.x.mass.matches(&work.level.y.mass);
    let mut guessed = small;
    if small && assignment {
        if let Some(warm) = warm {
            warm.lend_prices(work);
        }
    } else {
        let spacing = work.frame.spacing(work.level.y.len());
        if !small && start_on_a_line(work, spacing) {
            guessed = true;
        } else if let Some(warm) = warm {
            let shift = warm.distance(work) / spacing;
            if small || shift < NEAR_PRICES {
                warm.lend_prices(work);
                guessed = true;
            }
            if shift < NEAR_BASIS {
                warm.lend_basis(work);
            }
        }
    }
    let Work { frame, level, solution, coarser, dense, sparse, .. } = work;
    let mut methods = Methods { frame, dense, sparse };
    if !guessed {
        methods.guess(level, solution, coarser, goal);
    }
    methods.solve(level, goal, solution);
}

fn is_small(level: &Level) -> bool {
    level.x.len() <= SMALL
}

/// If all axes but one are thinner than the spacing, starts from the plan that sorting gives.
fn start_on_a_line(Work { frame, level, solution, lists, .. }: &mut Work, spacing: f64) -> bool {
    let mut wide = (0..level.dim).filter(|&axis| frame.variance[axis].sqrt() > THIN * spacing);
    let (Some(axis), None) = (wide.next(), wide.next()) else { return false };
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
        solution.prices[pair[1]] = solution.prices[pair[0]] + step;
    }
    true
}

struct Methods<'a> {
    frame: &'a Frame,
    dense: &'a mut Dense,
    sparse: &'a mut Sparse,
}

impl Methods<'_> {
    /// Sets the prices from a coarser problem, itself started likewise.
    fn guess(
        &mut self,
        level: &Level,
        solution: &mut Solution,
        spare: &mut Vec<(Level, Solution)>,
        goal: &Goal,
    ) {
        let (mut coarser, mut solved) = spare.pop().unwrap_or_default();
        coarse::coarsen(level, &mut coarser);
        coarser.finish(&mut solved);
        if !is_small(&coarser) {
            self.guess(&coarser, &mut solved, spare, goal);
        }
        let tolerance = COARSE_TOLERANCE * self.frame.spacing(coarser.y.len()).powi(2);
        self.solve(&coarser, &Goal { tolerance, stop: goal.stop, ..Goal::OPTIMUM }, &mut solved);
        coarse::lift(&coarser, &solved, level, &mut solution.prices);
        spare.push((coarser, solved));
    }

    fn solve(&mut self, level: &Level, goal: &Goal, solution: &mut Solution) {
        if is_small(level) || level.y.len() <= 128 {
            self.dense.matrix.fill(level);
            let error = || self.frame.spacing(level.y.len()).powi(2);
            self.dense.solve(level.masses(), error, goal, solution);
        } else {
            self.sparse.solve(level, goal, solution);
        }
    }
}
