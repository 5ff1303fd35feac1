#![doc = include_str!("../README.md")]

mod axes;
mod determinant;
mod error;
mod family;
pub mod interval;
pub mod linalg;
mod named;
mod objective;
mod polynomial;
mod procrustes;
mod tensor;

pub use axes::Axes;
pub use error::Error;
pub use family::{Family, Form};
pub use ndarray;
pub use objective::{Coefficients, Objective};
