//! The latest transports: the next starts from the nearest, and their plans can be mixed.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::model::settings::Settings;
use crate::model::vector::{dot, norm};
use crate::oracle::support::{Vertex, Warm};

/// Searching more than this many costs as much as a small transport.
const MAX_ENTRIES: usize = 1024;

#[derive(Default)]
pub(super) struct History {
    /// Unit directions with the plans that they found, oldest first.
    entries: VecDeque<(Vec<f64>, Arc<Vertex>)>,
    bytes: usize,
}

impl History {
    /// The share of the memory limit that old plans may take.
    pub(super) fn allowance(settings: &Settings) -> usize {
        settings.memory_limit / 8
    }

    pub(super) fn warm_start(&self, direction: &[f64]) -> Option<&Warm> {
        let cosines = self.entries.iter().map(|(unit, vertex)| (dot(unit, direction), vertex));
        cosines.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, vertex)| &vertex.warm)
    }

    pub(super) fn vertices(&self) -> impl Iterator<Item = &Arc<Vertex>> {
        self.entries.iter().map(|(_, vertex)| vertex)
    }

    /// The latest plan is kept however large it is.
    pub(super) fn record(&mut self, direction: &[f64], vertex: Arc<Vertex>, settings: &Settings) {
        self.bytes += bytes(&vertex);
        while (self.entries.len() >= MAX_ENTRIES || self.bytes > Self::allowance(settings))
            && let Some((_, oldest)) = self.entries.pop_front()
        {
            self.bytes -= bytes(&oldest);
        }
        let length = norm(direction).max(f64::MIN_POSITIVE);
        self.entries.push_back((direction.iter().map(|g| g / length).collect(), vertex));
    }
}

fn bytes(vertex: &Vertex) -> usize {
    vertex.warm.bytes() + size_of_val(&vertex.plan[..])
}
