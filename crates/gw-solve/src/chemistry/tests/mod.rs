//! Matched bonds and the RMSD, against a list of all maps.

pub(super) mod molecules;
mod rmsd;
mod searches;
