//! Output: shapes, plans and matrices, in files that appear whole or not at all.

pub(crate) mod encode;
pub(crate) mod file;
pub(crate) mod frames;
pub(crate) mod moved;
pub(crate) mod results;
mod valence;
