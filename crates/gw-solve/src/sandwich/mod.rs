//! The paper's method: an inner and an outer box close in on `P`, one transport at a time, and the
//! best vertex of the outer box bounds `Q`.

mod ceiling;
mod history;

use gw_polytope::{Budget, Error, Support};

use crate::mix::Mix;
use crate::oracle::Query;
use crate::search::{Bounds, Context, Search};
use crate::{Direction, Method, Progress, Settings, Start, Status};
use ceiling::Ceiling;
use history::History;

/// Past this many coordinates, the first few cuts of a simplex outgrow any memory.
const MAX_COORDINATES: usize = 400;

pub(crate) struct Sandwich {
    ceiling: Ceiling,
    history: History,
    /// `None` until the first step has made them.
    boxes: Option<gw_polytope::Sandwich>,
    /// The outer vertex that sets the ceiling.
    peak: Vec<f64>,
}

impl Search for Sandwich {
    fn step(&mut self, context: Context<'_>, bounds: &mut Bounds) -> Option<Status> {
        let stop = || context.stopped();
        let bytes = context.settings.memory_limit - History::allowance(context.settings);
        match self.advance(context, bounds, Budget::new(bytes, &stop)) {
            Ok(true) => None,
            Err(Error::MemoryLimit) => Some(Status::MemoryLimit),
            // A stopped step is reported by the run, under the limit that stopped it.
            Ok(false) | Err(_) => Some(Status::Stalled),
        }
    }

    fn describe(&self, progress: &mut Progress) {
        if let Some(boxes) = &self.boxes {
            progress.outer_vertices = boxes.vertex_count();
            progress.inner_facets = boxes.facet_count();
        }
    }
}

impl Sandwich {
    pub(crate) fn new(context: Context<'_>) -> Self {
        let ceiling = Ceiling::new(context.problem);
        Self { ceiling, history: History::default(), boxes: None, peak: Vec::new() }
    }

    /// Makes or refines the boxes, and proves their ceiling. Returns whether either box changed.
    fn advance(
        &mut self,
        context: Context<'_>,
        bounds: &mut Bounds,
        budget: Budget,
    ) -> Result<bool, Error> {
        let problem = context.problem;
        let mut probe = Probe { context, bounds, history: &mut self.history };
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
                    || probe.refine(boxes, &self.ceiling.ascent(problem, &self.peak), budget)?;
                (boxes, changed)
            }
        };
        let (peak, height) = boxes.best_vertex(budget, |point| self.ceiling.at(problem, point))?;
        bounds.prove(height + self.ceiling.steepness() * boxes.thickness());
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

/// Solves transports, and hands what they find to the boxes and the bounds.
struct Probe<'a, 'b> {
    context: Context<'a>,
    bounds: &'b mut Bounds,
    history: &'b mut History,
}

impl Probe<'_, '_> {
    fn first_boxes(&mut self, budget: Budget) -> Result<gw_polytope::Sandwich, Error> {
        let Context { problem, settings, .. } = self.context;
        let (coordinates, [rows, columns]) = (problem.coordinates(), problem.dimensions());
        if coordinates > MAX_COORDINATES {
            return Err(Error::MemoryLimit);
        }
        // Each singular value of `K` is at most 1, and so is the coordinate that `gw2` adds.
        let radius = ((rows.min(columns) + 1) as f64).sqrt();
        let start = match settings.start.unwrap_or_default() {
            Start::Simplex => gw_polytope::Start::Simplex,
            Start::Box => gw_polytope::Start::Box,
        };
        gw_polytope::Sandwich::new(coordinates, radius, start, budget, |direction| {
            let (upper, point) = self.support(direction);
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
        let (upper, point) = self.support(direction);
        let shrank = boxes.cut(direction, upper, budget)?;
        let needs_inner = rule(self.context.settings) != Direction::Gradient;
        Ok(shrank | (needs_inner && boxes.include(&point, budget)?))
    }

    fn support(&mut self, direction: &[f64]) -> (f64, Vec<f64>) {
        let Context { problem, oracle, settings, .. } = self.context;
        let support = oracle.support(Query::exact(direction, self.history.nearest(direction)));
        self.history.record(direction, support.warm(), settings);
        if problem.objective.value(support.point()) > self.bounds.best().value() {
            self.bounds.offer(Mix::of(support.vertex(), &problem.objective), self.context);
        }
        (support.bound, support.point().to_vec())
    }
}
