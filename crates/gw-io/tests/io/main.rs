//! Reading and writing, through the public interface.

mod arrays;
mod habits;
mod limits;
mod maps;
mod meshes;
mod molecules;
mod moved;
mod mutations;
mod outputs;
mod promises;
mod proteins;
mod sources;
mod support;
mod tables;
