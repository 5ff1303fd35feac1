//! From a record to a cloud: which points make the shape, and what each weighs.

pub(crate) mod areas;
pub(crate) mod atoms;
pub(crate) mod cloud;
pub(crate) mod voxels;
