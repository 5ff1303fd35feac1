//! `multigw._native`: the Rust crates as Python objects. The package around it, in `python/`, is
//! what users see; `_native.pyi` there lists what this module has.

#![cfg(feature = "python")]

mod answer;
mod collection;
mod deform;
mod error;
mod keyword;
mod module;
mod molecule;
mod page;
mod pair;
mod read;
mod settings;
mod shape;
mod table;
mod work;
