//! What every other part uses: errors, limits, and words and numbers on their way in and out.

pub(crate) mod error;
pub(crate) mod limits;
pub(crate) mod packed;
pub(crate) mod scalar;
pub(crate) mod spelling;
pub(crate) mod text;
