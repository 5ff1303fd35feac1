//! One thread's view during a step: the shared past, plus the cuts and plans it finds itself.

use std::sync::Arc;

use super::cuts::{Cut, Pool};
use super::symmetry::Symmetry;
use crate::model::vector::{dot, norm};
use crate::oracle::support::{Query, Support, Vertex, Warm};
use crate::search::active_set::ActiveSet;
use crate::search::context::Context;
use crate::search::frank_wolfe::{FrankWolfe, tolerance};
use gw_ot::Flow;

pub(super) struct Dive<'a> {
    pub(super) context: Context<'a>,
    pub(super) symmetry: &'a Symmetry,
    pool: &'a Pool,
    best: &'a ActiveSet,
    found: Found,
    value: f64,
    target: f64,
    /// Effort so far, in boxes. Time would make the result depend on the machine.
    pub(super) work: f64,
}

/// What a dive hands back.
pub(super) struct Found {
    pub(super) best: Option<ActiveSet>,
    pub(super) cuts: Vec<Arc<Cut>>,
    /// The highest upper bound of a region that was given up because it could not be split.
    pub(super) settled: f64,
}

impl<'a> Dive<'a> {
    pub(super) fn new(
        context: Context<'a>,
        symmetry: &'a Symmetry,
        pool: &'a Pool,
        best: &'a ActiveSet,
    ) -> Self {
        let found = Found { best: None, cuts: Vec::new(), settled: f64::NEG_INFINITY };
        Self {
            context,
            symmetry,
            pool,
            best,
            found,
            value: best.value(),
            target: symmetry.target(context, best.value()),
            work: 0.0,
        }
    }

    pub(super) fn finish(self) -> Found {
        Found { settled: self.found.settled.max(self.target), ..self.found }
    }

    /// Plans whose `Q` is at most this need no further look. It only ever rises.
    pub(super) fn target(&self) -> f64 {
        self.target
    }

    /// `Q` of the best plan so far.
    pub(super) fn value(&self) -> f64 {
        self.value
    }

    /// The gap in `Q` that the tolerances allow.
    pub(super) fn allowance(&self) -> f64 {
        self.target - self.value
    }

    /// Leaves a region unsplit; its upper bound stays in the final bound.
    pub(super) fn give_up(&mut self, upper_bound: f64) {
        self.found.settled = self.found.settled.max(upper_bound);
    }

    /// The known cut that a point violates most.
    pub(super) fn most_violated(&self, point: &[f64]) -> Option<&Arc<Cut>> {
        let excess = |cut: &Arc<Cut>| dot(&cut.direction, point) - cut.bound;
        let known = self.pool.best(point, 1.0).into_iter().chain(&self.found.cuts);
        known.max_by(|a, b| excess(a).total_cmp(&excess(b))).filter(|cut| excess(cut) > 0.0)
    }

    /// Solves a transport, starting from the nearest of the known cuts and the given ones, and
    /// polishes its plan if that is the best so far. Any bound up to `enough` will do.
    pub(super) fn cut<'c>(
        &mut self,
        direction: &[f64],
        enough: f64,
        nearby: impl Iterator<Item = &'c Arc<Cut>>,
    ) -> Arc<Cut> {
        let aligned = |cut: &Arc<Cut>| dot(&cut.direction, direction);
        let closest = |a: &(f64, &Warm), b: &(f64, &Warm)| a.0.total_cmp(&b.0);
        let known = self.pool.best(&unit(direction), 0.0).into_iter().chain(&self.found.cuts);
        let known = known.map(|cut| (aligned(cut), &cut.vertex.warm));
        let nearby = nearby.map(|cut| (aligned(cut), &cut.vertex.warm));
        let nearest = nearby.max_by(closest).into_iter().chain(known).max_by(closest);
        let warm = nearest.map_or(self.best.warm(), |(_, warm)| warm).clone();
        let tolerance = tolerance(self.allowance(), self.context);
        self.solve(Query { direction, warm: Some(&warm), tolerance, enough })
    }

    fn solve(&mut self, query: Query<'_>) -> Arc<Cut> {
        let problem = self.context.problem;
        self.work += problem.points() as f64 / 100.0;
        let Support { bound, mut vertex } = self.context.support(query);
        if problem.objective.value(&vertex.point) > self.value {
            self.polish(ActiveSet::of(vertex.clone(), &problem.objective));
        }
        if problem.convex {
            vertex.plan = Vec::new();
        }
        let length = norm(query.direction).max(f64::MIN_POSITIVE);
        let cut = Cut {
            direction: unit(query.direction),
            bound: bound / length,
            vertex: Arc::new(vertex),
        };
        let cut = Arc::new(cut);
        self.found.cuts.push(cut.clone());
        cut
    }

    /// How far a cut's bound lies beyond its own plan: what an inexact transport gave away.
    pub(super) fn looseness(&self, cut: &Cut, direction: &[f64]) -> f64 {
        cut.bound_along(direction) - dot(direction, &cut.vertex.point)
    }

    /// Where `Q` is not convex, a mix of plans can beat each of them.
    pub(super) fn try_mix<'c>(&mut self, parts: impl Iterator<Item = (f64, &'c Arc<Cut>)>) {
        let parts: Vec<_> = parts.map(|(share, cut)| (share, cut.vertex.clone())).collect();
        if parts.iter().any(|(share, _)| *share > 0.0) {
            self.polish(ActiveSet::weighted(parts, &self.context.problem.objective));
        }
    }

    pub(super) fn try_plan(&mut self, plan: Vec<Flow>) {
        let problem = self.context.problem;
        let vertex =
            Vertex { point: problem.point_of(&plan), plan, warm: self.best.warm().clone() };
        self.polish(ActiveSet::of(vertex, &problem.objective));
    }

    fn polish(&mut self, mix: ActiveSet) {
        let gain = mix.value() - self.value;
        if gain > 0.0 {
            let best = FrankWolfe::from(mix, gain).finish(self.context);
            self.value = best.value();
            self.target = self.target.max(self.symmetry.target(self.context, self.value));
            self.found.best = Some(best);
        }
    }
}

fn unit(direction: &[f64]) -> Vec<f64> {
    let length = norm(direction).max(f64::MIN_POSITIVE);
    direction.iter().map(|entry| entry / length).collect()
}
