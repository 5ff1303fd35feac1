//! Records as a table with a header.

use super::columns::Columns;
use super::groups::RECORD;
use super::names::AXES;
use super::rows::{Rows, Table};
use crate::base::error::Parsed;
use crate::base::spelling::{Number, Text, csv_text, from_csv_text};
use crate::model::options::Options;
use crate::model::record::{Column, Record};

/// The named columns that are neither coordinates, weights nor labels.
pub(crate) fn other_columns<'a>(
    text: &str,
    rows: &Rows<'a>,
    options: &Options,
) -> Parsed<Vec<Column<'a>>> {
    let Some(table) = Table::of(text, rows) else { return Ok(Vec::new()) };
    let Columns { coordinates, weight, label, .. } =
        Columns::find(&table, rows.keys, options, &mut Vec::new())?;
    let is_other = |k: &usize| !coordinates.contains(k) && ![weight, label].contains(&Some(*k));
    let others: Vec<_> = (0..table.names.len()).filter(is_other).collect();
    let name = |k: usize| if table.names[k].is_empty() { "index" } else { table.names[k] };
    let mut columns: Vec<_> = others.iter().map(|&k| (name(k), Vec::new())).collect();
    let mut cells = Vec::new();
    for row in rows.iter() {
        table.split(row, &mut cells)?;
        columns.iter_mut().zip(&others).for_each(|((_, column), &k)| column.push(cells[k]));
    }
    Ok(columns)
}

/// Writes the coordinates, the weights, the labels and the other columns that all `records` have.
/// Several records are told apart by a last column.
pub(crate) fn write(records: &[Record], delimiter: &str) -> Text {
    let spell = |name: &str| match csv_text(name) {
        cell if cell.starts_with('"') => cell,
        cell if cell.contains('#')
            || delimiter == " " && (cell.is_empty() || cell.contains(' ')) =>
        {
            format!("\"{cell}\"")
        }
        cell => cell,
    };
    let (dimension, is_several) = (records[0].dimension, records.len() > 1);
    let has_weights = records.iter().any(|record| !record.weights.is_empty());
    let has_labels = records.iter().any(|record| record.label(0).is_some());
    let is_common = |&k: &usize| {
        let name = records[0].columns[k].0;
        !(is_several && name == RECORD)
            && records
                .iter()
                .all(|record| record.columns.get(k).is_some_and(|column| column.0 == name))
    };
    let others: Vec<_> = (0..records[0].columns.len()).filter(is_common).collect();

    let mut header: Vec<_> = match AXES.get(..dimension) {
        Some(axes) => axes.iter().map(|&axis| axis.to_owned()).collect(),
        None => (1..=dimension).map(|k| format!("x{k}")).collect(),
    };
    header.extend(has_weights.then(|| "weight".into()));
    header.extend(has_labels.then(|| "label".into()));
    header.extend(others.iter().map(|&k| spell(&from_csv_text(records[0].columns[k].0))));
    header.extend(is_several.then(|| RECORD.into()));
    let mut out = Text::default();
    // Whatever reads rows of spaced numbers is likely to skip a comment, but not a header.
    writeln!(out, "{}{}", if delimiter == " " { "# " } else { "" }, header.join(delimiter));
    for (record, number) in records.iter().zip(1_usize..) {
        for i in 0..record.len() {
            let weight = has_weights.then(|| record.weights.get(i).unwrap_or(&1.0));
            let numbers = record.point(i).iter().chain(weight);
            let mut cells: Vec<_> = numbers.map(|&value| Number(value).to_string()).collect();
            cells.extend(has_labels.then(|| spell(&record.label(i).unwrap_or_default())));
            cells.extend(others.iter().map(|&k| spell(&from_csv_text(record.columns[k].1[i]))));
            cells.extend(is_several.then(|| number.to_string()));
            writeln!(out, "{}", cells.join(delimiter));
        }
    }
    out
}
