#![doc = include_str!("../README.md")]

mod answer;
mod cloud;
mod costs;
mod dense;
mod error;
mod exact;
mod frame;
mod goal;
mod leftover;
mod level;
mod lp;
mod marginal;
mod matching;
mod request;
mod simd;
mod simplex;
mod sinkhorn;
mod solution;
mod sparse;
mod start;
mod sum;
mod warm;
mod work;

pub use answer::{Answer, Flow};
pub use costs::{Cheapest, cheapest};
pub use error::Error;
pub use exact::Exact;
pub use lp::Lp;
pub use ndarray;
pub use request::{Request, Transport};
pub use sinkhorn::Sinkhorn;
pub use warm::WarmStart;
