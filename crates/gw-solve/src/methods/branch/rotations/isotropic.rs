//! Round shapes under `igw`, `cgw` and `gw2`, where nearly every rotation is nearly the best.
//!
//! One transport closes most cells. A cell that stays open although it is small is held open by its
//! stretches, and goes on as a box.

use super::cell::Cell;
use super::quadric::Quadric;
use super::stretch::Stretches;
use super::{CELL_WORK, SMALLEST_TURN, extents, first_attempt, inertia, next_attempt};
use crate::methods::branch::boxes::{self, Boxes};
use crate::methods::branch::dive::Dive;
use crate::methods::branch::driver::Splitter;
use crate::methods::branch::frontier::Open;
use crate::methods::branch::symmetry::Symmetry;
use crate::model::vector::{add_scaled, dot, norm};
use crate::problem::Problem;

/// A cell becomes a box when its allowance is below this share of what its plane gives away.
const HANDOVER: f64 = 0.6;
/// And below this share of `Q`: boxes are far slower than cells at covering rotations.
const LARGEST_ALLOWANCE: f64 = 0.03;
/// The ratio of the shortest extent to the longest below which a shape is left to the boxes.
const SOLID: f64 = 0.05;
/// The [`Quadric::thickness`] at which cells and boxes take about equally long.
const THICKNESS: f64 = 0.28;

pub(in crate::methods::branch) struct NearIsotropic {
    quadric: Quadric,
    boxes: Boxes<12>,
}

pub(in crate::methods::branch) enum Region {
    Cell { cell: Cell, attempt_at: f64 },
    Box(Box<boxes::Region<12>>),
}

impl From<boxes::Region<12>> for Region {
    fn from(region: boxes::Region<12>) -> Self {
        Self::Box(region.into())
    }
}

impl NearIsotropic {
    /// Whether cells are likely to beat boxes, given the point of a good plan.
    pub(in crate::methods::branch) fn suits(problem: &Problem, best: &[f64]) -> bool {
        let solid = extents(problem).iter().all(|extents| extents[2] > SOLID * extents[0]);
        solid && Quadric::new(problem).thickness(problem, best) > THICKNESS
    }

    pub(in crate::methods::branch) fn new(problem: &Problem) -> Option<Self> {
        Some(Self { quadric: Quadric::new(problem), boxes: Boxes::new(problem)? })
    }

    /// Lowers a cell's upper bound, by a transport if one is due. Returns a box if the cell should
    /// go on as one.
    fn bound(
        &self,
        cell: &Cell,
        attempt_at: &mut f64,
        upper_bound: &mut f64,
        dive: &mut Dive<'_>,
    ) -> Option<boxes::Region<12>> {
        let problem = dive.context.problem;
        *upper_bound = upper_bound.min(self.quadric.spectral_bound(cell));
        if *upper_bound <= dive.target() {
            return None;
        }
        let stretches = Stretches::new(&self.quadric, cell, dive.target())?;
        *upper_bound = upper_bound.min(stretches.top());
        if *upper_bound > dive.target()
            && dive.symmetry.has_cuts()
            && is_cut_off(&stretches.enclosure(dive.target()), dive.symmetry)
        {
            *upper_bound = dive.target();
        }
        let allowance = stretches.allowance();
        if *upper_bound <= dive.target() || allowance > attempt_at.min(first_attempt(dive)) {
            return None;
        }

        let (constant, direction) = stretches.plane();
        let direction = &direction[..problem.coordinates()];
        let enough = dive.target() - constant;
        let cut = dive.cut(direction, enough, Some(enough + allowance), std::iter::empty());
        let bound = constant + cut.bound_along(direction);
        *upper_bound = upper_bound.min(bound);
        *attempt_at = next_attempt(allowance, dive.target() - (bound - allowance));

        let loss = bound - allowance - problem.objective.value(&cut.vertex.point);
        let small = allowance < (HANDOVER * loss).min(LARGEST_ALLOWANCE * dive.value());
        (small && *upper_bound > dive.target()).then(|| {
            let floor = (dive.target() - constant) / norm(direction);
            self.boxes.enclosing(&stretches.enclosure(dive.target()), cut, floor)
        })
    }
}

/// Whether a whole box lies beyond the cut that its middle is farthest beyond.
fn is_cut_off(axes: &[boxes::Axis], symmetry: &Symmetry) -> bool {
    let mut middle = [0.0; 9];
    for axis in axes {
        add_scaled(&mut middle, 0.5 * (axis.range[0] + axis.range[1]), &axis.step);
    }
    symmetry.most_violated(&middle).is_some_and(|cut| {
        let least = |axis: &boxes::Axis| {
            let slope = dot(&cut.direction, &axis.step);
            (slope * axis.range[0]).min(slope * axis.range[1])
        };
        axes.iter().map(least).sum::<f64>() > cut.bound
    })
}

impl Splitter for NearIsotropic {
    type Region = Region;
    const BREAKS_SYMMETRY: bool = true;

    fn roots(&self) -> Vec<Region> {
        Cell::cover(3, true).map(|cell| Region::Cell { cell, attempt_at: f64::INFINITY }).collect()
    }

    fn split(&self, open: Open<Region>, dive: &mut Dive<'_>, parts: &mut Vec<Open<Region>>) {
        let Open { mut upper_bound, region } = open;
        match region {
            Region::Cell { cell, mut attempt_at } => {
                dive.work += CELL_WORK;
                if let Some(region) = self.bound(&cell, &mut attempt_at, &mut upper_bound, dive) {
                    parts.push(Open { upper_bound, region: region.into() });
                } else if upper_bound <= dive.target() || cell.turns().size() < SMALLEST_TURN {
                    dive.give_up(upper_bound);
                } else {
                    let halves = cell.halves(&inertia(&self.quadric.longest(&cell.centre())));
                    parts.extend(halves.map(|cell| Open {
                        upper_bound,
                        region: Region::Cell { cell, attempt_at },
                    }));
                }
            }
            Region::Box(region) => {
                self.boxes.split_among(Open { upper_bound, region: *region }, dive, parts)
            }
        }
    }

    fn bytes(region: &Region) -> usize {
        size_of::<Open<Region>>()
            + if let Region::Box(region) = region { Boxes::bytes(region) } else { 0 }
    }
}
