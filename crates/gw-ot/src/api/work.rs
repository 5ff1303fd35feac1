//! The memory of one solve. Nothing in it is read before that solve has written it.

use crate::exact::ExactMethod;
use crate::sinkhorn::Scaling;
use crate::start::repair::Repair;
use crate::start::state::State;

#[derive(Clone, Debug, Default)]
pub(crate) struct Work {
    pub(crate) state: State,
    pub(crate) exact: ExactMethod,
    pub(crate) scaling: Scaling,
    pub(crate) repair: Repair,
}
