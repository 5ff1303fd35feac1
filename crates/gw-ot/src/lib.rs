#![doc = include_str!("../README.md")]

mod answer;
mod cloud;
mod error;
mod exact;
mod request;
mod scores;
mod simplex;
mod sum;

pub use answer::{Answer, Flow, WarmStart};
pub use error::Error;
pub use exact::Exact;
pub use request::{Request, Transport};
