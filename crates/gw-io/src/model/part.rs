//! Where a record lies in a text file.

use std::ops::Range;

use crate::base::error::Parsed;
use crate::base::limits::check_records;

/// Head, body and tail together make a file of that one record.
#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    pub(crate) head: Range<usize>,
    pub(crate) body: Range<usize>,
    pub(crate) tail: Range<usize>,
}

impl Part {
    /// The head, the body and the tail.
    pub(crate) fn of<'a>(&self, text: &'a str) -> [&'a str; 3] {
        [&self.head, &self.body, &self.tail].map(|range| &text[range.clone()])
    }

    /// The parts of `text` that run from each of `starts` to the next.
    pub(crate) fn starting_at(
        starts: impl Iterator<Item = usize>,
        text: &str,
    ) -> Parsed<Vec<Self>> {
        let mut parts = Vec::<Self>::new();
        for start in starts {
            if let Some(previous) = parts.last_mut() {
                previous.body.end = start;
            }
            parts.push(Self::from(start..text.len()));
            check_records(parts.len())?;
        }
        Ok(parts)
    }
}

impl From<Range<usize>> for Part {
    fn from(body: Range<usize>) -> Self {
        Self { body, ..Self::default() }
    }
}
