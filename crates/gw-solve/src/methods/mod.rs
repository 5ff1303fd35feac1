//! The searches, and which of them suits a problem.

pub(crate) mod branch;
mod listing;
pub(crate) mod local;
mod sandwich;

use crate::methods::listing::Listing;
use crate::methods::sandwich::SandwichSearch;
use crate::model::settings::Method;
use crate::problem::Problem;
use crate::search::Search;
use crate::search::active_set::ActiveSet;
use crate::search::context::Context;

/// The method that `Auto` stands for.
pub(crate) fn choose(context: Context<'_>) -> Method {
    match context.settings.method {
        Method::Auto if branch::covers(context) => Method::Branch,
        Method::Auto => Method::Sandwich,
        chosen => chosen,
    }
}

/// The gradient where the principal axes line up. All that matter stretch the shapes much as it does.
pub(crate) fn typical_direction(problem: &Problem) -> Vec<f64> {
    let [rows, columns] = problem.dimensions();
    let entry = |k: usize| f64::from(k >= rows * columns || k / columns == k % columns);
    problem.gradient(&(0..problem.coordinates()).map(entry).collect::<Vec<_>>())
}

/// The certified search of a method, if it has one for a problem of this size.
pub(crate) fn search<'a>(
    method: Method,
    context: Context<'a>,
    best: &ActiveSet,
) -> Option<Box<dyn Search + 'a>> {
    match method {
        Method::Sandwich => Some(Box::new(SandwichSearch::new(context))),
        _ => match Listing::new(context.problem) {
            Some(listing) => Some(Box::new(listing)),
            None => branch::search(context, best),
        },
    }
}
