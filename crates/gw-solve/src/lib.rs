#![doc = include_str!("../README.md")]

mod alignment;
mod branch;
mod chirality;
mod climb;
mod cloud;
mod clusters;
mod coarse;
mod collection;
mod error;
mod groups;
mod limits;
mod local;
mod method;
mod mix;
mod oracle;
mod problem;
mod run;
mod sandwich;
mod search;
mod settings;
mod shape;
mod solution;
mod solve;
mod starts;
#[cfg(test)]
mod tests;
mod vector;

pub use alignment::Alignment;
pub use chirality::{
    CHIRALITY_TOLERANCE, Chirality, Handedness, Image, Reason, Verdict, chirality, chirality_with,
    handedness, handedness_with,
};
pub use collection::{Collection, Nearest, Neighbour, Shard};
pub use error::Error;
pub use gw_forms::{Family, Form};
pub use gw_ot::Flow;
pub use limits::Interrupt;
pub use ndarray;
pub use settings::{Backend, Cost, Direction, Method, Settings, Start};
pub use shape::Shape;
pub use solution::{Progress, Solution, Status};
pub use solve::{distance, distance_with};
