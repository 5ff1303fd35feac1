//! The formats, one module each.
//!
//! A module has `split`, which finds the records of a file cheaply (unless there is always one),
//! `parse`, which reads one of them, and `write`.

pub(crate) mod cif;
pub(crate) mod detect;
pub(crate) mod dispatch;
mod gifti;
mod gltf;
pub(crate) mod gro;
mod image;
pub(crate) mod mol2;
pub(crate) mod mrc;
pub(crate) mod numpy;
pub(crate) mod obj;
pub(crate) mod off;
pub(crate) mod pdb;
pub(crate) mod ply;
pub(crate) mod sdf;
pub(crate) mod stl;
pub(crate) mod swc;
pub(crate) mod table;
mod vtk;
pub(crate) mod xyz;
