//! The memory of one solve. Nothing in it is read before that solve has written it.

use crate::exact::ExactMethod;
use crate::frame::Frame;
use crate::leftover::Leftover;
use crate::level::Level;
use crate::sinkhorn::Scaling;
use crate::solution::Solution;
use crate::sparse::order::Sorter;

#[derive(Clone, Debug, Default)]
pub(crate) struct Work {
    pub(crate) state: State,
    pub(crate) exact: ExactMethod,
    pub(crate) scaling: Scaling,
    pub(crate) leftover: Leftover,
}

/// Room for ever coarser copies of a problem and its solution.
pub(crate) type Spare = Vec<(Level, Solution)>;

/// The problem in its frame, and what is known of its solution.
#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    pub(crate) frame: Frame,
    pub(crate) level: Level,
    pub(crate) solution: Solution,
    pub(crate) coarser: Spare,
    /// Room for a list of the sources and one of the targets.
    pub(crate) lists: [Vec<usize>; 2],
    sorter: Sorter,
}

impl State {
    /// Puts both sides in k-d order.
    pub(crate) fn sort(&mut self) {
        self.sorter.sort(&mut self.level.x, self.level.dim);
        self.sorter.sort(&mut self.level.y, self.level.dim);
    }
}
