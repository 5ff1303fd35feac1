//! Branch and bound. `docs/method.md` derives each bound.

mod boxes;
mod cuts;
mod dive;
mod driver;

use crate::search::{Context, Search};
use boxes::Boxes;
use driver::{Branch, Splitter};

/// The branch-and-bound search that suits the problem, if it is not too large for any.
pub(crate) fn search<'a>(context: Context<'a>) -> Option<Box<dyn Search + 'a>> {
    let problem = context.problem;
    match problem.coordinates() {
        ..=12 => drive(Boxes::<12>::new(problem)?, context),
        13..=28 => drive(Boxes::<28>::new(problem)?, context),
        _ => None,
    }
}

fn drive<'a>(splitter: impl Splitter + 'a, context: Context<'a>) -> Option<Box<dyn Search + 'a>> {
    Some(Box::new(Branch::new(splitter, context)))
}
