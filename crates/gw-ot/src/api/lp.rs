//! The reference back end: one variable for each pair, and a general LP solver.

use good_lp::{Expression, ProblemVariables, Solution as _, SolverModel, default_solver, variable};
use ndarray::{ArrayView1, ArrayView2};

use crate::api::answer::Answer;
use crate::api::backends::Transport;
use crate::api::request::Request;
use crate::problem::error::Error;
use crate::problem::level::Level;
use crate::problem::measure::Measures;
use crate::problem::solution::Solution;
use crate::start::state::State;

/// The solver cannot be interrupted, and up to this many pairs it takes under a second.
const MAX_PAIRS: usize = 100 * 100;
/// A smaller share of a point's mass is the solver's rounding, and says nothing of potentials.
const DUST: f64 = 1e-9;

/// Transport as a plain linear program: slow, and meant for checking the other back ends.
///
/// It ignores warm starts, tolerances and `enough`, and looks at `stop` only before it begins.
#[derive(Clone, Debug)]
pub struct Lp {
    measures: Measures,
}

impl Lp {
    /// Takes the same arguments as [`Exact::new`](crate::Exact::new).
    ///
    /// # Errors
    ///
    /// As for that function, and if there are more than 10,000 pairs of points with weight.
    pub fn new(
        x: ArrayView2<f64>,
        a: ArrayView1<f64>,
        y: ArrayView2<f64>,
        b: ArrayView1<f64>,
    ) -> Result<Self, Error> {
        let measures = Measures::new(x, a, y, b)?;
        let pairs = measures.x.mass.len() * measures.y.mass.len();
        if pairs > MAX_PAIRS {
            return Err(Error::TooLarge { pairs, limit: MAX_PAIRS });
        }
        Ok(Self { measures })
    }
}

impl Transport for Lp {
    fn solve(&self, request: &Request<'_>, answer: &mut Answer) -> Result<(), Error> {
        answer.find(&self.measures, request, |work, goal| {
            let State { level, solution, .. } = &mut work.state;
            level.finish(solution);
            // Without the solver's plan, the answer is a rough plan and the free bound.
            if !(goal.stop)()
                && let Some(masses) = optimise(level)
            {
                work.repair.open(level);
                work.repair.fill(level, masses, &mut solution.flows);
                certify(level, solution);
            }
        })
    }
}

/// The solver's plan, as source, target and mass.
fn optimise(level: &Level) -> Option<Vec<(usize, usize, f64)>> {
    let (a, b) = level.masses();
    let (n, m) = (a.len(), b.len());
    // The solver's tolerances are absolute, so it gets masses near 1 and large scores.
    let (mass_scale, score_scale) = (n as f64, 1e4);
    let mut variables = ProblemVariables::new();
    let plan = variables.add_vector(variable().min(0), n * m);
    let pairs = || (0..n).flat_map(|i| (0..m).map(move |j| (i, j)));
    let score: Expression =
        pairs().map(|(i, j)| score_scale * level.score(i, j) * plan[i * m + j]).sum();
    let mut model = variables.maximise(score).using(default_solver);
    for i in 0..n {
        let shipped: Expression = plan[i * m..][..m].iter().sum();
        model.add_constraint(shipped.eq(mass_scale * a.weight[i]));
    }
    // One equation follows from the others, and would contradict them by rounding.
    let implied = (0..m).max_by_key(|&j| b.units[j])?;
    for j in (0..m).filter(|&j| j != implied) {
        let received: Expression = plan[j..].iter().step_by(m).sum();
        model.add_constraint(received.eq(mass_scale * b.weight[j]));
    }
    let solved = model.solve().ok()?;
    let masses = pairs().map(|(i, j)| (i, j, solved.value(plan[i * m + j]) / mass_scale));
    Some(masses.filter(|&(i, j, mass)| mass > DUST * a.weight[i].min(b.weight[j])).collect())
}

/// The solver reports no potentials. So raise them until no source prefers a target to those that
/// it serves (Bellman and Ford's method), and take their bound.
fn certify(level: &Level, Solution { v, u, bound, flows, .. }: &mut Solution) {
    let m = level.y.len();
    for _ in 0..m {
        let mut raised = false;
        for &(i, served, _) in &*flows {
            let u_i = level.score(i, served) - v[served];
            for j in 0..m {
                let tie = level.score(i, j) - u_i;
                raised |= tie > v[j] + 4.0 * f64::EPSILON;
                v[j] = v[j].max(tie);
            }
        }
        if !raised {
            break;
        }
    }
    for (i, u_i) in u.iter_mut().enumerate() {
        *u_i = (0..m).map(|j| level.score(i, j) - v[j]).fold(f64::MIN, f64::max);
    }
    *bound = level.dual(u, v);
}
