//! The driver that every branch-and-bound search shares.
//!
//! The invariant is that every plan within the symmetry-breaking cuts, and with `Q` above
//! `settled`, lies in an open region, where `Q` is at most the region's upper bound.
//!
//! A step takes the most promising regions and dives into each on its own thread. A dive sees only
//! what was known when the step began, and results are merged in order, so the number of threads
//! changes nothing.

use rayon::prelude::*;

use super::cuts::Pool;
use super::dive::Dive;
use super::frontier::{Frontier, MIN_BATCH, Open};
use super::symmetry::Symmetry;
use crate::model::solution::Status;
use crate::search::active_set::ActiveSet;
use crate::search::context::Context;
use crate::search::{Bounds, Search};

/// The work after which a dive reports back.
const DIVE_WORK: f64 = 8.0;
/// The dives of one step on large shapes. More would repeat each other's transports.
const LARGE_BATCH: usize = 16;
const NARROW_BATCH: usize = 4;
/// From this many points a transport costs as much as a box in the plane, and is worth saving. The
/// boxes of a 3D problem cost more, so there that takes large shapes.
const THRIFTY_FROM: usize = 60;
/// Saving transports makes more boxes, without limit. It stops while the boxes of a 3D problem cost
/// this many times as much as the transports, not counting the first few.
const BALANCE: f64 = 2.0;
const FIRST_BOXES: f64 = 30.0;
/// The share of the efforts that is remembered from one step to the next.
const MEMORY: f64 = 0.95;

/// A way to cover all plans with regions, to bound `Q` on a region, and to split it.
pub(super) trait Splitter: Sync {
    type Region: Send;
    /// Whether it discards what lies beyond the symmetry-breaking cuts.
    const BREAKS_SYMMETRY: bool = false;
    /// How many of the first steps take only a few regions, so that each sees what the others found.
    const NARROW_STEPS: usize = 0;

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

pub(super) struct Branch<S: Splitter> {
    splitter: S,
    open: Frontier<S::Region>,
    /// No plan outside the open regions has a larger `Q`.
    settled: f64,
    pool: Pool,
    symmetry: Symmetry,
    /// The recent work on transports, and on the rest.
    effort: [f64; 2],
    steps: usize,
}

impl<S: Splitter> Branch<S> {
    pub(super) fn new(splitter: S, context: Context<'_>, best: &ActiveSet) -> Self {
        let mut branch = Self {
            splitter,
            open: Frontier::new(S::bytes),
            settled: f64::NEG_INFINITY,
            pool: Pool::new(context),
            symmetry: Symmetry::default(),
            effort: [0.0; 2],
            steps: 0,
        };
        branch.start(context, best);
        branch
    }

    fn is_thrifty(&self, context: Context<'_>) -> bool {
        let problem = context.problem;
        let is_plane = problem.dimensions().iter().all(|&dimension| dimension <= 2);
        let is_dear = context.is_large() || is_plane && problem.points() >= THRIFTY_FROM;
        let [transports, boxes] = self.effort;
        let boxes = boxes * (problem.coordinates() as f64 / 9.0).powi(2);
        is_dear && boxes <= BALANCE * transports + FIRST_BOXES
    }

    /// Opens the roots, within the symmetries that are exact enough at this plan's distance.
    fn start(&mut self, context: Context<'_>, best: &ActiveSet) {
        let roots = self.splitter.roots().into_iter();
        self.open = Frontier::new(S::bytes);
        self.open.extend(roots.map(|region| Open { upper_bound: f64::INFINITY, region }));
        self.settled = f64::NEG_INFINITY;
        if S::BREAKS_SYMMETRY {
            self.symmetry = Symmetry::new(context, best);
        }
    }
}

impl<S: Splitter> Search for Branch<S> {
    fn step(&mut self, context: Context<'_>, bounds: &mut Bounds) -> Option<Status> {
        if self.symmetry.is_too_rough(context, bounds.incumbent().value()) {
            self.start(context, bounds.incumbent());
        }
        let target = self.symmetry.target(context, bounds.incumbent().value());
        self.steps += 1;
        let taken = match context.is_large() {
            true => self.open.take_at_most(LARGE_BATCH, target),
            false if self.steps <= S::NARROW_STEPS => self.open.take_at_most(NARROW_BATCH, target),
            false => self.open.take_best(target),
        };
        let budget = if taken.len() < MIN_BATCH { 1.0 } else { DIVE_WORK };
        let is_thrifty = self.is_thrifty(context);
        let explore = |start: Open<S::Region>| {
            let mut dive =
                Dive::new(context, &self.symmetry, &self.pool, bounds.incumbent(), is_thrifty);
            let mut stack = vec![start];
            while dive.work < budget && !context.stopped() {
                let Some(open) = stack.pop() else { break };
                if open.upper_bound > dive.target() {
                    self.splitter.split(open, &mut dive, &mut stack);
                }
            }
            (dive.finish(), stack)
        };
        let dives: Vec<_> = taken.into_par_iter().with_max_len(1).map(explore).collect();

        self.effort = self.effort.map(|effort| MEMORY * effort);
        for (found, left) in dives {
            self.effort = [0, 1].map(|kind| self.effort[kind] + found.effort[kind]);
            found.best.iter().for_each(|mix| bounds.keep(mix));
            self.settled = self.settled.max(found.settled);
            self.pool.extend(found.cuts);
            self.open.extend(left);
        }
        let value = bounds.incumbent().value();
        self.settled = self.settled.max(self.symmetry.target(context, value));
        let upper_bound =
            self.open.upper_bound().map_or(self.settled, |open| open.max(self.settled));
        bounds.prove(upper_bound + self.symmetry.margin(context, value));

        if self.open.upper_bound().is_none() && !self.symmetry.is_too_rough(context, value) {
            return Some(Status::Stalled);
        }
        (self.open.bytes() + self.pool.bytes() > context.settings.memory_limit)
            .then_some(Status::MemoryLimit)
    }
}
