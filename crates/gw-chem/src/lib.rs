#![doc = include_str!("../README.md")]

mod atom;
mod element;
mod error;
mod graph;
mod maps;
mod molecule;
mod pharmacophore;
mod radii;
mod stereo;
mod structure;

pub use atom::Atom;
pub use element::Element;
pub use error::Error;
pub use graph::Graph;
pub use maps::mismatch::Mismatch;
pub use maps::{BestMap, Maps};
pub use molecule::{Bond, Molecule, Order};
pub use pharmacophore::PHARMACOPHORE;
pub use stereo::configuration::{Configuration, Kind};
