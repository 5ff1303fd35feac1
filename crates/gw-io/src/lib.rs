#![doc = include_str!("../README.md")]

mod cloud;
mod content;
mod document;
mod element;
mod error;
mod formats;
mod grid;
pub mod journal;
mod limits;
mod mesh;
mod molecule;
mod options;
mod record;
mod scalar;
mod source;
mod space;
mod text;
mod write;

pub use cloud::Cloud;
pub use document::{Document, read};
pub use error::{Error, ErrorKind, Warning, WarningKind};
pub use formats::Format;
pub use ndarray;
pub use options::{Atoms, Chain, Options, Weights};
pub use write::{check_matrix_output, check_output, write_matrix, write_plan, write_whole};
