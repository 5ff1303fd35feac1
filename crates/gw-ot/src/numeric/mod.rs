//! Vector instructions and careful sums.

pub(crate) mod real;
pub(crate) mod simd;
pub(crate) mod sum;
