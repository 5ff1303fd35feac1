//! What is built on the distance: gradients, averages and morphs.
//!
//! Each solves for the global plan first, and then holds that plan fixed.

mod average;
mod descent;
mod gradient;
mod morph;
mod potentials;
mod slopes;
mod template;
#[cfg(test)]
mod tests;

pub use average::{Average, average, average_with};
pub use gradient::{Gradient, gradient, gradient_with};
pub use morph::{FRAMES, Morph, morph};
