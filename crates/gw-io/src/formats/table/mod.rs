//! Delimited text with one point in each row.
//!
//! Only what stands above the first row of numbers may be skipped. From there on every line is a
//! point, a comment, a blank or an error.

mod columns;
mod dialect;

use std::ops::Range;

use self::columns::{AXES, Columns, names_axes};
use self::dialect::{Dialect, SAMPLE, comment, is_blank, is_numeric, rows};
use crate::error::{Fault, Parsed, quoted};
use crate::limits::check_points;
use crate::record::{Part, Record};
use crate::text::{after, is_one_of, number, span};
use crate::write::{Number, Text, csv_text};

/// Finds the header, and the blocks of rows between blank lines.
///
/// Blocks are records, unless the blank lines look like stray empty rows: under a single header
/// there are only two blocks, or most blocks are a single row.
pub(super) fn split(text: &str) -> Parsed<Vec<Part>> {
    let dialect = Dialect::of(text);
    let (header, start) = find_start(text, dialect)?;
    let is_header = |line: &str| header.is_some_and(|header| header.trim() == line.trim());
    let mut blocks: Vec<Range<usize>> = Vec::new();
    let (mut in_block, mut repeats) = (false, false);
    for line in text[start..].lines() {
        if is_blank(line) || is_header(line) {
            repeats |= is_header(line);
            in_block = false;
        } else if comment(line).is_none() {
            match blocks.last_mut().filter(|_| in_block) {
                Some(block) => block.end = span(text, line).end,
                None => blocks.push(span(text, line)),
            }
            in_block = true;
        }
    }
    let single_rows = blocks.iter().filter(|&block| !text[block.clone()].contains('\n')).count();
    if !repeats && (header.is_some() && blocks.len() == 2 || 2 * single_rows >= blocks.len()) {
        blocks = Vec::from_iter(blocks.last().map(|last| start..last.end));
    }
    let head = header.map_or(0..0, |header| span(text, header));
    Ok(blocks.into_iter().map(|body| Part { head: head.clone(), ..body.into() }).collect())
}

/// The header, if there is one, and where the rows of points start.
fn find_start(text: &str, dialect: Dialect) -> Parsed<(Option<&str>, usize)> {
    let numbers = |row| dialect.cells(row).into_iter().filter(|cell| is_numeric(cell)).count();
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
    // pandas numbers unnamed columns, and leaves the name of its index empty.
    if full + 1 < sample.len() && is_numbering(dialect.cells(sample[full]).strip_prefix(&[""])) {
        return Ok((Some(sample[full]), after(text, sample[full])));
    }

    let is_names = |&k: &usize| counts[k] == 0 && names_axes(&dialect.cells(sample[k]));
    let fits = |&k: &usize| counts[k] == 0 && dialect.cells(sample[k]).len() == width;
    let above = || (0..full).rev().filter(|&k| !is_units(&dialect.cells(sample[k])));
    // Names that do not fit the rows are still the header, unless they are words of a title.
    let is_listed =
        |k: &usize| is_names(k) && dialect.cells(sample[*k]).iter().all(|c| c.len() == 1);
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
        let cells = dialect.cells(remark);
        cells.len() == width && (names_axes(&cells) || cells.contains(&"weight"))
    };
    Ok((remark.filter(is_header), start))
}

/// Whether cells read 0, 1, 2, ...
fn is_numbering(cells: Option<&[&str]>) -> bool {
    cells.is_some_and(|cells| {
        cells.len() > 1 && cells.iter().zip(0..).all(|(c, k)| c.parse() == Ok(k))
    })
}

fn is_units(cells: &[&str]) -> bool {
    let units =
        ["", "-", "m", "cm", "mm", "um", "µm", "μm", "nm", "pm", "Å", "px", "pixel", "pixels"];
    cells.iter().all(|cell| {
        is_one_of(cell, &units) || cell.starts_with(['(', '[']) && !cell.contains(char::is_numeric)
    })
}

/// Reads the rows in `body` under `header`, which may be empty; both are parts of `text`.
pub(super) fn parse<'a>(text: &str, header: &'a str, body: &'a str) -> Parsed<Record<'a>> {
    check_points(rows(body).count())?;
    let dialect = Dialect::of(text);
    let header = dialect.cells(header);
    let sample = rows(body).map(|row| dialect.cells(row)).filter(|cells| !cells.is_empty());
    let sample: Vec<_> = sample.take(SAMPLE).collect();
    let mut record = Record::default();
    let Some(first_row) = sample.first() else { return Ok(record) };
    let columns = Columns::find(&header, &sample, &mut record)?;
    record.dimension = columns.coordinates.len();

    let (width, source) = match header.len() {
        0 => (first_row.len(), "the first row"),
        width => (width, "the header"),
    };
    let name = |column: usize| match header.get(column) {
        Some(name) => format!("column {}", quoted(name)),
        None => format!("column {}", column + 1),
    };
    let names: Vec<_> = (0..width).map(name).collect();
    let mut marks = DecimalMarks::default();
    let mut cells = Vec::new();
    for row in rows(body) {
        dialect.split(row, &mut cells);
        if cells.len() > width || cells.len() < width && dialect == Dialect::Spaces {
            let found = cells.len();
            let message = format!(
                "found {found} values, but {source} has {width}; correct the row, \
                                   or start it with # if it is not a point"
            );
            return Err(Fault::at(row, message));
        }
        cells.resize(width, &row[row.len()..]);
        if is_one_of(cells[0], &["total", "totals", "sum", "mean", "average"]) {
            return Err(Fault::at(row, format!("found a row {}; delete it", quoted(cells[0]))));
        }
        let mut value = |column: usize| number(marks.note(cells[column]), &names[column]);
        for &column in &columns.coordinates {
            record.coordinates.push(value(column)?);
        }
        if let Some(column) = columns.weight {
            let weight = value(column)?;
            if weight < 0.0 {
                let message = format!("found the negative weight {weight}; make it zero or more");
                return Err(Fault::at(row, message));
            }
            record.weights.push(weight);
        }
        record.labels.extend(columns.label.map(|column| cells[column].replace("\"\"", "\"")));
    }
    marks.check(dialect)?;

    if let Some(blank) = body.lines().find(|line| is_blank(line)) {
        let message = "skipped blank rows and read one shape; to separate shapes, put a header \
                       above each";
        record.doubt(blank, message);
    }
    let is_decimal = |row: &Vec<&str>| row.iter().all(|cell| cell.contains('.'));
    if header.is_empty() && is_numbering(Some(first_row)) && sample[1..].iter().all(is_decimal) {
        let message = "took this row as a point; if it numbers the columns, name them x, y, z";
        record.doubt(first_row[0], message);
    }
    Ok(record)
}

/// What the numbers of a table show about whether a comma in them is a decimal mark.
#[derive(Default)]
struct DecimalMarks<'a> {
    comma: Option<&'a str>,
    point: bool,
    whole: bool,
    /// Some comma stands where a thousands separator cannot.
    decimal_comma: bool,
}

impl<'a> DecimalMarks<'a> {
    fn note(&mut self, cell: &'a str) -> &'a str {
        if cell.contains('.') {
            self.point = true;
        } else if let Some((before, after)) = cell.trim_start_matches('-').split_once(',') {
            self.comma.get_or_insert(cell);
            self.decimal_comma |= after.len() != 3 || before.len() > 3 || before.starts_with('0');
        } else {
            self.whole = true;
        }
        cell
    }

    fn check(&self, dialect: Dialect) -> Parsed<()> {
        let grouping = self.whole && !self.decimal_comma && dialect != Dialect::Delimited(';');
        match self.comma.filter(|_| self.point || grouping) {
            Some(cell) => Err(Fault::at(
                cell,
                format!(
                    "cannot tell whether the comma in {} marks decimals or thousands; write every \
                     number with a decimal point and no thousands separator",
                    quoted(cell)
                ),
            )),
            None => Ok(()),
        }
    }
}

pub(crate) fn write(record: &Record, delimiter: &str) -> Text {
    let mut header: Vec<_> = match AXES.get(..record.dimension) {
        Some(axes) => axes.iter().map(|&axis| axis.to_owned()).collect(),
        None => (1..=record.dimension).map(|k| format!("x{k}")).collect(),
    };
    header.extend(record.weights.first().map(|_| "weight".into()));
    header.extend(record.label(0).map(|_| "label".into()));
    let mut out = Text::default();
    // Whatever reads rows of spaced numbers is likely to skip a comment, but not a header.
    writeln!(out, "{}{}", if delimiter == " " { "# " } else { "" }, header.join(delimiter));
    for i in 0..record.len() {
        let numbers = record.point(i).iter().chain(record.weights.get(i));
        let mut cells: Vec<_> = numbers.map(|&value| Number(value).to_string()).collect();
        cells.extend(record.label(i).map(|label| match csv_text(label) {
            cell if delimiter == " " && cell.contains(' ') && !cell.starts_with('"') => {
                format!("\"{cell}\"")
            }
            cell => cell,
        }));
        writeln!(out, "{}", cells.join(delimiter));
    }
    out
}
