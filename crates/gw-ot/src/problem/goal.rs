//! When a method may return, in the units of the problem that it sees.

#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub(crate) tolerance: f64,
    pub(crate) enough: f64,
    /// If no plan is needed: the value from which the bound's distance counts.
    pub(crate) level: Option<f64>,
    pub(crate) stop: &'a (dyn Fn() -> bool + Sync),
}

impl Goal<'_> {
    /// The optimum, without interruption.
    pub(crate) const OPTIMUM: Self =
        Self { tolerance: 0.0, enough: f64::MIN, level: None, stop: &|| false };

    pub(crate) fn is_met(&self, bound: f64, value: f64) -> bool {
        bound <= self.enough || bound - value <= self.tolerance
    }
}
