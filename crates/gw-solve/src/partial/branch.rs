//! Branch and bound over rotations and shifts, after Go-ICP (Yang, Li, Campbell and Jia).
//!
//! The invariant is that the best pose of any plan with a distance below `settled` lies in an open
//! region. The frontier maximises, so a region's `upper_bound` is minus its least distance.
//!
//! As in the driver of the other searches, a dive sees only what was known when the step began, its
//! effort is counted, and results are merged in order, so the number of threads changes nothing.

use rayon::prelude::*;

use super::context::Context;
use super::pair::Matching;
use super::region::{Region, Spread};
use super::transport::Transport;
use crate::methods::branch::frontier::{Frontier, MIN_BATCH, Open};
use crate::model::solution::Status;

/// The costs read after which a dive reports back.
const DIVE_WORK: usize = 1 << 18;
/// The effort of a region without its transport, in costs read.
const REGION_WORK: usize = 256;
/// After a transport that left a region open, the next waits until the allowance has fallen to this
/// many times the slack at the centre, or by this factor.
const HOPE: f64 = 1.1;
const FALL: f64 = 0.35;
/// While the allowance exceeds the squared target, splitting is cheaper than a transport, unless the
/// nearest points alone give this share of what it must prove.
const NEARLY: f64 = 0.9;
/// A plan is polished if it costs less than this many times the best.
const PROMISING: f64 = 1.1;

struct Node {
    region: Region,
    attempt_at: f64,
}

pub(super) struct Branch {
    spread: Spread,
    open: Frontier<Node>,
    /// No plan whose best pose lies outside the open regions has a smaller distance.
    settled: f64,
    /// The effort so far, in costs read.
    pub(super) work: usize,
}

impl Branch {
    pub(super) fn new(context: &Context<'_>) -> Self {
        let spread = Spread::of(context.pair);
        let mut open = Frontier::new(|_| size_of::<Open<Node>>());
        open.extend(Region::cover(context.pair, &spread).map(|region| Open {
            upper_bound: f64::INFINITY,
            region: Node { region, attempt_at: f64::INFINITY },
        }));
        Self { spread, open, settled: f64::INFINITY, work: 0 }
    }

    /// No plan has a smaller distance.
    pub(super) fn proven(&self) -> f64 {
        self.open.upper_bound().map_or(self.settled, |open| self.settled.min(-open))
    }

    /// Does one iteration. Returns the reason if it can do no more.
    pub(super) fn step(&mut self, context: &Context<'_>, best: &mut Matching) -> Option<Status> {
        let (cost, target) = (best.cost, context.target(best.cost));
        let taken = self.open.take_best(-target);
        let budget = if taken.len() < MIN_BATCH { 1 } else { DIVE_WORK };
        let explore = |transport: &mut Transport, start| {
            let (spread, settled) = (&self.spread, f64::INFINITY);
            let mut dive = Dive { context, spread, cost, target, settled, found: None, work: 0 };
            let mut stack = vec![start];
            while dive.work < budget
                && !context.stopped()
                && let Some(open) = stack.pop()
            {
                dive.split(open, transport, &mut stack);
            }
            (dive.found, dive.settled, dive.work, stack)
        };
        let dives = taken.into_par_iter().map_init(Transport::default, explore);
        for (found, settled, work, left) in dives.collect::<Vec<_>>() {
            found.into_iter().for_each(|found| best.keep(found));
            self.settled = self.settled.min(settled);
            self.work += work;
            self.open.extend(left);
        }
        self.settled = self.settled.min(context.target(best.cost));
        if self.open.upper_bound().is_none() {
            return Some(Status::Stalled);
        }
        (self.open.bytes() > context.settings.memory_limit).then_some(Status::MemoryLimit)
    }
}

struct Dive<'a> {
    context: &'a Context<'a>,
    spread: &'a Spread,
    /// The cost of the best plan so far, and the distance that would close its gap.
    cost: f64,
    target: f64,
    /// The least bound of a region that was given up.
    settled: f64,
    found: Option<Matching>,
    work: usize,
}

impl Dive<'_> {
    /// Pushes parts that cover whatever in a region might lie below the target.
    fn split(&mut self, open: Open<Node>, transport: &mut Transport, parts: &mut Vec<Open<Node>>) {
        let Open { mut upper_bound, region: Node { region, mut attempt_at } } = open;
        if -upper_bound >= self.target {
            return;
        }
        let allowance = region.allowance(self.spread);
        let hidden = allowance.at(self.target);
        self.work += REGION_WORK;
        if hidden <= attempt_at {
            let cost = self.bound_centre(&region, hidden, transport);
            upper_bound = upper_bound.min(-allowance.proves(cost));
            if -upper_bound >= self.target {
                return;
            }
            // A smaller region would gain less than rounding.
            if hidden <= 1e-14 * self.cost + 1e-30 {
                self.settled = self.settled.min(-upper_bound);
                return;
            }
            attempt_at = (HOPE * (cost - self.target.powi(2))).max(FALL * hidden);
        }
        let halves = region.halves(self.spread);
        parts
            .extend(halves.map(|region| Open { upper_bound, region: Node { region, attempt_at } }));
    }

    /// A bound on the cost of any plan at a region's centre. Polishes a plan that shows promise.
    fn bound_centre(&mut self, region: &Region, hidden: f64, transport: &mut Transport) -> f64 {
        let Self { context, target, .. } = *self;
        let (pair, scans) = (context.pair, transport.scans);
        let enough = (target * target + hidden) * (1.0 + 1e-12);
        let hopeless = if hidden > target * target { NEARLY * enough } else { 0.0 };
        let answer = context.solve(transport, region.centre(), hopeless, enough);
        if answer.solved && answer.bound < PROMISING * self.cost {
            let fitted = pair.matching(transport.flows());
            if fitted.cost < self.cost {
                let found = context.polish(transport, self.cost);
                (self.cost, self.target) = (found.cost, context.target(found.cost));
                self.found = Some(found);
            }
        }
        self.work += (transport.scans - scans) * pair.costs.width();
        answer.bound
    }
}
