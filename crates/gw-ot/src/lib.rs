#![doc = include_str!("../README.md")]

mod api;
mod dual;
mod exact;
mod kdtree;
mod numeric;
mod problem;
mod sinkhorn;
mod start;

pub use api::answer::{Answer, Flow};
pub use api::backends::{Exact, Sinkhorn, Transport};
pub use api::costs::{Cheapest, cheapest};
pub use api::lp::Lp;
pub use api::request::Request;
pub use ndarray;
pub use problem::error::Error;
pub use start::warm::WarmStart;
