//! The problem in its frame, and what is known of its solution.

use crate::kdtree::order::Sorter;
use crate::problem::frame::Frame;
use crate::problem::level::Level;
use crate::problem::solution::Solution;

/// Room for ever coarser copies of a problem and its solution.
pub(crate) type Spare = Vec<(Level, Solution)>;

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
