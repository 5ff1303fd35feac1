//! The derivatives of the squared distance.
//!
//! By Danskin's theorem (J. M. Danskin, *The Theory of Max-Min*, 1967) they are those of the best
//! plan's cost with the plan held fixed. A weight also moves the plan's marginal, at the price of
//! that constraint's dual potential.

use std::ops::ControlFlow;

use ndarray::{Array1, Array2};

use crate::deform::potentials::potentials;
use crate::deform::slopes::{Chain, FixedPlans, Moments};
use crate::model::error::Error;
use crate::model::limits::{Interrupt, Limits};
use crate::model::settings::Settings;
use crate::model::shape::Shape;
use crate::model::solution::Solution;
use crate::solve::distance_with;

/// The derivatives of a squared distance in the numbers that its two shapes were given.
///
/// CGW's length and the feature weight count as constants. Where several plans tie, the distance
/// has a kink, and these belong to one of the plans.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Gradient {
    /// The distance, whose plan the derivatives belong to.
    pub solution: Solution,
    /// For each shape, the derivative in each coordinate of each point.
    pub points: [Array2<f64>; 2],
    /// For each shape, the derivative in each weight, before the weights were scaled to sum to 1.
    ///
    /// `None` under `match_bonds` and `partial`, and if a limit ends the transport that they need.
    /// Under `match_labels` they hold along the changes that leave the two compositions equal,
    /// since no other has a distance.
    pub weights: Option<[Array1<f64>; 2]>,
}

/// The squared distance between two shapes, with its derivatives.
///
/// ```
/// use gw_solve::ndarray::array;
/// use gw_solve::{Settings, Shape, deform, distance};
///
/// let left = Shape::new(array![[0., 0.], [2., 0.], [0., 1.]])?;
/// let (right, settings) = (left.mirrored(), Settings::default());
/// let gradient = deform::gradient(&left, &right, &settings)?;
///
/// let nearer = Shape::new(&left.points() - 0.1 * &gradient.points[0])?;
/// assert!(distance(&nearer, &right, &settings)?.distance < gradient.solution.distance);
/// # Ok::<(), gw_solve::Error>(())
/// ```
pub fn gradient(a: &Shape, b: &Shape, settings: &Settings) -> Result<Gradient, Error> {
    gradient_with(a, b, settings, &Interrupt::default())
}

/// [`gradient`], which `interrupt` may end early with the derivatives of the best plan so far.
pub fn gradient_with(
    a: &Shape,
    b: &Shape,
    settings: &Settings,
    interrupt: &Interrupt,
) -> Result<Gradient, Error> {
    let solution = distance_with(a, b, settings, interrupt, |_| ControlFlow::Continue(()))?;
    let shapes = [a, b];
    let settings = &settings.for_shapes(shapes);
    let centred = shapes.map(|shape| shape.centred(settings.normalize));
    let flows = |side: usize| {
        let ends = solution.plan.iter().map(|flow| ([flow.source, flow.target], flow.mass));
        ends.map(move |(ends, mass)| (ends[side], ends[1 - side], mass))
    };
    // The plan's marginals are the weights, or under `partial` the matched part of them.
    let moments = [0, 1].map(|side| {
        let mut masses = Array1::zeros(shapes[side].len());
        flows(side).for_each(|(point, _, mass)| masses[point] += mass);
        Moments::new(centred[side].shape.points(), masses)
    });
    let cost = |side: usize| {
        let partner = moments[1 - side].partner(shapes[side].len(), flows(side));
        FixedPlans::new(shapes[side].dimension(), vec![partner], settings)
    };
    let costs = [cost(0)?, cost(1)?];
    let slopes = [0, 1].map(|side| costs[side].at(&moments[side]).1);
    let chains = [0, 1].map(|side| Chain::new(&moments[side], &centred[side].shape, settings));
    let points = [0, 1].map(|side| chains[side].points(&slopes[side]) / centred[side].unit);
    if settings.match_bonds || settings.partial.is_some() {
        return Ok(Gradient { solution, points, weights: None });
    }

    // This transport has a clock of its own, since the search may have used up its time.
    let limits = Limits::starting_now(settings.time_limit, interrupt);
    let tangent = costs[0].cross_tangent(&moments[0]);
    let potentials = potentials(shapes, &moments, &tangent, settings, &limits)?;
    let in_weights = |side: usize| {
        let shares = costs[side].mass_slopes(&moments[side])
            + chains[side].masses(&slopes[side])
            + &potentials[side];
        (&shares - shares.dot(&shapes[side].weights())) / shapes[side].mass()
    };
    let weights = limits.reached().is_none().then(|| [0, 1].map(in_weights));
    Ok(Gradient { solution, points, weights })
}
