//! The paper's algorithms with nothing added, from the lower crates.
//!
//! The solver opens every run with local searches and a spectral bound, and polishes each plan.
//! That would hide what the paper says about how soon its own steps find the optimum.

use anyhow::{Context, Result};
use gw_forms::Objective;
use gw_ot::{Answer, Exact, Request, Transport};
use gw_polytope::{Budget, Sandwich, Start, Support};
use ndarray::{Array1, Array2};

use super::shapes;

/// All plans between two centred shapes with equal weights.
pub(super) struct Plans {
    pub(super) shapes: [Array2<f64>; 2],
    transport: Exact,
    last: Option<Answer>,
}

impl Plans {
    pub(super) fn new(x: &Array2<f64>, y: &Array2<f64>) -> Result<Self> {
        let [x, y] = [x, y].map(shapes::centred);
        let [a, b] = [&x, &y].map(|points| Array1::ones(points.nrows()));
        let transport = Exact::new(x.view(), a.view(), y.view(), b.view())?;
        Ok(Self { shapes: [x, y], transport, last: None })
    }

    /// The plan whose cross-covariance reaches farthest along `direction`.
    pub(super) fn support(&mut self, direction: &[f64]) -> Result<&Answer> {
        let warm = self.last.as_ref().map(Answer::warm_start);
        let answer = self.last.get_or_insert_default();
        self.transport.solve(&Request::new(direction).warm(warm.as_ref()), answer)?;
        Ok(answer)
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

    /// Algorithm 9. Returns the best `Q` on the inner and on the outer box, at the start and after
    /// each iteration, until they are within `gap`.
    pub(super) fn sandwich(
        &mut self,
        q: &Objective,
        iterations: usize,
        gap: f64,
    ) -> Result<Vec<[f64; 2]>> {
        let (mut inner, mut bounds) = (f64::NEG_INFINITY, Vec::new());
        let mut boxes = self.boxes(Start::Simplex, |point| inner = inner.max(q.value(point)))?;
        loop {
            let (peak, outer) = boxes.best_vertex(Budget::UNLIMITED, |point| q.value(point))?;
            bounds.push([inner, outer]);
            if bounds.len() > iterations || outer - inner <= gap {
                return Ok(bounds);
            }
            let facet = boxes.facet_facing(&peak, Budget::UNLIMITED)?;
            let facet = facet.context("the peak is in the inner box, yet the gap is open")?;
            inner = inner.max(q.value(self.refine(&mut boxes, &facet)?));
        }
    }
}

/// The cross-covariance of the plan that pairs rows of equal index.
pub(super) fn moment(x: &Array2<f64>, y: &Array2<f64>) -> Vec<f64> {
    (x.t().dot(y) / x.nrows() as f64).iter().copied().collect()
}
