//! The crate against brute force.

mod cuts;
mod random;
mod sandwich;
