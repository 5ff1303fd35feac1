//! Where a table's points start, and which of the lines above them names the columns.

use super::dialect::{
    Dialect, SAMPLE, check_quotes, comment, is_blank, is_meant_as_number, is_numeric, rows,
};
use super::names::{is_unit, names_axes};
use crate::base::error::{Fault, Parsed, quoted};
use crate::base::text::{after, span};

/// The header, if there is one, and where the rows of points start.
pub(super) fn find_start(text: &str, dialect: Dialect) -> Parsed<(Option<&str>, usize)> {
    let numbers =
        |row| dialect.cells(row).into_iter().filter(|cell| is_meant_as_number(cell)).count();
    let sample: Vec<_> = rows(text).take(SAMPLE).collect();
    let counts: Vec<_> = sample.iter().map(|row| numbers(row)).collect();
    let frequency = |count: usize| counts.iter().filter(|&&other| other == count).count();
    let usual = counts.iter().copied().filter(|&n| n > 0).max_by_key(|&n| (frequency(n), n));
    let Some(usual) = usual else {
        let last = sample.last().copied().unwrap_or(text);
        let message = format!("expected rows of numbers, but found none up to {}", quoted(last));
        return Err(Fault::at(
            last,
            message + "; give one point per row, or name the file for its format",
        ));
    };
    let full = counts.iter().position(|&count| count >= usual).unwrap_or(0);
    let width = dialect.cells(sample[full]).len();
    sample[..full].iter().try_for_each(|row| check_quotes(&dialect.cells(row)))?;
    // pandas numbers unnamed columns, and leaves the name of its index empty.
    let is_pandas = |row: &&&str| is_numbering(dialect.cells(row).strip_prefix(&[""]));
    if let Some(header) = sample[..sample.len() - 1].iter().take(full + 1).find(is_pandas) {
        return Ok((Some(header), after(text, header)));
    }

    let names_in = |k: usize| names(sample[k], dialect, width);
    let is_names = |&k: &usize| counts[k] == 0 && names_axes(&names_in(k));
    let fits = |&k: &usize| counts[k] == 0 && names_in(k).len() == width;
    let above = || (0..full).rev().filter(|&k| !is_units(&dialect.cells(sample[k])));
    // Names that do not fit the rows are still the header, unless they are words of a title.
    let is_listed = |k: &usize| is_names(k) && names_in(*k).iter().all(|c| c.len() == 1);
    let named =
        above().find(|k| is_names(k) && (fits(k) || dialect != Dialect::Spaces) || is_listed(k));
    if let Some(header) = named.or_else(|| above().find(fits)) {
        let first = above().take_while(|&k| k > header).last().unwrap_or(full);
        return Ok((Some(sample[header]), span(text, sample[first]).start));
    }
    // A row that is partly numbers is a damaged point rather than a title.
    let is_damaged = |&k: &usize| {
        let cells = dialect.cells(sample[k]);
        counts[k] > 0
            && (cells.len() == width || is_numeric(cells[0]) && 2 * counts[k] >= cells.len())
    };
    let first = (0..full).find(is_damaged).unwrap_or(full);
    let start = span(text, sample[first]).start;
    // NumPy writes its header as a comment.
    let remark = text[..start].lines().rev().find(|line| !is_blank(line)).and_then(comment);
    let is_header = |remark: &&str| {
        let cells = names(remark, dialect, width);
        cells.len() == width
            && (names_axes(&cells)
                || ["x1", "weight", "record"].iter().any(|name| cells.contains(name)))
    };
    Ok((remark.filter(is_header), start))
}

/// The names in a header above rows of `width` cells. People type headers more freely than rows:
/// with another separator, as `columns: x y z`, or as `x (mm) y (mm)`.
pub(super) fn names(header: &str, dialect: Dialect, width: usize) -> Vec<&str> {
    let cells = dialect.cells(header);
    if cells.len() == width {
        return cells;
    }
    let list = header.split_once(':').map_or(header, |(_, list)| list);
    let dialects = [',', ';', '\t'].map(Dialect::Delimited).into_iter().chain([Dialect::Spaces]);
    let mut readings = dialects.map(|dialect| {
        dialect.cells(list).into_iter().filter(|cell| !is_bracketed(cell)).collect::<Vec<_>>()
    });
    readings.find(|names| names.len() == width && names_axes(names)).unwrap_or(cells)
}

/// Whether cells read 0, 1, 2, ...
pub(super) fn is_numbering(cells: Option<&[&str]>) -> bool {
    cells.is_some_and(|cells| {
        cells.len() > 1 && cells.iter().zip(0..).all(|(c, k)| c.parse() == Ok(k))
    })
}

fn is_units(cells: &[&str]) -> bool {
    cells.iter().all(|cell| matches!(*cell, "" | "-") || is_unit(cell) || is_bracketed(cell))
}

fn is_bracketed(cell: &str) -> bool {
    cell.starts_with(['(', '[']) && !cell.contains(char::is_numeric)
}
