//! CIF files: one syntax, with a dictionary for macromolecules and others for small molecules.

mod crystal;
pub(crate) mod macromolecule;
pub(crate) mod small;
mod syntax;
mod write;

pub(crate) use write::{without_frame, write};
