//! Delimited text with one point in each row.
//!
//! Only what stands above the first row of numbers may be skipped. From there on every line is a
//! point, a comment, a blank or an error.

mod columns;
mod dialect;
mod header;
mod marks;

use std::ops::Range;

use self::columns::{AXES, Columns, counts_rows};
use self::dialect::{Dialect, SAMPLE, check_quotes, comment, is_blank, rows};
use self::header::{find_start, is_numbering};
use self::marks::Marks;
use crate::base::error::{Fault, Parsed, quoted};
use crate::base::limits::{check_listed, check_points, check_records};
use crate::base::spelling::{Number, Text, csv_text};
use crate::base::text::{is_one_of, number, span};
use crate::model::record::{Part, Record};

/// Finds the header, and the blocks of rows between blank lines.
///
/// Blocks are records, unless the blank lines look like stray empty rows: under a single header
/// there are only two blocks, or most blocks are a single row.
pub(super) fn split(text: &str) -> Parsed<Vec<Part>> {
    let dialect = Dialect::of(text);
    let (header, start) = find_start(text, dialect)?;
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
            check_points(rows_in_block).and(check_records(blocks.len())).map_err(|f| f.on(line))?;
        }
    }
    let single_rows = blocks.iter().filter(|&block| !text[block.clone()].contains('\n')).count();
    if !repeats && (header.is_some() && blocks.len() == 2 || 2 * single_rows >= blocks.len()) {
        blocks = Vec::from_iter(blocks.last().map(|last| start..last.end));
    }
    let head = header.map_or(0..0, |header| span(text, header));
    Ok(blocks.into_iter().map(|body| Part { head: head.clone(), ..body.into() }).collect())
}

/// The rows of one record, and what their columns are.
struct Table<'a> {
    dialect: Dialect,
    /// Empty if there is no header.
    names: Vec<&'a str>,
    /// The first rows.
    sample: Vec<Vec<&'a str>>,
}

impl<'a> Table<'a> {
    /// `header`, which may be empty, and `body` are parts of `text`.
    fn of(text: &str, header: &'a str, body: &'a str) -> Option<Self> {
        let dialect = Dialect::of(text);
        let sample = rows(body).map(|row| dialect.cells(row)).filter(|cells| !cells.is_empty());
        let sample: Vec<_> = sample.take(SAMPLE).collect();
        let width = sample.first()?.len();
        let mut names = header::names(header, dialect, width);
        // R writes no name above its row numbers.
        if names.len() + 1 == width && width > 1 && counts_rows(sample.iter().map(|row| row[0])) {
            names.insert(0, &header[..0]);
        }
        Some(Self { dialect, names, sample })
    }

    fn width(&self) -> usize {
        if self.names.is_empty() { self.sample[0].len() } else { self.names.len() }
    }

    /// Puts the cells of `row` in `cells`, one for each column.
    fn split(&self, row: &'a str, cells: &mut Vec<&'a str>) -> Parsed<()> {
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

pub(super) fn parse<'a>(text: &str, header: &'a str, body: &'a str) -> Parsed<Record<'a>> {
    check_listed(rows(body))?;
    let mut record = Record::default();
    let Some(table) = Table::of(text, header, body) else { return Ok(record) };
    let Table { names, sample, .. } = &table;
    let columns = Columns::find(names, sample, &mut record)?;
    record.dimension = columns.coordinates.len();

    let describe = |column: usize| match names.get(column) {
        Some(name) => format!("column {}", quoted(name)),
        None => format!("column {}", column + 1),
    };
    let descriptions: Vec<_> = (0..table.width()).map(describe).collect();
    let mut marks = Marks::default();
    let mut cells = Vec::new();
    for row in rows(body) {
        table.split(row, &mut cells)?;
        let mut value = |column: usize| {
            marks.note(cells[column]);
            number(cells[column], &descriptions[column])
        };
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
        record.labels.extend(columns.label.map(|column| unescaped(cells[column])));
    }
    marks.check(table.dialect, &mut record)?;

    if let Some(blank) = body.lines().find(|line| is_blank(line)) {
        let message = "skipped blank rows and read one shape; to separate shapes, put a header \
                       above each";
        record.doubt(blank, message);
    }
    let is_decimal = |row: &Vec<&str>| row.iter().all(|cell| cell.contains('.'));
    if names.is_empty() && is_numbering(Some(&sample[0])) && sample[1..].iter().all(is_decimal) {
        let message = "took this row as a point; if it numbers the columns, name them x, y, z";
        record.doubt(sample[0][0], message);
    }
    Ok(record)
}

fn unescaped(cell: &str) -> String {
    cell.replace("\"\"", "\"")
}

/// The named columns that are neither coordinates, weights nor labels, each with its name on top.
pub(crate) fn other_columns<'a>(
    text: &str,
    header: &'a str,
    body: &'a str,
) -> Parsed<Vec<Vec<&'a str>>> {
    let Some(table) = Table::of(text, header, body) else { return Ok(Vec::new()) };
    let Columns { coordinates, weight, label } =
        Columns::find(&table.names, &table.sample, &mut Record::default())?;
    let is_other = |k: &usize| !coordinates.contains(k) && ![weight, label].contains(&Some(*k));
    let others: Vec<_> = (0..table.names.len()).filter(is_other).collect();
    let name = |k: usize| if table.names[k].is_empty() { "index" } else { table.names[k] };
    let mut columns: Vec<_> = others.iter().map(|&k| vec![name(k)]).collect();
    let mut cells = Vec::new();
    for row in rows(body) {
        table.split(row, &mut cells)?;
        columns.iter_mut().zip(&others).for_each(|(column, &k)| column.push(cells[k]));
    }
    Ok(columns)
}

/// Writes the coordinates, the weights and the labels, and then `others`.
pub(crate) fn write(record: &Record, others: &[Vec<&str>], delimiter: &str) -> Text {
    let spell = |name: &str| match csv_text(name) {
        cell if cell.starts_with('"') => cell,
        cell if cell.contains('#')
            || delimiter == " " && (cell.is_empty() || cell.contains(' ')) =>
        {
            format!("\"{cell}\"")
        }
        cell => cell,
    };
    let other_cells = |row: usize| others.iter().map(move |column| spell(&unescaped(column[row])));
    let mut header: Vec<_> = match AXES.get(..record.dimension) {
        Some(axes) => axes.iter().map(|&axis| axis.to_owned()).collect(),
        None => (1..=record.dimension).map(|k| format!("x{k}")).collect(),
    };
    header.extend(record.weights.first().map(|_| "weight".into()));
    header.extend(record.label(0).map(|_| "label".into()));
    header.extend(other_cells(0));
    let mut out = Text::default();
    // Whatever reads rows of spaced numbers is likely to skip a comment, but not a header.
    writeln!(out, "{}{}", if delimiter == " " { "# " } else { "" }, header.join(delimiter));
    for i in 0..record.len() {
        let numbers = record.point(i).iter().chain(record.weights.get(i));
        let mut cells: Vec<_> = numbers.map(|&value| Number(value).to_string()).collect();
        cells.extend(record.label(i).map(spell));
        cells.extend(other_cells(i + 1));
        writeln!(out, "{}", cells.join(delimiter));
    }
    out
}
