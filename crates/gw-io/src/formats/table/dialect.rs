//! How a table separates its cells, and what kind of thing a cell or a line is.

use crate::base::error::{Fault, Parsed};
use crate::base::text::{float, is_one_of, starts_with, strip_keyword};

/// How many rows are looked at to learn a table's habits.
pub(super) const SAMPLE: usize = 64;

/// What spreadsheets and statistics programs write where a number is missing.
const MISSING: [&str; 10] =
    ["NA", "N/A", "null", "None", "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Delimited(char),
    Spaces,
}

impl Dialect {
    pub(super) fn of(text: &str) -> Self {
        let declared = text.lines().next().and_then(|line| strip_keyword(line, "sep="));
        if let Some(delimiter) = declared.and_then(|rest| rest.chars().next()) {
            return Self::Delimited(delimiter);
        }
        let has_digit = |line: &&str| line.bytes().any(|byte| byte.is_ascii_digit());
        let sample: Vec<_> = rows(text).filter(has_digit).take(SAMPLE).collect();
        // Titles come first, so the later rows are the safer guide.
        let sample = &sample[sample.len() / 2..];
        let most = |test: &dyn Fn(&str) -> bool| {
            2 * sample.iter().filter(|row| test(uncommented(row).trim())).count() > sample.len()
        };
        let unquoted = |row: &str, c| row.split('"').step_by(2).any(|outside| outside.contains(c));
        let spaced_numbers = |text: &str| {
            let words = text.split_whitespace();
            words.filter(|word| float(word).is_some()).count() >= 2
        };
        let spaced_decimals = |row: &str| {
            let mut with_comma = row.split_whitespace().filter(|word| word.contains(','));
            spaced_numbers(row) && with_comma.all(|word| float(word).is_some())
        };
        if most(&|row| unquoted(row, ';')) {
            Self::Delimited(';')
        } else if most(&|row| {
            unquoted(row, '\t') && !row.contains(",\t") && !row.split('\t').any(spaced_numbers)
        }) {
            Self::Delimited('\t')
        } else if most(&|row| unquoted(row, ',') && !spaced_decimals(row)) {
            Self::Delimited(',')
        } else {
            Self::Spaces
        }
    }

    /// Puts the cells of `line` in `cells`: trimmed, unquoted, and without empty ones at the end.
    pub(super) fn split<'a>(self, line: &'a str, cells: &mut Vec<&'a str>) {
        let separates = |c: char| match self {
            Self::Delimited(delimiter) => c == delimiter,
            Self::Spaces => c.is_whitespace(),
        };
        let pads = |c: char| c.is_whitespace() && (self == Self::Spaces || !separates(c));
        cells.clear();
        let mut rest = uncommented(line);
        loop {
            rest = rest.trim_start_matches(pads);
            let quoted = rest.strip_prefix('"').and_then(closing_quote).map_or(0, |end| end + 1);
            let (cell, more) = match rest[quoted..].split_once(separates) {
                Some((end, more)) => (&rest[..quoted + end.len()], Some(more)),
                None => (rest, None),
            };
            let cell = cell.trim_end();
            let inner = cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"'));
            cells.push(inner.map_or(cell, str::trim));
            let Some(more) = more else { break };
            rest = more;
        }
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    }

    pub(super) fn cells(self, line: &str) -> Vec<&str> {
        let mut cells = Vec::new();
        self.split(line, &mut cells);
        cells
    }
}

/// Refuses a cell whose quote is closed on a later line, if at all.
pub(super) fn check_quotes(cells: &[&str]) -> Parsed<()> {
    let is_open = |cell: &&&str| cell.strip_prefix('"').is_some_and(|c| !c.contains('"'));
    cells.iter().find(is_open).map_or(Ok(()), |cell| {
        let message = "a quoted cell runs past the end of the line; remove the line break in it";
        Err(Fault::at(cell, message))
    })
}

/// Where the quote that closes a cell stands; a doubled quote does not close it.
fn closing_quote(text: &str) -> Option<usize> {
    let mut quotes = text.match_indices('"').map(|(at, _)| at).peekable();
    loop {
        let at = quotes.next()?;
        if quotes.next_if_eq(&(at + 1)).is_none() {
            return Some(at);
        }
    }
}

/// A row without a comment at its end.
fn uncommented(line: &str) -> &str {
    let is_comment = |&at: &usize| {
        let before = &line[..at];
        before.ends_with([' ', '\t'])
            && !before.trim_end().ends_with([',', ';'])
            && !before.contains('"')
            && line[at + 1..].starts_with(' ')
    };
    line.find('#').filter(is_comment).map_or(line, |at| &line[..at])
}

/// The text of a comment line.
pub(super) fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let text = line.strip_prefix(['#', '%']).or_else(|| line.strip_prefix("//"))?;
    (!MISSING.iter().any(|marker| starts_with(line, marker))).then_some(text)
}

/// Whether a line is empty, as a text editor or as a spreadsheet saves that.
pub(super) fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '"'))
}

/// The lines that are neither blank nor comments.
pub(super) fn rows(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.lines().filter(|line| !is_blank(line) && comment(line).is_none())
}

/// Whether a cell is a number, or stands where one is missing.
pub(super) fn is_numeric(cell: &str) -> bool {
    // Sodium is not a missing value.
    float(cell).is_some() || cell != "Na" && is_one_of(cell, &MISSING)
}

/// Whether a cell was meant as a number, even if it is `(1.5)`, `1.5-`, `1,234.5` or `1.5mm`. A row
/// of those must be refused, not skipped as a title.
pub(super) fn is_meant_as_number(cell: &str) -> bool {
    let digits = cell.trim_matches(['(', ')', '-', '+', '－']);
    let digits =
        if digits.contains('.') { digits.trim_end_matches(char::is_alphabetic) } else { digits };
    let is_part = |c: char| c.is_numeric() || c.is_whitespace() || ".,'．".contains(c);
    is_numeric(cell) || digits.contains(char::is_numeric) && digits.chars().all(is_part)
}
