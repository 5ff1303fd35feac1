//! What a run reports, on the way and at its end.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::model::alignment::Alignment;
use crate::model::choices::{Cost, Method};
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
    /// A bound contradicted a known plan, which is a fault in this library. The plan and its
    /// distance stand, and the lower bound is 0.
    ProofFailed,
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
            Self::ProofFailed => "proof_failed",
        })
    }
}

impl Serialize for Status {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Something that changes what a result means. It displays and serialises as a sentence.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Caveat {
    /// Rounding keeps the gap open, because a shape is too thin for the cost.
    ThinAxis,
    /// Rounding keeps the gap open, because points of tiny weight lie far out.
    LightPoints,
    /// Rounding keeps the gap open, because the cost's terms cancel or underflow.
    Cancellation,
    /// A few far points set the scale, so the absolute tolerance hides what the others do.
    FarPoints,
    /// The cost sees only volumes, and a shape's volume is no more than its coordinates' rounding.
    FlatShape,
    /// See [`Status::ProofFailed`].
    ProofFailed,
}

impl fmt::Display for Caveat {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::ThinAxis => {
                "the interval is widened for rounding: a shape is too thin for double precision \
                 under this cost"
            }
            Self::LightPoints => {
                "the interval is widened for rounding: points of tiny weight lie too far out for \
                 double precision; remove them if they do not matter"
            }
            Self::Cancellation => {
                "the interval is widened for rounding: the terms of the cost cancel beyond double \
                 precision"
            }
            Self::FarPoints => {
                "a few far points set the scale, and beside it the distance is below the absolute \
                 tolerance: the other points may be badly matched; remove the far ones to compare them"
            }
            Self::FlatShape => {
                "a shape is flat but for the rounding of its coordinates, and this cost sees only \
                 volume: the result describes that rounding"
            }
            Self::ProofFailed => {
                "a bound contradicted a known plan, so the lower bound is withdrawn; this is a \
                 fault in the program, please report it"
            }
        })
    }
}

impl Serialize for Caveat {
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

impl Progress {
    /// Whether no distance lies between the two bounds.
    pub(crate) fn is_contradictory(&self) -> bool {
        self.lower_bound.partial_cmp(&self.distance).is_none_or(std::cmp::Ordering::is_gt)
    }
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
    /// The features' weight; `None` without features.
    pub feature_weight: Option<f64>,
    /// The share of the lighter shape that was matched, if one was asked for.
    pub partial: Option<f64>,
    /// The method that ran; never `Auto`.
    pub method: Method,
    /// The square root of the plan's cost, rounded up: at least the true distance.
    pub distance: f64,
    /// At most the true distance.
    pub lower_bound: f64,
    /// The plan's cost.
    pub squared_distance: f64,
    /// Why the run stopped.
    pub status: Status,
    /// What a reader of this result must be told.
    pub caveats: Vec<Caveat>,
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

impl Solution {
    /// Under `partial`, the points of each shape that the plan does not touch.
    pub fn left_out(&self) -> Option<[Vec<usize>; 2]> {
        self.partial?;
        let mut matched = self.points.map(|count| vec![false; count]);
        for flow in &self.plan {
            (matched[0][flow.source], matched[1][flow.target]) = (true, true);
        }
        Some(matched.map(|matched| (0..matched.len()).filter(|&point| !matched[point]).collect()))
    }
}
