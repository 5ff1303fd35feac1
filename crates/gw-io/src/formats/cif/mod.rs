//! CIF files: one syntax, with a dictionary for macromolecules and others for small molecules.

pub(crate) mod macromolecule;
mod syntax;
mod write;

pub(crate) use write::{without_frame, write};
