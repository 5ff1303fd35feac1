//! Which search suits a problem.

use crate::mix::Mix;
use crate::sandwich::Sandwich;
use crate::search::{Context, Search};
use crate::{Method, branch};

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
    best: &Mix,
) -> Option<Box<dyn Search + 'a>> {
    match method {
        Method::Sandwich => Some(Box::new(Sandwich::new(context))),
        _ => branch::search(context, best),
    }
}
