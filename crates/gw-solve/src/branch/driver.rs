//! The driver that every branch-and-bound search shares.
//!
//! The invariant is that every plan within the walls of the shapes' symmetry, and with `Q` above
//! `settled`, lies in an open region, where `Q` is at most the region's ceiling.
//!
//! A step takes the most promising regions and dives into each on its own thread. A dive sees only
//! what was known when the step began, and results are merged in order, so the number of threads
//! changes nothing.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::cuts::Pool;
use super::dive::Dive;
use super::symmetry::Symmetry;
use crate::Status;
use crate::mix::Mix;
use crate::search::{Bounds, Context, Search};

/// Dives in one step. Few dives share more of their cuts; many keep more threads busy.
const MIN_DIVES: usize = 8;
const MAX_DIVES: usize = 256;
/// The work after which a dive reports back.
const DIVE_WORK: f64 = 8.0;

/// A way to cover all plans with regions, to bound `Q` on a region, and to split it.
pub(super) trait Splitter: Sync {
    type Region: Send;
    /// Whether it discards what lies beyond the walls of the shapes' symmetry.
    const USES_WALLS: bool = false;

    fn roots(&self) -> Vec<Self::Region>;

    /// Pushes parts that cover whatever in a region might exceed the dive's target, the most
    /// promising last. Adds its effort to the dive's work.
    fn split(
        &self,
        region: Open<Self::Region>,
        dive: &mut Dive<'_>,
        parts: &mut Vec<Open<Self::Region>>,
    );

    fn bytes(_region: &Self::Region) -> usize {
        size_of::<Open<Self::Region>>()
    }
}

/// A region that may still hold a better plan.
pub(super) struct Open<R> {
    pub(super) ceiling: f64,
    pub(super) region: R,
}

impl<R> Ord for Open<R> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.ceiling.total_cmp(&other.ceiling)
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

pub(super) struct Branch<S: Splitter> {
    splitter: S,
    open: BinaryHeap<Open<S::Region>>,
    open_bytes: usize,
    /// No plan outside the open regions has a larger `Q`.
    settled: f64,
    pool: Pool,
    symmetry: Symmetry,
}

impl<S: Splitter> Branch<S> {
    pub(super) fn new(splitter: S, context: Context<'_>, best: &Mix) -> Self {
        let mut branch = Self {
            splitter,
            open: BinaryHeap::new(),
            open_bytes: 0,
            settled: f64::NEG_INFINITY,
            pool: Pool::new(context.problem),
            symmetry: Symmetry::default(),
        };
        branch.start(context, best);
        branch
    }

    /// Opens the roots, within the symmetries that are exact enough at this plan's distance.
    fn start(&mut self, context: Context<'_>, best: &Mix) {
        let roots = self.splitter.roots();
        self.open_bytes = roots.iter().map(S::bytes).sum();
        self.open =
            roots.into_iter().map(|region| Open { ceiling: f64::INFINITY, region }).collect();
        self.settled = f64::NEG_INFINITY;
        if S::USES_WALLS {
            self.symmetry = Symmetry::new(context, best);
        }
    }

    fn take_best(&mut self, target: f64) -> Vec<Open<S::Region>> {
        if self.open.peek().is_some_and(|best| best.ceiling <= target) {
            self.open.clear();
            self.open_bytes = 0;
        }
        let count = (MIN_DIVES + self.open.len() / 16).min(MAX_DIVES).min(self.open.len());
        let taken: Vec<_> = (0..count).filter_map(|_| self.open.pop()).collect();
        self.open_bytes -= taken.iter().map(|open| S::bytes(&open.region)).sum::<usize>();
        taken
    }
}

impl<S: Splitter> Search for Branch<S> {
    fn step(&mut self, context: Context<'_>, bounds: &mut Bounds) -> Option<Status> {
        if self.symmetry.is_too_rough(context, bounds.best().value()) {
            self.start(context, bounds.best());
        }
        let taken = self.take_best(self.symmetry.target(context, bounds.best().value()));
        let budget = if taken.len() < MIN_DIVES { 1.0 } else { DIVE_WORK };
        let explore = |start: Open<S::Region>| {
            let mut dive = Dive::new(context, &self.symmetry, &self.pool, bounds.best());
            let mut stack = vec![start];
            while dive.work < budget && !context.stopped() {
                let Some(open) = stack.pop() else { break };
                if open.ceiling > dive.target() {
                    self.splitter.split(open, &mut dive, &mut stack);
                }
            }
            (dive.finish(), stack)
        };
        let dives: Vec<_> = taken.into_par_iter().with_max_len(1).map(explore).collect();

        for (found, left) in dives {
            found.best.iter().for_each(|mix| bounds.keep(mix));
            self.settled = self.settled.max(found.settled);
            self.pool.extend(found.cuts);
            self.open_bytes += left.iter().map(|open| S::bytes(&open.region)).sum::<usize>();
            self.open.extend(left);
        }
        let value = bounds.best().value();
        self.settled = self.settled.max(self.symmetry.target(context, value));
        let ceiling = self.open.peek().map_or(self.settled, |best| best.ceiling.max(self.settled));
        bounds.prove(ceiling + self.symmetry.margin(context, value));

        if self.open.is_empty() && !self.symmetry.is_too_rough(context, value) {
            return Some(Status::Stalled);
        }
        (self.open_bytes + self.pool.bytes() > context.settings.memory_limit)
            .then_some(Status::MemoryLimit)
    }
}
