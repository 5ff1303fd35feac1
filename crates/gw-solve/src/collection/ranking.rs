//! The shapes closest to a query, with proof that the rest are farther.

use crate::model::solution::{Solution, Status};

/// The answer of [`Collection::nearest`](crate::Collection::nearest) or a [`Screen`](crate::Screen).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// The closest shapes, the closest first.
    pub neighbours: Vec<Neighbour>,
    /// No other shape is closer than this; `None` if there is no other.
    pub rest_lower_bound: Option<f64>,
    /// The other shapes that are not proven to be as far as the last neighbour. If the status is
    /// `Optimal`, they tie with it within the tolerance.
    pub contenders: Vec<usize>,
    /// `Optimal`, or what stopped a neighbour or a contender short of that.
    pub status: Status,
    /// Optimal transport problems solved, over all pairs.
    pub ot_calls: u64,
    /// For each shape by its index, a number that its distance from the query is not below.
    pub lower_bounds: Vec<f64>,
}

/// One of the closest shapes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Neighbour {
    /// Its index in the collection.
    pub index: usize,
    /// The distance from the query to it.
    pub solution: Solution,
}
