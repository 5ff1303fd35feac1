#![doc = include_str!("../README.md")]

mod answer;
mod cloud;
mod dense;
mod error;
mod exact;
mod frame;
mod goal;
mod leftover;
mod level;
mod marginal;
mod matching;
mod request;
mod simd;
mod simplex;
mod solution;
mod sparse;
mod sum;
mod warm;
mod work;

pub use answer::{Answer, Flow};
pub use error::Error;
pub use exact::Exact;
pub use request::{Request, Transport};
pub use warm::WarmStart;
