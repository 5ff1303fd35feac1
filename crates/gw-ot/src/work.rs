//! The memory of one solve. Nothing in it is read before that solve has written it.

use crate::dense::Dense;
use crate::frame::Frame;
use crate::leftover::Leftover;
use crate::level::Level;
use crate::solution::Solution;
use crate::sparse::Sparse;
use crate::sparse::order::Sorter;

#[derive(Clone, Debug, Default)]
pub(crate) struct Work {
    pub(crate) frame: Frame,
    pub(crate) level: Level,
    pub(crate) solution: Solution,
    /// Ever coarser copies of those two.
    pub(crate) coarser: Vec<(Level, Solution)>,
    pub(crate) sorter: Sorter,
    pub(crate) dense: Dense,
    pub(crate) sparse: Sparse,
    pub(crate) leftover: Leftover,
    /// Room for a list of the sources and one of the targets.
    pub(crate) lists: [Vec<usize>; 2],
}

impl Work {
    /// Puts both sides in k-d order.
    pub(crate) fn sort(&mut self) {
        self.sorter.sort(&mut self.level.x, self.level.dim);
        self.sorter.sort(&mut self.level.y, self.level.dim);
    }
}
