//! Round shapes under `igw`, `cgw` and `gw2`, where nearly every rotation is nearly the best.
//!
//! One transport closes most cells. A cell that stays open although it is small is held open by its
//! stretches, and goes on as a box.

use super::cell::Cell;
use super::stretch::{Quadric, Stretches};
use super::{CELL_WORK, extents, inertia, next_attempt};
use crate::branch::boxes::{self, Boxes};
use crate::branch::dive::Dive;
use crate::branch::driver::{Open, Splitter};
use crate::problem::Problem;

/// A cell becomes a box when its allowance is below this share of what its plane gives away.
const HANDOVER: f64 = 0.5;
/// And below this share of `Q`: boxes are far slower than cells at covering rotations.
const LARGEST_ALLOWANCE: f64 = 0.03;
/// The ratio of the shortest extent to the longest below which a shape is left to the boxes.
const SOLID: f64 = 0.05;
/// The [`Quadric::thickness`] at which cells and boxes take about equally long.
const THICKNESS: f64 = 0.28;

pub(in crate::branch) struct Round {
    quadric: Quadric,
    boxes: Boxes<12>,
}

pub(in crate::branch) enum Region {
    Cell { cell: Cell, attempt_at: f64 },
    Box(Box<boxes::Region<12>>),
}

impl Round {
    /// Whether cells are likely to beat boxes, given the point of a good plan.
    pub(in crate::branch) fn suits(problem: &Problem, best: &[f64]) -> bool {
        let solid = extents(problem).iter().all(|extents| extents[2] > SOLID * extents[0]);
        solid && Quadric::new(problem).thickness(problem, best) > THICKNESS
    }

    pub(in crate::branch) fn new(problem: &Problem) -> Option<Self> {
        Some(Self { quadric: Quadric::new(problem), boxes: Boxes::new(problem)? })
    }

    fn split_cell(
        &self,
        (cell, mut attempt_at, mut ceiling): (Cell, f64, f64),
        dive: &mut Dive<'_>,
        parts: &mut Vec<Open<Region>>,
    ) {
        let problem = dive.context.problem;
        dive.work += CELL_WORK;
        ceiling = ceiling.min(self.quadric.spectral_ceiling(&cell));
        if ceiling > dive.target()
            && let Some(stretches) = Stretches::new(&self.quadric, &cell, dive.target())
        {
            ceiling = ceiling.min(stretches.top());
            if ceiling > dive.target() && stretches.allowance() <= attempt_at {
                let (constant, direction) = stretches.plane();
                let direction = &direction[..problem.coordinates()];
                let cut = dive.cut(direction, dive.target() - constant, std::iter::empty());
                let bound = constant + cut.bound_along(direction);
                ceiling = ceiling.min(bound);
                let at_centre = bound - stretches.allowance();
                let slack = dive.target() - at_centre;
                let loss = at_centre - problem.objective.value(&cut.vertex.point);
                if ceiling > dive.target()
                    && stretches.allowance()
                        < (HANDOVER * loss).min(LARGEST_ALLOWANCE * dive.value())
                {
                    let region = self.boxes.enclosing(
                        &stretches.enclosure(dive.target()),
                        cut,
                        (dive.target() - constant) / crate::vector::norm(direction),
                    );
                    return parts.push(Open { ceiling, region: Region::Box(region.into()) });
                }
                attempt_at = next_attempt(stretches.allowance(), slack);
            }
        }
        if ceiling > dive.target() {
            if cell.turns().size() < super::SMALLEST_TURN {
                return dive.give_up(ceiling);
            }
            let halves = cell.halves(&inertia(&self.quadric.longest(&cell.centre())));
            parts.extend(
                halves.map(|cell| Open { ceiling, region: Region::Cell { cell, attempt_at } }),
            );
        }
    }
}

impl Splitter for Round {
    type Region = Region;

    fn roots(&self) -> Vec<Region> {
        Cell::cover(3, true).map(|cell| Region::Cell { cell, attempt_at: f64::INFINITY }).collect()
    }

    fn split(&self, open: Open<Region>, dive: &mut Dive<'_>, parts: &mut Vec<Open<Region>>) {
        let Open { ceiling, region } = open;
        match region {
            Region::Cell { cell, attempt_at } => {
                self.split_cell((cell, attempt_at, ceiling), dive, parts);
            }
            Region::Box(region) => {
                let mut halves = Vec::new();
                self.boxes.split(Open { ceiling, region: *region }, dive, &mut halves);
                parts.extend(halves.into_iter().map(|Open { ceiling, region }| Open {
                    ceiling,
                    region: Region::Box(region.into()),
                }));
            }
        }
    }

    fn bytes(region: &Region) -> usize {
        size_of::<Open<Region>>()
            + if let Region::Box(region) = region { Boxes::bytes(region) } else { 0 }
    }
}
