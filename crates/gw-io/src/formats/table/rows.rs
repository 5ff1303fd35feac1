//! The rows of one record, and their cells.

use super::dialect::{self, Dialect, SAMPLE, check_quotes};
use super::header;
use super::names::counts_rows;
use crate::base::error::{Fault, Parsed, quoted};
use crate::base::text::is_one_of;

#[derive(Default)]
pub(crate) struct Rows<'a> {
    /// Empty if there is none.
    pub(super) header: &'a str,
    /// Each is some lines of the file.
    pub(super) runs: Vec<&'a str>,
    /// The value that these rows have in the columns `keys`.
    pub(super) title: &'a str,
    pub(super) keys: &'a [usize],
    /// How many groups there are, if it was a guess to make them.
    pub(super) guessed: Option<usize>,
}

impl<'a> Rows<'a> {
    pub(crate) fn block(header: &'a str, body: &'a str) -> Self {
        Self { header, runs: vec![body], ..Self::default() }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &'a str> {
        self.runs.iter().flat_map(|run| dialect::rows(run))
    }
}

/// How rows fall into columns.
pub(super) struct Table<'a> {
    pub(super) dialect: Dialect,
    /// Empty if there is no header.
    pub(super) names: Vec<&'a str>,
    /// The first rows: at least one.
    pub(super) sample: Vec<Vec<&'a str>>,
}

impl<'a> Table<'a> {
    /// `rows` are lines of `text`.
    pub(super) fn of(text: &str, rows: &Rows<'a>) -> Option<Self> {
        let dialect = Dialect::of(text);
        let sample = rows.iter().map(|row| dialect.cells(row)).filter(|cells| !cells.is_empty());
        let sample: Vec<_> = sample.take(SAMPLE).collect();
        let width = sample.first()?.len();
        let mut names = header::names(rows.header, dialect, width);
        // R writes no name above its row numbers, which in a group start anywhere.
        let is_numbered = !rows.keys.is_empty() || counts_rows(sample.iter().map(|row| row[0]));
        if names.len() + 1 == width && width > 1 && is_numbered {
            names.insert(0, &rows.header[..0]);
        }
        Some(Self { dialect, names, sample })
    }

    pub(super) fn width(&self) -> usize {
        if self.names.is_empty() { self.sample[0].len() } else { self.names.len() }
    }

    /// The line that a fault of the whole table is put on.
    pub(super) fn top(&self) -> &'a str {
        self.names.first().unwrap_or(&self.sample[0][0])
    }

    /// The first cells of a column.
    pub(super) fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> {
        self.sample.iter().filter_map(move |row| row.get(column).copied())
    }

    /// What to call a column in a message.
    pub(super) fn describe(&self, column: usize) -> String {
        self.names.get(column).map_or_else(|| (column + 1).to_string(), |name| quoted(name))
    }

    /// Puts the cells of `row` in `cells`, one for each column.
    pub(super) fn split(&self, row: &'a str, cells: &mut Vec<&'a str>) -> Parsed<()> {
        self.dialect.split(row, cells);
        check_quotes(cells)?;
        let (found, width) = (cells.len(), self.width());
        if found > width || found < width && self.dialect == Dialect::Spaces {
            let source = if self.names.is_empty() { "the first row" } else { "the header" };
            let message = format!(
                "found {found} values, but {source} has {width}; correct the row, or start it \
                 with # if it is not a point"
            );
            return Err(Fault::at(row, message));
        }
        cells.resize(width, &row[row.len()..]);
        if is_one_of(cells[0], &["total", "totals", "sum", "mean", "average"]) {
            return Err(Fault::at(row, format!("found a row {}; delete it", quoted(cells[0]))));
        }
        Ok(())
    }
}
