//! One solved pair, as one line.

use crate::base::spelling::{Number, csv_text};

/// Keeps a row far below the limit on a line, whatever the shapes are called.
const LONGEST_NAME: usize = 1000;

/// The result for one pair.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The indices of the two shapes, from 0, the smaller first.
    pub pair: [usize; 2],
    /// At least the true distance.
    pub distance: f64,
    /// At most the true distance.
    pub lower_bound: f64,
    /// Why the search stopped, in lower-case letters and `_`.
    pub status: String,
    /// Optimal transport problems solved.
    pub ot_calls: u64,
    /// The time taken.
    pub seconds: f64,
}

impl Row {
    /// A row that records no work.
    pub fn new(pair: [usize; 2], distance: f64, lower_bound: f64, status: impl ToString) -> Self {
        Self { pair, distance, lower_bound, status: status.to_string(), ot_calls: 0, seconds: 0.0 }
    }

    /// Records the work that the pair took.
    #[must_use]
    pub fn with_work(self, ot_calls: u64, seconds: f64) -> Self {
        Self { ot_calls, seconds, ..self }
    }

    /// Whether the gap is within tolerance, so that no higher limit would change the row.
    pub(super) fn is_proven(&self) -> bool {
        self.status == "optimal"
    }

    /// Whether this can be a result among so many shapes.
    pub(super) fn is_sound(&self, shapes: usize) -> bool {
        let [i, j] = self.pair;
        let is_word = |text: &str| text.bytes().all(|c| c.is_ascii_lowercase() || c == b'_');
        (i < j && j < shapes)
            && (self.distance.is_finite() && (0.0..=self.distance).contains(&self.lower_bound))
            && (!self.status.is_empty() && is_word(&self.status))
    }

    pub(super) fn parse(line: &str) -> Option<Self> {
        let mut cells = line.split(',');
        let row = Self {
            pair: [cells.next()?.parse().ok()?, cells.next()?.parse().ok()?],
            distance: cells.next()?.parse().ok()?,
            lower_bound: cells.next()?.parse().ok()?,
            status: cells.next()?.into(),
            ot_calls: cells.next()?.parse().ok()?,
            seconds: cells.next()?.parse().ok()?,
        };
        // The names are there for people; the header has them in full.
        cells.nth(1).map(|_| row)
    }

    pub(super) fn line(&self, names: &[String]) -> String {
        let Self { pair: [i, j], status, ot_calls, seconds, .. } = self;
        let [distance, lower_bound] = [self.distance, self.lower_bound].map(Number);
        let shortened = |name: &str| name.chars().take(LONGEST_NAME).collect::<String>();
        // Quotes keep a reader that skips comments from cutting `FILE#3` short.
        let [a, b] = self.pair.map(|index| match csv_text(&shortened(&names[index])) {
            cell if cell.starts_with('"') => cell,
            cell => format!("\"{cell}\""),
        });
        format!("{i},{j},{distance},{lower_bound},{status},{ot_calls},{seconds:.6},{a},{b}\n")
    }
}
