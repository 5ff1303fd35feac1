//! A plan, kept as an active set: a few vertices of `P` with their shares (Lacoste-Julien and Jaggi,
//! 2015). One is enough when `Q` is convex.

use std::sync::Arc;

use gw_forms::Objective;
use gw_forms::interval::sum;

use crate::model::vector::{add_scaled, difference, dot};
use crate::oracle::support::{Vertex, Warm};
use crate::search::pairwise::{Mixture, ascend};
use gw_ot::Flow;

/// Pairwise steps in one rebalancing; each costs far less than a transport.
const REBALANCING_STEPS: usize = 200;

#[derive(Clone)]
pub(crate) struct ActiveSet {
    /// Positive shares that sum to 1, the latest vertex last.
    parts: Vec<(f64, Arc<Vertex>)>,
    point: Vec<f64>,
    value: f64,
}

impl ActiveSet {
    pub(crate) fn of(vertex: Vertex, objective: &Objective) -> Self {
        Self::weighted(vec![(1.0, Arc::new(vertex))], objective)
    }

    /// A mix in proportion to the shares, of which one at least must be positive.
    pub(crate) fn weighted(mut parts: Vec<(f64, Arc<Vertex>)>, objective: &Objective) -> Self {
        parts.retain(|(share, _)| *share > 0.0);
        // Accurate sums keep the rounding of the point free of the number of parts.
        let total = sum(parts.iter().map(|(share, _)| *share));
        parts.iter_mut().for_each(|(share, _)| *share /= total);
        let mean = |k: usize| sum(parts.iter().map(|(share, vertex)| share * vertex.point[k]));
        let point: Vec<f64> = (0..objective.coordinates()).map(mean).collect();
        Self { value: objective.value(&point), parts, point }
    }

    pub(crate) fn point(&self) -> &[f64] {
        &self.point
    }

    /// `Q` at the point.
    pub(crate) fn value(&self) -> f64 {
        self.value
    }

    pub(crate) fn warm(&self) -> &Warm {
        &self.parts[self.parts.len() - 1].1.warm
    }

    /// The best mix on the segment to a vertex, with the shares then rebalanced until a step gains
    /// no more than `negligible`.
    pub(crate) fn towards(&self, vertex: Vertex, objective: &Objective, negligible: f64) -> Self {
        let tau = objective.line_search(&self.point, &difference(&vertex.point, &self.point));
        let mut parts = self.parts.clone();
        parts.iter_mut().for_each(|(share, _)| *share *= 1.0 - tau);
        parts.push((tau, Arc::new(vertex)));
        if 0.0 < tau && tau < 1.0 {
            let mut shares: Vec<f64> = parts.iter().map(|(share, _)| *share).collect();
            let corners: Vec<&[f64]> = parts.iter().map(|(_, vertex)| &vertex.point[..]).collect();
            let mut point = vec![0.0; objective.coordinates()];
            shares.iter().zip(&corners).for_each(|(share, at)| add_scaled(&mut point, *share, at));
            let mut hull = Hull { objective, corners, gradient: point.clone(), point };
            ascend(&mut hull, &mut shares, negligible, REBALANCING_STEPS);
            parts.iter_mut().zip(shares).for_each(|(part, share)| part.0 = share);
        }
        Self::weighted(parts, objective)
    }

    /// The plan itself.
    pub(crate) fn plan(&self) -> Vec<Flow> {
        let flows = self.parts.iter().flat_map(|(share, vertex)| {
            vertex.plan.iter().map(move |flow| Flow { mass: share * flow.mass, ..*flow })
        });
        tidy(flows.collect())
    }
}

/// Sorts flows by source and target, and joins those between the same two points.
pub(crate) fn tidy(mut plan: Vec<Flow>) -> Vec<Flow> {
    plan.retain(|flow| flow.mass > 0.0);
    plan.sort_by_key(|flow| (flow.source, flow.target));
    plan.dedup_by(|next, kept| {
        let same = (next.source, next.target) == (kept.source, kept.target);
        if same {
            kept.mass += next.mass;
        }
        same
    });
    plan
}

/// `Q` on the hull of some points.
struct Hull<'a> {
    objective: &'a Objective,
    corners: Vec<&'a [f64]>,
    point: Vec<f64>,
    gradient: Vec<f64>,
}

impl Mixture for Hull<'_> {
    fn slopes(&mut self, slopes: &mut Vec<f64>) {
        self.objective.gradient(&self.point, &mut self.gradient);
        slopes.extend(self.corners.iter().map(|corner| dot(&self.gradient, corner)));
    }

    fn shift(&mut self, [from, to]: [usize; 2], _rise: f64, most: f64) -> f64 {
        let mut step = difference(self.corners[to], self.corners[from]);
        step.iter_mut().for_each(|entry| *entry *= most);
        let tau = self.objective.line_search(&self.point, &step);
        add_scaled(&mut self.point, tau, &step);
        tau * most
    }
}
