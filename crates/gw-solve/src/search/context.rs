//! What stays the same during a run.

use crate::model::limits::Limits;
use crate::model::settings::Settings;
use crate::oracle::support::{Oracle, Query, Support};
use crate::problem::Problem;

/// From this many points, a transport costs far more than anything else that a search does.
const LARGE: usize = 200;

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) oracle: &'a dyn Oracle,
    pub(crate) settings: &'a Settings,
    pub(crate) limits: &'a Limits,
}

impl Context<'_> {
    /// Asks the oracle, and counts the call.
    pub(crate) fn support(&self, query: Query<'_>) -> Support {
        self.limits.count_transport();
        self.oracle.support(query)
    }

    /// Whether it pays to ask the oracle seldom, and to accept loose answers.
    pub(crate) fn is_large(&self) -> bool {
        self.problem.points() >= LARGE
    }

    pub(crate) fn stopped(&self) -> bool {
        self.limits.reached().is_some()
    }

    /// An upper bound on `Q` that would close the gap to a plan of this value.
    pub(crate) fn target(&self, value: f64) -> f64 {
        self.problem.target(value, self.settings)
    }
}
