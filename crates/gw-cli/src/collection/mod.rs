//! What the commands on many shapes share: reading them, and the ranking or matrix that comes of it.

pub(crate) mod library;
pub(crate) mod matrix;
pub(crate) mod members;
pub(crate) mod ranking;
