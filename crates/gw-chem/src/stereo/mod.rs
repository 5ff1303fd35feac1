//! Which stereoisomer a molecule is, whatever its conformer.
//!
//! Two molecules are the same stereoisomer when some map that keeps atoms and bonds also keeps the
//! sign of every centre and double bond. No priority rules are needed, and meso forms, cis and
//! trans rings and pseudo-asymmetric centres are no special cases.

pub(crate) mod configuration;
mod signs;
mod sites;
mod skeleton;
mod words;
