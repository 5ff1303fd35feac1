//! The network simplex method.

mod tree;

pub(crate) use tree::Tree;
