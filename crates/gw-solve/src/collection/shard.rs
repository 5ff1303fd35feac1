//! A share of a collection's pairs, for one job among several.

use std::fmt;
use std::str::FromStr;

use crate::model::error::Error;

/// The I-th of N shares of the pairs, parsed from `I/N` with I from 1.
///
/// Pairs are dealt out in turn, like cards, so that each share gets its part of the hard ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    of: usize,
}

impl Shard {
    /// All the pairs.
    pub const WHOLE: Self = Self { number: 1, of: 1 };

    /// This share of the pairs `[i, j]` with `i < j < shapes`.
    pub fn pairs(self, shapes: usize) -> impl Iterator<Item = [usize; 2]> + Clone + Send + Sync {
        let all = (0..shapes).flat_map(move |i| (i + 1..shapes).map(move |j| [i, j]));
        all.skip(self.number - 1).step_by(self.of)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.split_once('/').map(|(number, of)| (number.parse(), of.parse())) {
            Some((Ok(number), Ok(of))) if (1..=of).contains(&number) => Ok(Self { number, of }),
            _ => Err(Error::setting(
                "shard",
                format!("is '{text}', but must be I/N with I from 1 to N, such as 2/8"),
            )),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.number, self.of)
    }
}
