//! Finding the targets that suit a source, without looking at all of them.

pub(crate) mod boxes;
pub(crate) mod candidates;
pub(crate) mod order;
