//! From a name to decoded bytes, whatever the format.

pub(crate) mod content;
pub(crate) mod source;
