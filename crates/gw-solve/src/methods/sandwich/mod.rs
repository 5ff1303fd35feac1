//! The paper's method: an inner and an outer box close in on `P`, one transport at a time, and the
//! best vertex of the outer box bounds `Q`. `docs/sandwich.md` proves the bound.

mod body;
mod history;
mod hull;
mod majorant;
#[cfg(test)]
mod tests;

use gw_polytope::{Budget, Error, Support};

use crate::model::settings::{Direction, Method, Settings, Start};
use crate::model::solution::{Progress, Status};
use crate::search::context::Context;
use crate::search::{Bounds, Search};
use body::Body;
use history::History;
use majorant::Majorant;

/// Past this many coordinates, the first few cuts of a simplex outgrow any memory.
const MAX_COORDINATES: usize = 400;
/// An answer about the lifted body is inexact, but improves when the question is repeated. The
/// method has stalled only after this many steps in a row that change neither box.
const PATIENCE: usize = 100;

pub(crate) struct SandwichSearch {
    majorant: Majorant,
    body: Body,
    /// `None` until the first step has made them.
    boxes: Option<gw_polytope::Sandwich>,
    /// The outer vertex that sets the upper bound.
    peak: Vec<f64>,
    idle_steps: usize,
}

impl Search for SandwichSearch {
    fn step(&mut self, context: Context<'_>, bounds: &mut Bounds) -> Option<Status> {
        let stop = || context.stopped();
        let bytes = context.settings.memory_limit - History::allowance(context.settings);
        match self.advance(context, bounds, Budget::new(bytes, &stop)) {
            Ok(changed) => {
                self.idle_steps = if changed { 0 } else { self.idle_steps + 1 };
                let patience = if context.problem.convex { 0 } else { PATIENCE };
                (self.idle_steps > patience).then_some(Status::Stalled)
            }
            Err(Error::MemoryLimit) => Some(Status::MemoryLimit),
            // A stopped step is reported by the run, under the limit that stopped it.
            Err(_) => Some(Status::Stalled),
        }
    }

    fn describe(&self, progress: &mut Progress) {
        if let Some(boxes) = &self.boxes {
            progress.outer_vertices = boxes.vertex_count();
            progress.inner_facets = boxes.facet_count();
        }
    }
}

impl SandwichSearch {
    pub(crate) fn new(context: Context<'_>) -> Self {
        let majorant = Majorant::new(context.problem);
        Self { majorant, body: Body::default(), boxes: None, peak: Vec::new(), idle_steps: 0 }
    }

    /// Makes or refines the boxes, and proves their upper bound. Returns whether either box changed.
    fn advance(
        &mut self,
        context: Context<'_>,
        bounds: &mut Bounds,
        budget: Budget,
    ) -> Result<bool, Error> {
        let problem = context.problem;
        let mut probe = Probe { context, bounds, body: &mut self.body };
        let (boxes, changed) = match &mut self.boxes {
            None => (self.boxes.insert(probe.first_boxes(budget)?), true),
            Some(boxes) => {
                let normal = match rule(context.settings) {
                    Direction::Facet => boxes.facet_facing(&self.peak, budget)?,
                    Direction::Hausdorff => boxes.widest_gap(budget)?.map(|(normal, _)| normal),
                    Direction::Gradient => None,
                };
                // At the sharp rim of a thin `P`, a peak can be within rounding of every facet and
                // still far outside. The ascent cuts it off whenever the gap is open.
                let changed = normal.map_or(Ok(false), |n| probe.refine(boxes, &n, budget))?
                    || probe.refine(boxes, &self.majorant.ascent(problem, &self.peak), budget)?;
                (boxes, changed)
            }
        };
        let (peak, height) = boxes.best_vertex(budget, |point| self.majorant.at(problem, point))?;
        bounds.prove(height + self.majorant.steepness() * boxes.thickness());
        self.peak = peak;
        Ok(changed)
    }
}

/// How directions are chosen. Where `Auto` took this method, speed decides: the gradient needs half
/// the transports or fewer, and no inner box.
fn rule(settings: &Settings) -> Direction {
    match settings.method {
        Method::Sandwich => settings.direction.unwrap_or_default(),
        _ => Direction::Gradient,
    }
}

/// Asks the body, and hands what it finds to the boxes and the bounds.
struct Probe<'a, 'b> {
    context: Context<'a>,
    bounds: &'b mut Bounds,
    body: &'b mut Body,
}

impl Probe<'_, '_> {
    fn first_boxes(&mut self, budget: Budget) -> Result<gw_polytope::Sandwich, Error> {
        let Context { problem, settings, .. } = self.context;
        let coordinates = body::coordinates(problem);
        if coordinates > MAX_COORDINATES {
            return Err(Error::MemoryLimit);
        }
        let start = match settings.start.unwrap_or_default() {
            Start::Simplex => gw_polytope::Start::Simplex,
            Start::Box => gw_polytope::Start::Box,
        };
        gw_polytope::Sandwich::new(coordinates, body::radius(problem), start, budget, |direction| {
            let (upper, point) = self.body.support(direction, self.context, self.bounds);
            (!self.context.stopped()).then(|| Support::new(upper, point))
        })
    }

    /// Returns whether either box changed.
    fn refine(
        &mut self,
        boxes: &mut gw_polytope::Sandwich,
        direction: &[f64],
        budget: Budget,
    ) -> Result<bool, Error> {
        let (upper, point) = self.body.support(direction, self.context, self.bounds);
        let shrank = boxes.cut(direction, upper, budget)?;
        let needs_inner = rule(self.context.settings) != Direction::Gradient;
        Ok(shrank | (needs_inner && boxes.include(&point, budget)?))
    }
}
