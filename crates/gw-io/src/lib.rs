#![doc = include_str!("../README.md")]

// Each of these uses only those above it.
mod base;

mod input;

mod model;

mod points;

mod formats;

mod write;

mod document;
pub mod journal;

pub use base::error::{Error, ErrorKind, Warning, WarningKind};
pub use document::{Document, read};
pub use model::format::Format;
pub use model::options::{Atoms, Chain, Options, Weights};
pub use ndarray;
pub use points::cloud::Cloud;
pub use write::file::{check_output, write_whole};
pub use write::results::{check_matrix_output, write_matrix, write_plan};
