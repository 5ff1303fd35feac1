//! The back ends against each other, against enumeration, and against their promises.

mod agreement;
mod bounds;
mod case;
mod refusals;
mod requests;
