//! Most molecules have a handful of maps that keep their bonds, and trying each is the quickest
//! proof: a convex `Q` is largest at one of them, and so is any `Q` where there is only one.

use crate::model::solution::Status;
use crate::oracle::bonds::vertex;
use crate::problem::Problem;
use crate::search::active_set::ActiveSet;
use crate::search::context::Context;
use crate::search::{Bounds, Search};

/// About as many maps as branch and bound would ask the oracle for.
const MOST_MAPS: usize = 1000;
/// The atoms in all the maps together: some milliseconds of work.
const MOST_ATOMS: usize = 200_000;

pub(super) struct Listing {
    maps: Vec<Vec<usize>>,
}

impl Listing {
    pub(super) fn new(problem: &Problem) -> Option<Self> {
        let most = if problem.convex { MOST_ATOMS / problem.points() } else { 1 };
        Some(Self { maps: problem.bonds.as_ref()?.maps.all(most.clamp(1, MOST_MAPS))? })
    }
}

impl Search for Listing {
    fn step(
        &mut self,
        Context { problem, .. }: Context<'_>,
        bounds: &mut Bounds,
    ) -> Option<Status> {
        for images in &self.maps {
            bounds.keep(&ActiveSet::of(vertex(problem, images), &problem.objective));
        }
        bounds.prove(bounds.incumbent().value());
        Some(Status::Stalled)
    }
}
