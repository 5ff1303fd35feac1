//! The support function of `P`: one direction in, a plan and a true bound out.

use std::sync::Arc;

use gw_ot::{Flow, WarmStart};

/// All that a search learns about the shapes.
///
/// An answer depends only on its query, never on the thread or on earlier calls.
pub(crate) trait Oracle: Sync {
    /// Maximises along a direction. When a limit is reached it returns early, with a looser answer.
    fn support(&self, query: Query<'_>) -> Support;

    /// Gets ready for directions that stretch the shapes about as this one does.
    fn prepare(&mut self, _direction: &[f64]) {}
}

/// What an answer leaves behind to speed up a nearby query.
#[derive(Clone, Default)]
pub(crate) struct Warm {
    /// One for each group.
    pub(super) of_shapes: Arc<[WarmStart]>,
    /// The same for their spread copies, if they have any.
    pub(super) of_copies: Arc<[WarmStart]>,
}

impl Warm {
    pub(crate) fn bytes(&self) -> usize {
        let starts = self.of_shapes.iter().chain(&*self.of_copies);
        starts.map(|start| size_of::<WarmStart>() + start.bytes()).sum()
    }
}

/// A direction, and how well its support value is needed.
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub(crate) direction: &'a [f64],
    pub(crate) warm: Option<&'a Warm>,
    /// The bound may exceed the point's own value by this much.
    pub(crate) tolerance: f64,
    /// Any bound that is at most this will do.
    pub(crate) enough: f64,
    /// If no plan is needed: the bound matters only by how far it lies from this value. The vertex
    /// may then be an estimate.
    pub(crate) level: Option<f64>,
}

impl<'a> Query<'a> {
    pub(crate) fn exact(direction: &'a [f64], warm: Option<&'a Warm>) -> Self {
        Self { direction, warm, tolerance: 0.0, enough: f64::NEG_INFINITY, level: None }
    }
}

/// The answer to one query.
pub(crate) struct Support {
    /// No point of `P` reaches farther than this along the direction.
    pub(crate) bound: f64,
    pub(crate) vertex: Vertex,
}

/// One plan, between the points as the shapes number them, with its point of `P`.
#[derive(Clone)]
pub(crate) struct Vertex {
    pub(crate) point: Vec<f64>,
    /// Empty if the point is only an estimate, which no result may rest on.
    pub(crate) plan: Vec<Flow>,
    pub(crate) warm: Warm,
}
