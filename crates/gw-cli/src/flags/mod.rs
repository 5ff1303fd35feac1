//! The flags that commands share. Each group becomes a library's configuration in one place.

mod read;
mod search;
mod solve;

use std::error::Error;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};

pub(crate) use read::ReadFlags;
pub(crate) use search::SearchFlags;
pub(crate) use solve::{MatchFlags, SolveFlags};

/// Parses one of `names`, which help and completion then list.
fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err: Error + Send + Sync> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}
