#![doc = include_str!("../README.md")]

mod budget;
mod error;
mod lp;
mod polytope;
mod sandwich;
mod vector;

pub use budget::Budget;
pub use error::Error;
pub use lp::{Basis, BoxLp, LP_ROWS};
pub use polytope::{ConstraintId, Polytope, VertexId};
pub use sandwich::{Sandwich, Start, Support};
