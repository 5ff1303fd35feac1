#![doc = include_str!("../README.md")]

mod atom;
mod element;
mod error;
mod molecule;
mod radii;

pub use atom::Atom;
pub use element::Element;
pub use error::Error;
pub use molecule::{Bond, Molecule, Order};
