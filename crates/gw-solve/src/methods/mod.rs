//! The searches, and which of them suits a problem.

pub(crate) mod branch;
mod listing;
pub(crate) mod local;
mod sandwich;

use crate::methods::listing::Listing;
use crate::methods::sandwich::Sandwich;
use crate::model::settings::Method;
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

/// The certified search of a method, if it has one for a problem of this size.
pub(crate) fn search<'a>(
    method: Method,
    context: Context<'a>,
    best: &ActiveSet,
) -> Option<Box<dyn Search + 'a>> {
    match method {
        Method::Sandwich => Some(Box::new(Sandwich::new(context))),
        _ => match Listing::new(context.problem) {
            Some(listing) => Some(Box::new(listing)),
            None => branch::search(context, best),
        },
    }
}
