//! Each cost against its definition, and each derivative and bound against plain evaluation.

mod calculus;
mod definition;
mod factors;
mod families;
mod random;
