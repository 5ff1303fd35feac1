//! Branch and bound. `docs/method.md` derives each bound.

mod boxes;
mod cuts;
mod dive;
mod driver;
pub(crate) mod frontier;
mod permutations;
pub(crate) mod rotations;
mod sectors;
mod symmetry;

use crate::model::settings::Cost;
use crate::search::Search;
use crate::search::active_set::ActiveSet;
use crate::search::context::Context;
use boxes::Boxes;
use driver::{Branch, Splitter};
use permutations::Permutations;
use rotations::{Determinant, NearIsotropic, Procrustes};
use sectors::Sectors;

/// Up to this many points, trying every permutation is quicker than any pruning.
const FEW_POINTS: usize = 10;
/// Boxes are compiled for points of these many coordinates: enough for 3D, and for 5D.
const NARROW: usize = 12;
const WIDE: usize = 28;

/// Whether there is a search for a problem of this cost and dimension.
pub(crate) fn covers(context: Context<'_>) -> bool {
    match context.settings.cost {
        Cost::Procrustes => context.problem.dimensions()[0] <= 3,
        _ => context.problem.coordinates() <= WIDE,
    }
}

/// The branch-and-bound search that suits the problem, if it is not too large for any.
pub(crate) fn search<'a>(context: Context<'a>, best: &ActiveSet) -> Option<Box<dyn Search + 'a>> {
    let problem = context.problem;
    let (settings, dimensions) = (context.settings, problem.dimensions());
    let named = matches!(settings.cost, Cost::Igw | Cost::Cgw | Cost::Gw2);
    if named
        && dimensions.iter().all(|&d| d <= 3)
        && let Some(all) = Permutations::new(problem, FEW_POINTS)
    {
        return drive(all, context, best);
    }
    match (&settings.cost, dimensions) {
        (Cost::Procrustes, [..=3, _]) => {
            let (reflect, target) = (settings.allow_reflection, context.target(best.value()));
            return drive(Procrustes::new(problem, reflect, target), context, best);
        }
        (Cost::Dgw, [3, 3]) => {
            if let Some(cells) = Determinant::new(problem, best) {
                return drive(cells, context, best);
            }
        }
        (_, [2, 2]) if named && problem.convex => {
            return drive(Sectors::new(problem)?, context, best);
        }
        (_, [3, 3]) if named && NearIsotropic::suits(problem, best.point()) => {
            return drive(NearIsotropic::new(problem)?, context, best);
        }
        _ => {}
    }
    match problem.coordinates() {
        n if n <= NARROW => drive(Boxes::<NARROW>::new(problem)?, context, best),
        n if n <= WIDE => drive(Boxes::<WIDE>::new(problem)?, context, best),
        _ => None,
    }
}

fn drive<'a>(
    splitter: impl Splitter + 'a,
    context: Context<'a>,
    best: &ActiveSet,
) -> Option<Box<dyn Search + 'a>> {
    Some(Box::new(Branch::new(splitter, context, best)))
}
