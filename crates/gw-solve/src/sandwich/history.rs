//! The latest transports, kept so that the next can start from the nearest.

use std::collections::VecDeque;

use crate::Settings;
use crate::oracle::Warm;
use crate::vector::{dot, norm};

/// Searching more than this many costs as much as a small transport.
const MAX_ENTRIES: usize = 1024;

#[derive(Default)]
pub(super) struct History {
    /// Unit directions with their warm starts, oldest first.
    entries: VecDeque<(Vec<f64>, Warm)>,
    bytes: usize,
}

impl History {
    /// The share of the memory limit that warm starts may take.
    pub(super) fn allowance(settings: &Settings) -> usize {
        settings.memory_limit / 8
    }

    pub(super) fn nearest(&self, direction: &[f64]) -> Option<&Warm> {
        let cosines = self.entries.iter().map(|(unit, warm)| (dot(unit, direction), warm));
        cosines.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, warm)| warm)
    }

    pub(super) fn record(&mut self, direction: &[f64], warm: Warm, settings: &Settings) {
        let length = norm(direction).max(f64::MIN_POSITIVE);
        self.bytes += warm.bytes();
        self.entries.push_back((direction.iter().map(|g| g / length).collect(), warm));
        while (self.entries.len() > MAX_ENTRIES || self.bytes > Self::allowance(settings))
            && let Some((_, oldest)) = self.entries.pop_front()
        {
            self.bytes -= oldest.bytes();
        }
    }
}
