//! What the commands on many shapes share: reading them all, and the matrix that comes of them.

mod matrix;
mod members;

pub(crate) use matrix::{MatrixFlags, Tally};
pub(crate) use members::{Files, MemberFlags, Members};
