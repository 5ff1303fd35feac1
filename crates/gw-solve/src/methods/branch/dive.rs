//! One thread's view during a step: the shared past, plus the cuts and plans it finds itself.

use std::sync::Arc;

use super::cuts::{Cut, Pool};
use super::symmetry::Symmetry;
use crate::model::vector::{dot, norm};
use crate::oracle::support::{Query, Support, Vertex};
use crate::search::active_set::ActiveSet;
use crate::search::context::Context;
use crate::search::frank_wolfe::{FrankWolfe, tolerance};
use gw_ot::Flow;

/// An estimate is refined until its gap is within this share of the allowance.
const FINE: f64 = 0.4;

/// What may yet be spent on a promising estimate, before its plan is solved for.
#[derive(Clone, Copy)]
struct Patience {
    /// Finer estimates in the same direction.
    refinements: u32,
    /// Frank-Wolfe steps from one estimate to the next.
    steps: u32,
}

impl Patience {
    const FULL: Self = Self { refinements: 4, steps: 3 };
}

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
    /// Whether transports have lately cost more than the rest, so that only needed ones are solved.
    pub(super) is_thrifty: bool,
}

/// What a dive hands back.
pub(super) struct Found {
    pub(super) best: Option<ActiveSet>,
    pub(super) cuts: Vec<Arc<Cut>>,
    /// The highest upper bound of a region that was given up because it could not be split.
    pub(super) settled: f64,
    /// The dive's work on transports, and on the rest.
    pub(super) effort: [f64; 2],
}

impl<'a> Dive<'a> {
    pub(super) fn new(
        context: Context<'a>,
        symmetry: &'a Symmetry,
        pool: &'a Pool,
        best: &'a ActiveSet,
        is_thrifty: bool,
    ) -> Self {
        let found =
            Found { best: None, cuts: Vec::new(), settled: f64::NEG_INFINITY, effort: [0.0; 2] };
        Self {
            context,
            symmetry,
            pool,
            best,
            found,
            value: best.value(),
            target: symmetry.target(context, best.value()),
            work: 0.0,
            is_thrifty,
        }
    }

    pub(super) fn finish(self) -> Found {
        let effort = [self.found.effort[0], self.work - self.found.effort[0]];
        Found { settled: self.found.settled.max(self.target), effort, ..self.found }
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
        let known = self.pool.most_violated(point).into_iter().chain(&self.found.cuts);
        known.max_by(|a, b| excess(a).total_cmp(&excess(b))).filter(|cut| excess(cut) > 0.0)
    }

    /// Solves a transport, starting from the nearest of the known cuts and the given ones, and
    /// polishes its plan if that is the best so far. Any bound up to `enough` will do. With a
    /// `level`, the direction is one along which plans that far would reach the target, and the
    /// cut's vertex may be an estimate.
    pub(super) fn cut<'c>(
        &mut self,
        direction: &[f64],
        enough: f64,
        level: Option<f64>,
        nearby: impl Iterator<Item = &'c Arc<Cut>>,
    ) -> Arc<Cut> {
        let aligned = |cut: &&Arc<Cut>| dot(&cut.direction, direction);
        let closest = |a: &(f64, &Arc<Cut>), b: &(f64, &Arc<Cut>)| a.0.total_cmp(&b.0);
        let known = self.pool.nearest(&unit(direction)).into_iter().chain(&self.found.cuts);
        let known = known.map(|cut| (aligned(&cut), cut)).max_by(closest);
        let nearby = nearby.map(|cut| (aligned(&cut), cut)).max_by(closest);
        let nearby = nearby.filter(|near| known.is_none_or(|known| near.0 > known.0));
        let warm = nearby.into_iter().chain(known).find_map(|(_, cut)| cut.warm());
        let warm = warm.unwrap_or_else(|| self.best.warm().clone());
        let tolerance = tolerance(self.allowance(), self.context);
        self.solve(Query { direction, warm: Some(&warm), tolerance, enough, level }, Patience::FULL)
    }

    fn solve(&mut self, query: Query<'_>, patience: Patience) -> Arc<Cut> {
        let problem = self.context.problem;
        let work = problem.points() as f64 / 100.0;
        self.work += work;
        self.found.effort[0] += work;
        let Support { bound, vertex } = self.context.support(query);
        let value = problem.objective.value(&vertex.point);
        let (reach, allowance) = (dot(query.direction, &vertex.point), self.allowance());
        if vertex.plan.is_empty()
            && query.level.is_some_and(|level| reach > level - 0.5 * allowance)
            && self.is_promising(value)
        {
            let Patience { refinements, steps } = patience;
            let (gap, warm) = (bound - reach, Some(&vertex.warm));
            let again = Query { warm, enough: f64::NEG_INFINITY, ..query };
            if gap > FINE * allowance && refinements > 0 {
                let finer = Query { tolerance: 0.25 * gap, level: Some(reach), ..again };
                return self.solve(finer, Patience { refinements: refinements - 1, steps });
            } else if steps == 0 {
                return self.solve(Query { level: None, ..again }, patience);
            }
            // An estimate is poor in the coordinates that its direction hardly weighs. The gradient
            // weighs them as `Q` does, so a false promise fails there.
            let direction = &problem.gradient(&vertex.point);
            let level = Some(dot(direction, &vertex.point) - (value - self.value));
            let tolerance = tolerance(allowance, self.context);
            let step = Query { direction, level, tolerance, ..again };
            self.solve(step, Patience { steps: steps - 1, ..Patience::FULL });
        } else if !vertex.plan.is_empty() && value > self.value {
            self.polish(ActiveSet::of(vertex.clone(), &problem.objective));
        }
        let length = norm(query.direction).max(f64::MIN_POSITIVE);
        let cut =
            Arc::new(Cut::new(unit(query.direction), bound / length, vertex, !problem.convex));
        self.found.cuts.push(cut.clone());
        cut
    }

    /// Whether an estimate of `Q` is high enough to be worth the plans behind it.
    fn is_promising(&self, estimate: f64) -> bool {
        estimate > self.value + 0.5 * self.allowance() && !self.context.stopped()
    }

    /// How far a cut's bound lies beyond its own plan: what an inexact transport gave away.
    pub(super) fn looseness(&self, cut: &Cut, direction: &[f64]) -> f64 {
        if cut.is_estimate {
            0.0
        } else {
            cut.bound_along(direction) - dot(direction, &cut.vertex.point)
        }
    }

    /// Where `Q` is not convex, a mix of plans can beat each of them.
    pub(super) fn try_mix<'c>(&mut self, parts: impl Iterator<Item = (f64, &'c Arc<Cut>)>) {
        let objective = &self.context.problem.objective;
        let mut cuts: Vec<_> = parts
            .filter(|(share, _)| *share > 0.0)
            .map(|(share, cut)| (share, cut.clone()))
            .collect();
        let mix = |cuts: &[(f64, Arc<Cut>)]| {
            ActiveSet::weighted(
                cuts.iter().map(|(share, cut)| (*share, cut.vertex.clone())).collect(),
                objective,
            )
        };
        if cuts.is_empty()
            || cuts.iter().any(|(_, cut)| cut.is_estimate) && !self.is_promising(mix(&cuts).value())
        {
            return;
        }
        for (_, cut) in cuts.iter_mut().filter(|(_, cut)| cut.is_estimate) {
            *cut = self.solve(Query::exact(&cut.direction, cut.warm().as_ref()), Patience::FULL);
        }
        self.polish(mix(&cuts));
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
