//! What a command leaves behind: its result on standard output, and the files that were asked for.

pub(crate) mod comparison;
pub(crate) mod files;
pub(crate) mod flags;
pub(crate) mod outcome;
pub(crate) mod plot;
pub(crate) mod shapes;
