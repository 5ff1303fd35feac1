//! A chemist's questions: the least RMSD of two molecules, and the continuous chirality measure.
//!
//! Whether two molecules are the same stereoisomer needs no search over rotations, and is
//! `gw_chem::Configuration`. `docs/chemistry.md` has the methods and their proofs.

mod ccm;
mod in_place;
mod rmsd;
#[cfg(test)]
mod tests;

pub use ccm::{Ccm, ccm, ccm_with};
pub use rmsd::{RmsdOptions, rmsd, rmsd_with};
