//! The commands, one file each.

pub(crate) mod average;
pub(crate) mod chirality;
pub(crate) mod completions;
pub(crate) mod distance;
pub(crate) mod info;
pub(crate) mod matrix;
pub(crate) mod merge;
pub(crate) mod morph;
pub(crate) mod nearest;
pub(crate) mod rmsd;
