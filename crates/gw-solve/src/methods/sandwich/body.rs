//! The convex set that the boxes close in on, and its support function.
//!
//! Where `Q` is convex, the body is `P`. Otherwise it is `P` *lifted* by one more coordinate,
//! `{(K, s) : K in P, ½‖K‖² ≤ s ≤ lid}`, on which `majorant` maximises a convex function instead.
//! Either way, an answer takes one transport.

use std::sync::Arc;

use super::history::History;
use super::hull;
use crate::model::vector::{add_scaled, dot, norm};
use crate::oracle::support::{Query, Vertex};
use crate::problem::Problem;
use crate::search::Bounds;
use crate::search::active_set::ActiveSet;
use crate::search::context::Context;

/// A direction that falls by less than this share of its length is answered as a level one.
const LEVEL: f64 = 1e-9;

/// The number of coordinates of the body.
pub(super) fn coordinates(problem: &Problem) -> usize {
    problem.coordinates() + usize::from(!problem.convex)
}

/// No point of the body has a larger norm.
pub(super) fn radius(problem: &Problem) -> f64 {
    // A flat body gets some room as well, for rounding.
    let height = if problem.convex { 1.0 } else { lid(problem) };
    (rank(problem) + height * height).sqrt()
}

/// The singular values of `K`, with `z` as one more. Each is at most 1, so this bounds the squared
/// norm of a point.
pub(super) fn rank(problem: &Problem) -> f64 {
    let [rows, columns] = problem.dimensions();
    (rows.min(columns) + usize::from(problem.objective.linear().is_some())) as f64
}

/// Well above the floor `½‖K‖²`, so that the lifted body is flat only where `P` is.
fn lid(problem: &Problem) -> f64 {
    0.5 * rank(problem) + 0.5
}

#[derive(Default)]
pub(super) struct Body {
    history: History,
}

impl Body {
    /// A bound on the body along a direction, and a point of the body that comes close to it.
    /// The plan behind the point is offered to `bounds`.
    pub(super) fn support(
        &mut self,
        direction: &[f64],
        context: Context<'_>,
        bounds: &mut Bounds,
    ) -> (f64, Vec<f64>) {
        let problem = context.problem;
        let (level, rise) = direction.split_at(problem.coordinates());
        let rise = rise.first().copied().unwrap_or(0.0);
        let (upper, mix) = if -rise > LEVEL * norm(level) {
            self.floor(level, -rise, context)
        } else {
            let (upper, vertex) = self.transport(level, context);
            let mix = ActiveSet::weighted(vec![(1.0, vertex)], &problem.objective);
            (upper + rise.max(0.0) * lid(problem), mix)
        };
        let mut point = mix.point().to_vec();
        if !problem.convex {
            point.push(if rise > 0.0 { lid(problem) } else { 0.5 * dot(&point, &point) });
        }
        bounds.offer(mix, context);
        (upper, point)
    }

    /// A bound on `⟨G,K⟩ − ½σ‖K‖²` over `P`, and the best mix of known plans.
    ///
    /// For any `Z` that function is at most `⟨G − σZ, K⟩ + ½σ‖Z‖²`, which one transport bounds. The
    /// bound is tight when `Z` is the maximiser: the point of `P` nearest to `G/σ`.
    fn floor(&mut self, g: &[f64], sigma: f64, context: Context<'_>) -> (f64, ActiveSet) {
        let problem = context.problem;
        let target: Vec<f64> = g.iter().map(|g| g / sigma).collect();
        let guess = self.nearest_mix(&target, problem);
        let z = guess.as_ref().map_or_else(|| vec![0.0; g.len()], |mix| mix.point().to_vec());
        let mut tilted = g.to_vec();
        add_scaled(&mut tilted, -sigma, &z);
        let (upper, _) = self.transport(&tilted, context);
        // What rounding can do to `tilted` and to the sum below, with `‖K‖² ≤ rank`.
        let size = (norm(g) + sigma) * rank(problem);
        let rounding = (g.len() + 8) as f64 * f64::EPSILON * size;
        let mix = self.nearest_mix(&target, problem).expect("the latest plan is kept");
        (upper + 0.5 * sigma * dot(&z, &z) + rounding, mix)
    }

    fn nearest_mix(&self, target: &[f64], problem: &Problem) -> Option<ActiveSet> {
        let vertices: Vec<_> = self.history.vertices().collect();
        let points: Vec<_> = vertices.iter().map(|vertex| &vertex.point[..]).collect();
        (!points.is_empty()).then(|| {
            let shares = hull::nearest(&points, target).into_iter();
            let parts = shares.map(|(share, index)| (share, Arc::clone(vertices[index])));
            ActiveSet::weighted(parts.collect(), &problem.objective)
        })
    }

    fn transport(&mut self, direction: &[f64], context: Context<'_>) -> (f64, Arc<Vertex>) {
        let query = Query::exact(direction, self.history.warm_start(direction));
        let support = context.support(query);
        let vertex = Arc::new(support.vertex);
        self.history.record(direction, Arc::clone(&vertex), context.settings);
        (support.bound, vertex)
    }
}
