//! Vector instructions and careful sums.

pub(crate) mod simd;
pub(crate) mod sum;
