//! The open regions of a search, highest upper bound first.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// Regions taken in one step. Few share more of what they learn; many keep more threads busy.
pub(crate) const MIN_BATCH: usize = 8;
const MAX_BATCH: usize = 256;

/// A region that may still hold a better plan.
pub(crate) struct Open<R> {
    pub(crate) upper_bound: f64,
    pub(crate) region: R,
}

impl<R> Ord for Open<R> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.upper_bound.total_cmp(&other.upper_bound)
    }
}

impl<R> PartialOrd for Open<R> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<R> PartialEq for Open<R> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<R> Eq for Open<R> {}

pub(crate) struct Frontier<R> {
    open: BinaryHeap<Open<R>>,
    bytes: usize,
    bytes_of: fn(&R) -> usize,
}

impl<R> Frontier<R> {
    pub(crate) fn new(bytes_of: fn(&R) -> usize) -> Self {
        Self { open: BinaryHeap::new(), bytes: 0, bytes_of }
    }

    pub(crate) fn extend(&mut self, regions: impl IntoIterator<Item = Open<R>>) {
        let counted = |open: &Open<R>| self.bytes += (self.bytes_of)(&open.region);
        self.open.extend(regions.into_iter().inspect(counted));
    }

    /// The most promising regions. If none exceeds the target, all are dropped.
    pub(crate) fn take_best(&mut self, target: f64) -> Vec<Open<R>> {
        self.take_at_most(MAX_BATCH, target)
    }

    pub(crate) fn take_at_most(&mut self, most: usize, target: f64) -> Vec<Open<R>> {
        if self.upper_bound().is_some_and(|bound| bound <= target) {
            *self = Self::new(self.bytes_of);
        }
        let count = (MIN_BATCH + self.open.len() / 16).min(most);
        let taken: Vec<_> = std::iter::from_fn(|| self.open.pop()).take(count).collect();
        self.bytes -= taken.iter().map(|open| (self.bytes_of)(&open.region)).sum::<usize>();
        taken
    }

    /// `None` if no region is open.
    pub(crate) fn upper_bound(&self) -> Option<f64> {
        self.open.peek().map(|best| best.upper_bound)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }
}
