//! The crate against brute force.

mod cuts;
mod lp;
mod random;
mod sandwich;
