//! What a run reports, on the way and at its end.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::model::alignment::Alignment;
use crate::model::settings::{Cost, Method};
use gw_ot::Flow;

/// Why a run stopped. The bounds are true in every case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The gap is within tolerance.
    Optimal,
    /// The time ran out.
    TimeLimit,
    /// The iterations ran out.
    IterationLimit,
    /// The search outgrew its memory limit.
    MemoryLimit,
    /// The caller stopped it.
    Interrupted,
    /// The method could not narrow the gap further.
    Stalled,
    /// The local method finished; it does not try to close the gap.
    Local,
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Optimal => "optimal",
            Self::TimeLimit => "time_limit",
            Self::IterationLimit => "iteration_limit",
            Self::MemoryLimit => "memory_limit",
            Self::Interrupted => "interrupted",
            Self::Stalled => "stalled",
            Self::Local => "local",
        })
    }
}

impl Serialize for Status {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// The state of a run after one step.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Progress {
    /// Steps of the chosen method so far; 0 during the local search that opens a certified one.
    pub iteration: u64,
    /// An upper bound on the true distance.
    pub distance: f64,
    /// A lower bound on the true distance.
    pub lower_bound: f64,
    /// `√(Q(A) + Q(B))`, the size against which a distance is free of units.
    pub scale: f64,
    /// Optimal transport problems solved so far.
    pub ot_calls: u64,
    /// Time since the run began.
    pub seconds: f64,
    /// Vertices of the sandwich's outer box; 0 for other methods.
    pub outer_vertices: usize,
    /// Facets of the sandwich's inner box; 0 for other methods.
    pub inner_facets: usize,
}

/// A distance with its proof. It serialises as the command's JSON object, without the plan.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Solution {
    pub(crate) schema: u32,
    /// The cost that was minimised.
    pub cost: Cost,
    /// CGW's mix; `None` for other costs.
    pub t: Option<f64>,
    /// CGW's length; `None` for other costs.
    pub length: Option<f64>,
    /// The method that ran; never `Auto`.
    pub method: Method,
    /// The square root of the plan's cost: at least the true distance.
    pub distance: f64,
    /// At most the true distance.
    pub lower_bound: f64,
    /// The plan's cost.
    pub squared_distance: f64,
    /// Why the run stopped.
    pub status: Status,
    /// The number of points in each shape.
    pub points: [usize; 2],
    /// Optimal transport problems solved.
    pub ot_calls: u64,
    /// The time taken.
    pub seconds: f64,
    /// The map that moves the second shape onto the first.
    pub alignment: Alignment,
    /// `√(Q(A) + Q(B))`, the size against which a distance is free of units.
    #[serde(skip)]
    pub scale: f64,
    /// Which point goes where, sorted by source and then by target.
    #[serde(skip)]
    pub plan: Vec<Flow>,
}
