#![doc = include_str!("../README.md")]

pub mod chemistry;
mod chirality;
mod collection;
pub mod deform;
mod methods;
mod model;
mod oracle;
mod partial;
mod problem;
mod run;
mod search;
mod solve;
#[cfg(test)]
mod tests;

pub use chirality::{
    CHIRALITY_TOLERANCE, Chirality, Handedness, Image, Reason, Verdict, chirality, chirality_with,
    handedness, handedness_with,
};
pub use collection::{Collection, Nearest, Neighbour, Screen, Shard};
pub use gw_forms::{Family, Form};
pub use gw_ot::Flow;
pub use model::alignment::Alignment;
pub use model::choices::{Backend, Cost, Direction, Features, Method, Start};
pub use model::error::Error;
pub use model::limits::Interrupt;
pub use model::settings::{Initial, Settings};
pub use model::shape::Shape;
pub use model::solution::{Caveat, Progress, Solution, Status};
pub use ndarray;
pub use solve::{distance, distance_with};
