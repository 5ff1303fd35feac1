//! The trait of a back end, with the exact and the entropic one.

use ndarray::{ArrayView1, ArrayView2};

use crate::api::answer::Answer;
use crate::api::request::Request;
use crate::dual::layout::Layout;
use crate::problem::error::Error;
use crate::problem::frame::Frame;
use crate::problem::measure::Measures;
use crate::{dual, start};

/// Optimal transport between two fixed clouds `(x_i, a_i)` and `(y_j, b_j)`, for any direction.
pub trait Transport: Send + Sync {
    /// Maximises `Σ π_ij x_iᵀ G y_j` over the couplings `π`, where `G` is the request's direction.
    ///
    /// However the solve ends, `answer` holds a true bound, and a feasible plan unless the request
    /// was [`bound_only`](Request::bound_only). It depends on the clouds and the request alone: not
    /// on what it held before, nor on the number of threads.
    ///
    /// # Errors
    ///
    /// If the direction has the wrong length, is not finite or makes the scores overflow, or if
    /// the warm start comes from clouds of other sizes.
    fn solve(&self, request: &Request<'_>, answer: &mut Answer) -> Result<(), Error>;

    /// Prepares for many requests whose directions stretch the clouds about as this one does,
    /// however they turn them. It helps most when they are [`bound_only`](Request::bound_only).
    ///
    /// # Errors
    ///
    /// If a request in this direction would be refused.
    fn prepare(&mut self, _direction: &[f64]) -> Result<(), Error> {
        Ok(())
    }
}

/// Exact transport in memory linear in the number of points.
#[derive(Clone, Debug)]
pub struct Exact {
    measures: Measures,
    /// For the expected direction, if one was given and the clouds repay a descent.
    layout: Option<Layout>,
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
        Ok(Self { measures: Measures::new(x, a, y, b)?, layout: None })
    }
}

impl Transport for Exact {
    fn prepare(&mut self, direction: &[f64]) -> Result<(), Error> {
        let mut frame = Frame::default();
        frame.aim(&self.measures, direction)?;
        self.layout =
            Layout::suits(&self.measures, &frame).then(|| Layout::shared(&self.measures, &frame));
        Ok(())
    }

    fn solve(&self, request: &Request<'_>, answer: &mut Answer) -> Result<(), Error> {
        let measures = &self.measures;
        let goal = answer.aim(measures, request)?;
        if dual::pays(measures, answer.frame(), request.warm, &goal) {
            // The shared layout settles most bounds even where it does not fit, and a new one costs
            // several passes. But its potentials would then mislead an exact solve.
            let fits = self.layout.as_ref().is_some_and(|shared| shared.fits(answer.frame()));
            if let Some(shared) = &self.layout
                && (fits || goal.level.is_some())
                && answer.descend(measures, shared, request, &goal)
            {
                return Ok(());
            }
            let own = (!fits).then(|| Layout::new(measures, answer.frame()));
            if own.is_some_and(|own| answer.descend(measures, &own, request, &goal)) {
                return Ok(());
            }
        }
        answer.complete(measures, request, |work| {
            let descended = work.descended.as_ref().filter(|_| !(goal.stop)());
            let warm = descended.map(|(_, warm)| warm).or(request.warm);
            start::solve(&mut work.exact, &mut work.state, warm, &goal);
        })
    }
}

/// Entropic transport in memory linear in the number of points, on rayon's threads.
///
/// Its bounds and plans are as true as the exact back end's, but the gap between them may stay
/// above a small tolerance: it returns when lowering the regulariser no longer narrows the gap.
#[derive(Clone, Debug)]
pub struct Sinkhorn {
    measures: Measures,
}

impl Sinkhorn {
    /// Takes the same arguments as [`Exact::new`](crate::Exact::new).
    ///
    /// # Errors
    ///
    /// As for that function.
    pub fn new(
        x: ArrayView2<f64>,
        a: ArrayView1<f64>,
        y: ArrayView2<f64>,
        b: ArrayView1<f64>,
    ) -> Result<Self, Error> {
        Ok(Self { measures: Measures::new(x, a, y, b)? })
    }
}

impl Transport for Sinkhorn {
    fn solve(&self, request: &Request<'_>, answer: &mut Answer) -> Result<(), Error> {
        answer.find(&self.measures, request, |work, goal| {
            start::solve(&mut work.scaling, &mut work.state, request.warm, goal);
        })
    }
}
