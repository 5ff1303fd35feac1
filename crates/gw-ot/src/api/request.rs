//! The question put to a back end.

use std::fmt;

use crate::start::warm::WarmStart;

/// A direction, and how well it must be answered.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub(crate) direction: &'a [f64],
    pub(crate) warm: Option<&'a WarmStart>,
    pub(crate) tolerance: f64,
    pub(crate) enough: f64,
    pub(crate) level: Option<f64>,
    pub(crate) potentials: bool,
    pub(crate) stop: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Request<'a> {
    /// Asks for the optimum along `direction`, the `p × q` matrix `G` in row-major order.
    pub fn new(direction: &'a [f64]) -> Self {
        Self {
            direction,
            warm: None,
            tolerance: 0.0,
            enough: f64::NEG_INFINITY,
            level: None,
            potentials: false,
            stop: &|| false,
        }
    }

    /// Starts from an earlier answer for the same clouds. The nearer its direction, up to a
    /// positive factor, the more it helps.
    #[must_use]
    pub fn warm(self, warm: Option<&'a WarmStart>) -> Self {
        Self { warm, ..self }
    }

    /// Lets the solve return once `bound − value ≤ tolerance`. The default is 0.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Lets the solve return once `bound ≤ enough`, however poor its plan. The default is −∞.
    #[must_use]
    pub fn enough(self, enough: f64) -> Self {
        Self { enough, ..self }
    }

    /// Asks only how the optimum lies to `level`, which on large clouds is far cheaper than a plan.
    ///
    /// The solve may then return with an empty plan, and with a value and a moment that are
    /// estimates. Its bound is as true as ever, and exceeds the optimum by about the tolerance or a
    /// fraction of the optimum's distance from `level`. It still goes on for a bound that is
    /// [`enough`](Self::enough), while that seems within reach.
    #[must_use]
    pub fn bound_only(self, level: f64) -> Self {
        Self { level: Some(level), ..self }
    }

    /// Asks for [`Answer::potentials`](crate::Answer::potentials) too.
    #[must_use]
    pub fn with_potentials(self) -> Self {
        Self { potentials: true, ..self }
    }

    /// Makes the solve return soon after `stop` gives `true`. Solves that take only microseconds
    /// may never call it.
    #[must_use]
    pub fn stop(self, stop: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { stop, ..self }
    }
}

impl fmt::Debug for Request<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Request")
            .field("direction", &self.direction)
            .field("warm", &self.warm)
            .field("tolerance", &self.tolerance)
            .field("enough", &self.enough)
            .field("level", &self.level)
            .finish_non_exhaustive()
    }
}
