//! What a file can hold, apart from how any format spells it.

pub(crate) mod atom;
pub(crate) mod element;
pub(crate) mod format;
pub(crate) mod grid;
pub(crate) mod image;
pub(crate) mod mesh;
pub(crate) mod options;
pub(crate) mod part;
pub(crate) mod record;
pub(crate) mod residue;
