//! Transport for an ordinary matrix of costs.

use ndarray::{ArrayView1, ArrayView2};

use crate::api::answer::Flow;
use crate::exact::dense::Dense;
use crate::numeric::sum::{self, power_of_two_below};
use crate::problem::error::{Error, check_finite, check_length};
use crate::problem::goal::Goal;
use crate::problem::marginal::Marginal;
use crate::problem::solution::Solution;

/// The cheapest plan for a matrix of costs, with the proof that it is.
#[derive(Clone, Debug)]
pub struct Cheapest {
    cost: f64,
    lower_bound: f64,
    plan: Vec<Flow>,
}

impl Cheapest {
    /// The plan's cost, `Σ π_ij c_ij`.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// A number that no coupling's cost is below. It trails [`cost`](Self::cost) by rounding
    /// errors, which scale with the largest entry of the matrix.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// The plan's positive entries, each pair at most once, in no particular order.
    pub fn plan(&self) -> &[Flow] {
        &self.plan
    }
}

/// Minimises `Σ π_ij c_ij` over the couplings of the weights `a` (rows) and `b` (columns). Each
/// side's weights are scaled to sum to 1.
///
/// ```
/// use ndarray::array;
///
/// let costs = array![[1.0, 2.0], [4.0, 3.0]];
/// let best = gw_ot::cheapest(costs.view(), array![1.0, 3.0].view(), array![1.0, 1.0].view())?;
/// assert!((best.cost() - 2.75).abs() < 1e-12);
/// # Ok::<(), gw_ot::Error>(())
/// ```
///
/// # Errors
///
/// If the lengths disagree, a number is not finite, a weight is negative or a side has no mass.
pub fn cheapest(
    costs: ArrayView2<f64>,
    a: ArrayView1<f64>,
    b: ArrayView1<f64>,
) -> Result<Cheapest, Error> {
    check_length("source weights", costs.nrows(), a.len())?;
    check_length("target weights", costs.ncols(), b.len())?;
    check_finite("costs", costs)?;
    let (a, b) = Marginal::pair(a, b)?;
    let cost = |i: usize, j: usize| costs[[a.index[i], b.index[j]]];
    let row_size = |i| (0..b.len()).map(|j| cost(i, j).abs()).fold(f64::MIN_POSITIVE, f64::max);
    // Dividing by a power of two changes no digit.
    let scale = power_of_two_below((0..a.len()).map(row_size).fold(0.0, f64::max));

    let (mut dense, mut solution) = (Dense::default(), Solution::default());
    dense.matrix.fill_with(a.len(), b.len(), |i, j| -cost(i, j) / scale);
    solution.reset(a.len(), b.len());
    dense.solve((&a, &b), || 1.0 / b.len() as f64, &Goal::OPTIMUM, &mut solution);

    let flow = |&(i, j, units)| Flow {
        source: a.index[i],
        target: b.index[j],
        mass: units as f64 * a.unit,
    };
    let plan: Vec<Flow> = solution.flows.iter().map(flow).collect();
    let cost = sum::accurate(plan.iter().map(|flow| flow.mass * costs[[flow.source, flow.target]]));
    Ok(Cheapest { cost, lower_bound: (-scale * solution.bound).min(cost), plan })
}
