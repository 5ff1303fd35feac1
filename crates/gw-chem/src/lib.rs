#![doc = include_str!("../README.md")]

mod atom;
mod element;
mod error;
mod graph;
mod maps;
mod molecule;
mod radii;

pub use atom::Atom;
pub use element::Element;
pub use error::Error;
pub use graph::Graph;
pub use maps::mismatch::Mismatch;
pub use maps::{BestMap, Maps};
pub use molecule::{Bond, Molecule, Order};
