//! From a record to a cloud: which points make the shape, and what each weighs.

pub(crate) mod areas;
pub(crate) mod atoms;
mod bisection;
pub(crate) mod cloud;
mod delaunay;
mod links;
pub(crate) mod regions;
mod sample;
pub(crate) mod skeleton;
pub(crate) mod voxels;
