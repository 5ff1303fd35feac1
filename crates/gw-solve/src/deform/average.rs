//! The shape whose mean squared distance to some others is least: their Fréchet mean.
//!
//! Rounds alternate between the plans to the shapes and the points that make those plans cheapest,
//! as in Peyré, Cuturi and Solomon, *Gromov-Wasserstein averaging of kernel and distance matrices*
//! (2016). The plans are the global ones, so no shape stays caught in a wrong pose.

use std::ops::ControlFlow;

use ndarray::Array2;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::collection::{Collection, workers};
use crate::deform::descent::minimize;
use crate::deform::slopes::{Chain, FixedPlans, Moments};
use crate::deform::template;
use crate::model::error::Error;
use crate::model::limits::Interrupt;
use crate::model::settings::{Initial, Settings};
use crate::model::shape::Shape;
use crate::model::solution::{Solution, Status};
use crate::solve::distance_with;

/// The version of the JSON that an [`Average`] serialises to.
const SCHEMA: u32 = 1;
/// Some tens of rounds are usual; this only guards against an endless crawl.
const MAX_ROUNDS: usize = 200;
/// The share of the shapes' size below which a change of the cost is lost in rounding.
const ROUNDING: f64 = 1e-15;

/// A local optimum of the mean squared distance to some shapes. Each distance comes with its proof,
/// but another shape may do better. It serialises as the command's JSON object.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Average {
    /// The average, in the place and pose of its template; under `normalize`, at its size too.
    pub shape: Shape,
    /// The index of the shape that it started from.
    pub template: usize,
    /// Whether each point is the template's point of that index, moved.
    pub keeps_template: bool,
    /// The mean of the squared distances to the shapes.
    pub mean_squared_distance: f64,
    /// That mean after each round, of which the first measures the template.
    pub history: Vec<f64>,
    /// The distance from the average to each shape. Its alignment moves that shape onto the average.
    pub solutions: Vec<Solution>,
    /// `Optimal` if each of those distances is, or else what stopped one of them or the rounds.
    pub status: Status,
    /// Whether the last round gained no more than the tolerances allow.
    pub converged: bool,
}

impl Average {
    /// The distance to each shape.
    pub fn distances(&self) -> Vec<f64> {
        self.solutions.iter().map(|solution| solution.distance).collect()
    }
}

impl Serialize for Average {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let first = self.solutions.first();
        let mut fields = serializer.serialize_struct("Average", 12)?;
        fields.serialize_field("schema", &SCHEMA)?;
        fields.serialize_field("cost", &first.map(|solution| &solution.cost))?;
        fields.serialize_field("t", &first.and_then(|solution| solution.t))?;
        fields.serialize_field("length", &first.and_then(|solution| solution.length))?;
        fields.serialize_field("feature_weight", &first.and_then(|s| s.feature_weight))?;
        fields.serialize_field("points", &self.shape.len())?;
        fields.serialize_field("mean_squared_distance", &self.mean_squared_distance)?;
        fields.serialize_field("distances", &self.distances())?;
        fields.serialize_field("history", &self.history)?;
        fields.serialize_field("status", &self.status)?;
        fields.serialize_field("converged", &self.converged)?;
        fields.serialize_field("optimum", "local")?;
        fields.end()
    }
}

/// The average of some shapes, with `points` points of equal weight. Without that count it has the
/// points and weights of a shape of the median count.
///
/// It keeps labels and bonds where they are matched; each label then keeps its share of the weight.
/// Features that are numbers are averaged along with the points.
/// The rounds end when one lowers the mean by at most `rtol` of it. The limits hold for each pair.
///
/// ```
/// use gw_solve::ndarray::array;
/// use gw_solve::{Cost, Settings, Shape, deform};
///
/// let mut settings = Settings::default();
/// settings.cost = Cost::Procrustes;
/// let rods = [Shape::new(array![[0., 0.], [2., 0.]])?, Shape::new(array![[0., 0.], [0., 4.]])?];
/// let average = deform::average(&rods, None, &settings)?;
/// assert!((average.shape.radius() - 1.5).abs() < 1e-6);
/// # Ok::<(), gw_solve::Error>(())
/// ```
pub fn average(
    shapes: &[Shape],
    points: Option<usize>,
    settings: &Settings,
) -> Result<Average, Error> {
    average_with(shapes, points, settings, &Interrupt::default(), |_| {})
}

/// [`average`], showing `progress` the history after each round. An interrupt gives the last whole
/// round, if there is one.
pub fn average_with(
    shapes: &[Shape],
    points: Option<usize>,
    settings: &Settings,
    interrupt: &Interrupt,
    mut progress: impl FnMut(&[f64]) + Send,
) -> Result<Average, Error> {
    check(shapes, points, settings)?;
    let settings = &Collection::new(shapes.to_vec(), settings)?.settings().for_shapes(shapes);
    let rounds = Rounds::new(shapes, points, settings, interrupt);
    let template = rounds.template;
    let (mut shape, keeps_template) = template::start(&shapes[template], points, settings)?;
    let hurried = || shapes.iter().map(|other| solve(&shape, other, settings, interrupt)).collect();
    let mut solutions = rounds.plans(&shape, &[])?.map_or_else(hurried, Ok)?;
    let mut history = vec![mean(&solutions, |solution| solution.squared_distance)];
    let size = mean(&solutions, |solution| solution.scale.powi(2));
    progress(&history);

    let mut converged = false;
    while !converged && history.len() < MAX_ROUNDS && !interrupt.is_raised() {
        let moved = rounds.positions(&shape, &solutions, ROUNDING * size)?;
        let Some(solved) = rounds.plans(&moved, &solutions)? else { break };
        let (before, after) = (history[history.len() - 1], mean(&solved, |s| s.squared_distance));
        converged =
            before - after <= (settings.rtol * after).max(settings.atol.max(ROUNDING) * size);
        if after <= before {
            (shape, solutions) = (moved, solved);
            history.push(after);
            progress(&history);
        }
    }
    let stopped = (!converged && interrupt.is_raised()).then_some(Status::Interrupted);
    let open = solutions.iter().map(|solution| solution.status).find(|&s| s != Status::Optimal);
    Ok(Average {
        shape,
        template,
        keeps_template,
        mean_squared_distance: history[history.len() - 1],
        history,
        status: stopped.or(open).unwrap_or(Status::Optimal),
        solutions,
        converged,
    })
}

fn check(shapes: &[Shape], points: Option<usize>, settings: &Settings) -> Result<(), Error> {
    for (name, given) in
        [("partial", settings.partial.is_some()), ("initial", settings.initial.is_some())]
    {
        if given {
            return Err(Error::setting(name, "does not apply to an average"));
        }
    }
    let first = shapes.first().ok_or_else(|| Error::Shape("an average needs a shape".into()))?;
    if let Some(odd) = shapes.iter().position(|shape| shape.dimension() != first.dimension()) {
        let (p, q) = (first.dimension(), shapes[odd].dimension());
        let fault = format!("the shapes have {p} and {q} dimensions, but an average needs one");
        return Err(Error::Pair(fault).in_pair([0, odd]));
    }
    match points {
        Some(0) => Err(Error::setting("points", "is 0, but must be at least 1")),
        Some(count) => Shape::check_size(count, first.dimension())
            .map_err(|fault| Error::setting("points", format!("is too many: {fault}"))),
        None => Ok(()),
    }
}

fn solve(a: &Shape, b: &Shape, settings: &Settings, stop: &Interrupt) -> Result<Solution, Error> {
    distance_with(a, b, settings, stop, |_| ControlFlow::Continue(()))
}

fn mean(solutions: &[Solution], of: impl Fn(&Solution) -> f64) -> f64 {
    solutions.iter().map(of).sum::<f64>() / solutions.len() as f64
}

/// The two halves of a round.
struct Rounds<'a> {
    shapes: &'a [Shape],
    template: usize,
    moments: Vec<Moments>,
    /// The largest radius, after any scaling.
    reach: f64,
    settings: &'a Settings,
    interrupt: &'a Interrupt,
}

impl<'a> Rounds<'a> {
    fn new(
        shapes: &'a [Shape],
        points: Option<usize>,
        settings: &'a Settings,
        interrupt: &'a Interrupt,
    ) -> Self {
        let centred = || shapes.iter().map(|shape| shape.centred(settings.normalize).shape);
        let moments = centred().map(|shape| Moments::of(&shape)).collect();
        let reach = centred().map(|shape| shape.reach()).fold(0.0, f64::max);
        let template = template::choose(shapes, points, settings);
        Self { shapes, template, moments, reach, settings, interrupt }
    }

    /// The best plan from `average` to each shape, unless an interrupt comes first. Each search
    /// starts from its `earlier` plan, so that no round is worse than the one before.
    fn plans(&self, average: &Shape, earlier: &[Solution]) -> Result<Option<Vec<Solution>>, Error> {
        let solver = |[_, index]: [usize; 2], settings: &Settings, interrupt: &Interrupt| {
            let initial = earlier.get(index).map(|last| Initial::Plan(last.plan[..].into()));
            let settings = Settings { initial, ..settings.clone() };
            solve(average, &self.shapes[index], &settings, interrupt)
        };
        let mut pairs = (0..self.shapes.len()).map(|index| [self.template, index]);
        let mut solutions = vec![None; self.shapes.len()];
        workers::solve(&solver, self.settings, &mut pairs, self.interrupt, &mut |pair, found| {
            solutions[pair[1]] = Some(found);
            ControlFlow::Continue(())
        })?;
        Ok(solutions.into_iter().collect())
    }

    /// `average`, moved to where the plans of `solutions` cost least.
    fn positions(
        &self,
        average: &Shape,
        solutions: &[Solution],
        negligible: f64,
    ) -> Result<Shape, Error> {
        let Self { settings, interrupt, .. } = *self;
        let partners = self.moments.iter().zip(solutions).map(|(shape, solution)| {
            let flows = solution.plan.iter().map(|flow| (flow.source, flow.target, flow.mass));
            shape.partner(average.len(), flows)
        });
        let cost = FixedPlans::new(average.dimension(), partners.collect(), settings)?;
        let weights = average.weights();
        let centred = |points: &Array2<f64>| -> Result<_, Error> {
            Ok(average.clone().with_points(points.clone())?.centred(settings.normalize))
        };
        let evaluate = |points: &Array2<f64>| {
            let trial = centred(points).ok().filter(|_| !interrupt.is_raised())?;
            let moments = Moments::of(&trial.shape);
            let (value, slopes) = cost.at(&moments);
            Some((value, Chain::new(&moments, &trial.shape, settings).points(&slopes) / trial.unit))
        };
        let now = average.centred(settings.normalize);
        let from = now.shape.points().to_owned();
        let best = centred(&minimize(from, weights, 0.1 * self.reach, negligible, evaluate))?;
        let moved = average.clone().with_points(now.unit * &best.shape.points() + &now.centre)?;
        match self.features(average, solutions) {
            Some(features) => moved.with_features(features),
            None => Ok(moved),
        }
    }

    /// The mean of the features that each point's mass meets, if the average has features.
    fn features(&self, average: &Shape, solutions: &[Solution]) -> Option<Array2<f64>> {
        let mut features = average.features()?.to_owned();
        let mut met = vec![0.0; average.len()];
        for (shape, solution) in self.shapes.iter().zip(solutions) {
            let theirs = shape.features().filter(|theirs| theirs.ncols() == features.ncols())?;
            for flow in solution.plan.iter().filter(|flow| flow.mass > 0.0) {
                met[flow.source] += flow.mass;
                let step = &theirs.row(flow.target) - &features.row(flow.source);
                features.row_mut(flow.source).scaled_add(flow.mass / met[flow.source], &step);
            }
        }
        Some(features)
    }
}
