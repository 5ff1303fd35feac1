//! The paper's algorithms with nothing added, from the lower crates.
//!
//! The solver opens every run with local searches and a spectral bound, and polishes each plan.
//! That would hide what the paper says about how soon its own steps find the optimum.

use anyhow::{Context, Result};
use gw_forms::Objective;
use gw_ot::{Answer, Exact, Request, Transport, WarmStart};
use gw_polytope::{Budget, Sandwich, Start, Support};
use ndarray::{Array1, Array2};

use super::shapes;

/// A certificate this small is rounding, for shapes of about unit size.
pub(super) const CLOSED: f64 = 1e-9;

/// All plans between two centred shapes with equal weights.
pub(super) struct Plans {
    pub(super) shapes: [Array2<f64>; 2],
    transport: Exact,
    answer: Answer,
    /// Each earlier direction as a unit vector, with what it left to speed up a nearby one.
    earlier: Vec<(Array1<f64>, WarmStart)>,
}

impl Plans {
    pub(super) fn new(x: &Array2<f64>, y: &Array2<f64>) -> Result<Self> {
        let [x, y] = [x, y].map(shapes::centred);
        let [a, b] = [&x, &y].map(|points| Array1::ones(points.nrows()));
        let transport = Exact::new(x.view(), a.view(), y.view(), b.view())?;
        Ok(Self { shapes: [x, y], transport, answer: Answer::default(), earlier: Vec::new() })
    }

    /// The plan whose cross-covariance reaches farthest along `direction`.
    pub(super) fn support(&mut self, direction: &[f64]) -> Result<&Answer> {
        let mut unit = Array1::from(direction.to_vec());
        unit /= unit.dot(&unit).sqrt();
        let cosines = self.earlier.iter().map(|(other, warm)| (other.dot(&unit), warm));
        let warm = cosines.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, warm)| warm);
        self.transport.solve(&Request::new(direction).warm(warm), &mut self.answer)?;
        self.earlier.push((unit, self.answer.warm_start()));
        Ok(&self.answer)
    }

    /// The cost of a plan whose `Q` has this value.
    pub(super) fn squared_distance(&self, q: &Objective, value: f64) -> f64 {
        self.shapes.iter().map(|x| q.value(&moment(x, x))).sum::<f64>() - 2.0 * value
    }

    /// The first boxes. `found` sees each cross-covariance that the start finds.
    pub(super) fn boxes(
        &mut self,
        start: Start,
        mut found: impl FnMut(&[f64]),
    ) -> Result<Sandwich> {
        let [x, y] = &self.shapes;
        let (dimension, radius) = (x.ncols() * y.ncols(), shapes::radius(x) * shapes::radius(y));
        Ok(Sandwich::new(dimension, radius, start, Budget::UNLIMITED, |direction| {
            let answer = self.support(direction).ok()?;
            found(answer.moment());
            Some(Support::new(answer.bound(), answer.moment().to_vec()))
        })?)
    }

    /// One transport into both boxes. Returns its cross-covariance.
    pub(super) fn refine(&mut self, boxes: &mut Sandwich, direction: &[f64]) -> Result<&[f64]> {
        let answer = self.support(direction)?;
        boxes.cut(direction, answer.bound(), Budget::UNLIMITED)?;
        boxes.include(answer.moment(), Budget::UNLIMITED)?;
        Ok(answer.moment())
    }

    /// Algorithm 9, along facets or along Ryner's gradient. Returns the state at the start and
    /// after each iteration, until the bounds are within `gap`.
    pub(super) fn sandwich(
        &mut self,
        q: &Objective,
        cut: Cut,
        iterations: usize,
        gap: f64,
    ) -> Result<Vec<Step>> {
        let keep_better = |best: &mut Vec<f64>, point: &[f64]| {
            if best.is_empty() || q.value(point) > q.value(best) {
                *best = point.to_vec();
            }
        };
        let (mut best, mut steps) = (Vec::new(), Vec::new());
        let mut boxes = self.boxes(Start::Simplex, |point| keep_better(&mut best, point))?;
        loop {
            let (peak, outer) = boxes.best_vertex(Budget::UNLIMITED, |point| q.value(point))?;
            let (vertices, facets) = (boxes.vertex_count(), boxes.facet_count());
            let inner = q.value(&best);
            steps.push(Step { best: best.clone(), inner, outer, vertices, facets });
            if steps.len() > iterations || outer - inner <= gap {
                return Ok(steps);
            }
            let direction = match cut {
                Cut::Facet => boxes
                    .facet_facing(&peak, Budget::UNLIMITED)?
                    .context("the peak is in the inner box, yet the gap is open")?,
                Cut::Gradient => gradient(q, &peak),
            };
            keep_better(&mut best, self.refine(&mut boxes, &direction)?);
        }
    }

    /// The optional last step of Algorithm 9: Frank-Wolfe, whose steps are whole for a convex `Q`.
    /// Returns the value reached.
    pub(super) fn polish(&mut self, q: &Objective, mut point: Vec<f64>) -> Result<f64> {
        loop {
            let next = self.support(&gradient(q, &point))?.moment();
            if q.value(next) <= q.value(&point) {
                return Ok(q.value(&point));
            }
            point = next.to_vec();
        }
    }
}

pub(super) fn gradient(q: &Objective, point: &[f64]) -> Vec<f64> {
    let mut gradient = point.to_vec();
    q.gradient(point, &mut gradient);
    gradient
}

/// How the sandwich chooses its directions.
#[derive(Clone, Copy, Debug)]
pub(super) enum Cut {
    Facet,
    Gradient,
}

/// The state of the sandwich after one iteration.
pub(super) struct Step {
    /// The best cross-covariance so far.
    pub(super) best: Vec<f64>,
    /// The best `Q` on the inner box, and on the outer one.
    pub(super) inner: f64,
    pub(super) outer: f64,
    /// The vertices of the outer box, and the facets of the inner one.
    pub(super) vertices: usize,
    pub(super) facets: usize,
}

impl Step {
    /// The paper's `|c⁺ − c⁻|`.
    pub(super) fn certificate(&self) -> f64 {
        self.outer - self.inner
    }
}

/// The sandwich for IGW between two Gaussian clouds, until its certificate is down to rounding.
pub(super) fn between_gaussians(
    points: usize,
    dimension: usize,
    cut: Cut,
    iterations: usize,
) -> Result<Vec<Step>> {
    let [x, y] = [1, 2].map(|seed| shapes::gaussian(points, dimension, seed));
    Plans::new(&x, &y)?.sandwich(&Objective::igw(dimension, dimension), cut, iterations, CLOSED)
}

/// One figure of a run against the iteration.
pub(super) fn curve(steps: &[Step], figure: impl Fn(&Step) -> f64) -> Vec<[f64; 2]> {
    (0..).zip(steps).map(|(k, step)| [f64::from(k), figure(step)]).collect()
}

/// The cross-covariance of the plan that pairs rows of equal index.
pub(super) fn moment(x: &Array2<f64>, y: &Array2<f64>) -> Vec<f64> {
    (x.t().dot(y) / x.nrows() as f64).iter().copied().collect()
}
