#![doc = include_str!("../README.md")]

// Each of these uses only those above it.
mod base;

mod input;

mod model;

mod points;

mod formats;

mod document;

mod open;

mod write;

pub mod journal;

pub use base::error::{Error, ErrorKind, Warning, WarningKind};
pub use document::Document;
pub use model::format::Format;
pub use model::options::{Atoms, Chain, Options, Weights};
pub use ndarray;
pub use open::{Stream, read, read_with, stream};
pub use points::cloud::Cloud;
pub use write::encode::check_shape_output;
pub use write::file::{check_output, write_whole};
pub use write::frames::Frames;
pub use write::moved::{Moved, write_moved};
pub use write::results::{check_matrix_output, write_matrix, write_plan};
