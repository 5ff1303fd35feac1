//! Reading and writing, through the public interface.

mod arrays;
mod chemistry;
mod columns;
mod crystals;
mod frames;
mod habits;
mod images;
mod libraries;
mod limits;
mod maps;
mod meshes;
mod molecules;
mod moved;
mod mutations;
mod outputs;
mod promises;
mod proteins;
mod samples;
mod sources;
mod support;
mod tables;
