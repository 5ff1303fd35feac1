//! Delimited text with one point in each row.
//!
//! Only what stands above the first row of numbers may be skipped. From there on every line is a
//! point, a comment, a blank or an error.

mod columns;
mod dialect;
mod groups;
mod header;
mod marks;
mod names;
mod rows;
mod write;

use std::ops::Range;

use self::columns::{Columns, list};
use self::dialect::{Dialect, comment, is_blank};
pub(crate) use self::groups::Group;
use self::header::{find_start, is_numbering};
use self::marks::Marks;
pub(crate) use self::rows::Rows;
use self::rows::Table;
pub(crate) use self::write::{other_columns, write};
use crate::base::error::{Fault, Parsed};
use crate::base::limits::{check_growth, check_listed, check_records};
use crate::base::spelling::from_csv_text;
use crate::base::text::{after, span};
use crate::model::options::Options;
use crate::model::part::Part;
use crate::model::record::{Record, Support};

pub(super) enum Records {
    Blocks(Vec<Part>),
    Groups(Vec<Group>),
}

/// Finds the header, and the blocks of rows between blank lines.
///
/// Blocks are records, unless a column makes groups, or the blank lines look like stray empty rows: under a single header
/// there are only two blocks, or most blocks are a single row.
pub(super) fn split(text: &str, options: &Options) -> Parsed<Records> {
    let dialect = Dialect::of(text);
    let (mut header, mut start) = find_start(text, dialect)?;
    // Columns are otherwise numbered from 1, so asking for 0 says that the first row numbers them.
    let first = text[start..].lines().next().unwrap_or("");
    if header.is_none()
        && options.columns.iter().any(|name| name == "0")
        && is_numbering(Some(&dialect.cells(first)))
    {
        (header, start) = (Some(first), after(text, first));
    }
    let is_header = |line: &str| header.is_some_and(|header| header.trim() == line.trim());
    let mut blocks: Vec<Range<usize>> = Vec::new();
    let (mut rows_in_block, mut repeats) = (0, false);
    for line in text[start..].lines() {
        if is_blank(line) || is_header(line) {
            repeats |= is_header(line);
            rows_in_block = 0;
        } else if comment(line).is_none() {
            match blocks.last_mut().filter(|_| rows_in_block > 0) {
                Some(block) => block.end = span(text, line).end,
                None => blocks.push(span(text, line)),
            }
            rows_in_block += 1;
            if rows_in_block == 1 {
                check_records(blocks.len()).map_err(|fault| fault.on(line))?;
            }
        }
    }
    let single_rows = blocks.iter().filter(|&block| !text[block.clone()].contains('\n')).count();
    if !repeats && (header.is_some() && blocks.len() == 2 || 2 * single_rows >= blocks.len()) {
        blocks = Vec::from_iter(blocks.last().map(|last| start..last.end));
    }
    let head = header.map_or(0..0, |header| span(text, header));
    if blocks.len() == 1 || options.group.is_some() {
        let runs = blocks.iter().map(|block| &text[block.clone()]).collect();
        let groups = groups::find(
            text,
            &Rows { header: &text[head.clone()], runs, ..Rows::default() },
            options,
        )?;
        if !groups.is_empty() {
            return Ok(Records::Groups(groups));
        }
    }
    Ok(Records::Blocks(
        blocks.into_iter().map(|body| Part { head: head.clone(), ..body.into() }).collect(),
    ))
}

pub(super) fn parse<'a>(text: &str, rows: Rows<'a>, options: &Options) -> Parsed<Record<'a>> {
    check_listed(rows.iter())?;
    let Some(table) = Table::of(text, &rows) else { return Ok(Record::default()) };
    let mut notes = Vec::new();
    let columns = Columns::find(&table, rows.keys, options, &mut notes)?;
    notes.extend(options.group.is_none().then(|| groups::note(&table, &rows, &columns)).flatten());
    let mut marks = Marks::default();
    let mut record = read(&table, &rows, &columns, &mut marks)?;
    if let Some(mut known) = marks.with_thousands() {
        record = read(&table, &rows, &columns, &mut known)?;
    } else {
        marks.check(table.dialect, &mut record)?;
    }
    record.notes = notes;
    record.axes = (!table.names.is_empty())
        .then(|| format!("columns {}", list(&table, &columns.coordinates)));

    if let Some(blank) = rows.runs.iter().flat_map(|run| run.lines()).find(|line| is_blank(line)) {
        let message = "skipped blank rows and read one shape; to separate shapes, put a header \
                       above each";
        record.doubt(blank, message);
    }
    let [first, others @ ..] = &table.sample[..] else { return Ok(record) };
    let is_decimal = |row: &Vec<&str>| row.iter().all(|cell| cell.contains('.'));
    let is_top = || {
        table.dialect != Dialect::Spaces
            && text[..span(text, first[0]).start].trim_start().is_empty()
    };
    if table.names.is_empty()
        && options.columns.is_empty()
        && is_numbering(Some(first))
        && (is_top() || others.iter().all(is_decimal))
    {
        let message = format!(
            "took this row as a point; if it numbers the columns, give --columns {}",
            first.join(",")
        );
        record.doubt(first[0], message);
    }
    Ok(record)
}

fn read<'a>(
    table: &Table<'a>,
    rows: &Rows<'a>,
    columns: &Columns,
    marks: &mut Marks<'a>,
) -> Parsed<Record<'a>> {
    let dimension = columns.coordinates.len();
    let mut record =
        Record { title: rows.title, dimension, support: Support::Rows, ..Record::default() };
    let descriptions: Vec<_> =
        (0..table.width()).map(|k| format!("column {}", table.describe(k))).collect();
    let mut cells = Vec::new();
    for row in rows.iter() {
        table.split(row, &mut cells)?;
        let mut value = |column: usize| marks.number(cells[column], &descriptions[column]);
        for &column in &columns.coordinates {
            record.coordinates.push(value(column)?);
        }
        for &column in &columns.features {
            record.features.push(value(column)?);
        }
        if let Some(column) = columns.weight {
            let weight = value(column)?;
            if weight < 0.0 {
                let message = format!("found the negative weight {weight}; make it zero or more");
                return Err(Fault::at(row, message));
            }
            record.weights.push(weight);
        }
        record.labels.extend(columns.label.map(|column| from_csv_text(cells[column])));
        check_growth(record.len(), 8 * (dimension + columns.features.len()) + 64)?;
    }
    Ok(record)
}
