//! What is built on the distance: gradients, averages and morphs.
//!
//! Each solves for the global plan first, and then holds that plan fixed.

mod average;
mod descent;
mod morph;
mod plan_cost;
mod template;

pub use average::{Average, average, average_with};
pub use morph::{FRAMES, Morph, morph};
