//! What the local and the certified search share: the stop signal, the target, and polishing.

use super::pair::{Matching, Pair};
use super::pose::Pose;
use super::transport::{Answer, Request, Transport};
use crate::model::limits::Limits;
use crate::model::settings::Settings;

/// Polishing ends when this many steps like its last would not reach the cost to beat.
const PATIENCE: f64 = 8.0;
/// Or when a step gains less than this share of the cost.
const SETTLED: f64 = 1e-5;

/// What stays the same during a run.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) pair: &'a Pair,
    pub(super) settings: &'a Settings,
    pub(super) limits: &'a Limits,
    /// `Q(A) + Q(B)`: the unit for the absolute tolerance.
    pub(super) size: f64,
}

impl Context<'_> {
    pub(super) fn stopped(&self) -> bool {
        self.limits.reached().is_some()
    }

    /// A bound that would close the gap to a plan of this cost, also after rounding.
    pub(super) fn target(&self, cost: f64) -> f64 {
        let sufficient = self.settings.sufficient_bound(self.pair.distance(cost), self.size);
        self.pair.to_prove(sufficient).min(cost.sqrt())
    }

    /// Solves the transport at a pose, unless its first bound is `hopeless`, until it is `enough`.
    pub(super) fn solve(
        &self,
        transport: &mut Transport,
        pose: Pose,
        hopeless: f64,
        enough: f64,
    ) -> Answer {
        self.limits.count_transport();
        transport.solve(self.pair, Request { pose, enough, hopeless, stop: &|| self.stopped() })
    }

    /// Alternates between the best pose for the plan and the best plan for the pose, for as long as
    /// there is hope of a cost below `to_beat`.
    pub(super) fn polish(&self, transport: &mut Transport, to_beat: f64) -> Matching {
        let mut matching = self.pair.matching(transport.flows());
        while !self.stopped() {
            let enough = (1.0 - SETTLED) * matching.cost;
            if !self.solve(transport, matching.pose, 0.0, enough).solved {
                break;
            }
            let next = self.pair.matching(transport.flows());
            let gain = matching.cost - next.cost;
            if gain > 0.0 {
                matching = next;
            }
            if gain <= SETTLED * matching.cost || matching.cost - PATIENCE * gain > to_beat {
                break;
            }
        }
        matching
    }
}
