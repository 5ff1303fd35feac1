//! The flags that commands share. Each group becomes a library's configuration in one place.

mod choice;
mod read;
mod search;
mod solve;

pub(crate) use read::ReadFlags;
pub(crate) use search::SearchFlags;
pub(crate) use solve::{MatchFlags, SolveFlags};
