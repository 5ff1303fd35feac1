//! What a caller gives and gets. Nothing here searches.

pub(crate) mod alignment;
pub(crate) mod choices;
pub(crate) mod error;
pub(crate) mod features;
pub(crate) mod limits;
pub(crate) mod settings;
pub(crate) mod shape;
pub(crate) mod solution;
pub(crate) mod vector;
