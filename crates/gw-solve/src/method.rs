//! Which search suits a problem.

use crate::Method;
use crate::sandwich::Sandwich;
use crate::search::{Context, Search};

/// The method that `Auto` stands for.
pub(crate) fn choose(context: Context<'_>) -> Method {
    match context.settings.method {
        Method::Auto => Method::Branch,
        chosen => chosen,
    }
}

/// The certified search of a method, if it has one for a problem of this size.
pub(crate) fn search<'a>(method: Method, context: Context<'a>) -> Option<Box<dyn Search + 'a>> {
    match method {
        Method::Sandwich => Some(Box::new(Sandwich::new(context))),
        _ => crate::branch::search(context),
    }
}
