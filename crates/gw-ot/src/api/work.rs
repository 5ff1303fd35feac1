//! The memory of one solve. Nothing in it is read before that solve has written it.

use crate::dual::Descent;
use crate::exact::ExactMethod;
use crate::sinkhorn::Scaling;
use crate::start::repair::Repair;
use crate::start::state::State;
use crate::start::warm::{DescentStart, WarmStart};

#[derive(Clone, Debug, Default)]
pub(crate) struct Work {
    pub(crate) state: State,
    pub(crate) descent: Descent,
    /// The descent's bound and potentials, if one ran.
    pub(crate) descended: Option<(f64, WarmStart)>,
    /// What is passed on of earlier descents, if none ran.
    pub(crate) inherited: DescentStart,
    pub(crate) exact: ExactMethod,
    pub(crate) scaling: Scaling,
    pub(crate) repair: Repair,
}
