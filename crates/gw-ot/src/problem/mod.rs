//! One transport problem: its checked input, its frame, its goal and its solution.

pub(crate) mod basis;
pub(crate) mod error;
pub(crate) mod frame;
pub(crate) mod goal;
pub(crate) mod level;
pub(crate) mod marginal;
pub(crate) mod measure;
pub(crate) mod repeats;
pub(crate) mod solution;
