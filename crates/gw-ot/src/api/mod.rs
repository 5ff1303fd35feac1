//! What a caller sees: requests, answers, and the back ends that give them.

pub(crate) mod answer;
pub(crate) mod backends;
pub(crate) mod costs;
pub(crate) mod lp;
pub(crate) mod request;
mod work;
