//! Which columns of a table are coordinates, weights and labels.

use super::dialect::is_numeric;
use crate::base::error::{Fault, Parsed, quoted};
use crate::base::limits::{MAX_DIMENSION, check_dimension};
use crate::base::text::{float, is_one_of};
use crate::model::record::Record;

pub(super) const AXES: [&str; 3] = ["x", "y", "z"];

pub(super) struct Columns {
    pub(super) coordinates: Vec<usize>,
    pub(super) weight: Option<usize>,
    pub(super) label: Option<usize>,
}

/// A column's name in lower case, without a unit in brackets.
fn plain(name: &str) -> String {
    name.split(['(', '[', '（', '/']).next().unwrap_or(name).trim().to_lowercase()
}

/// Whether a plain name such as `pos_x`, `x coordinate`, `xpos` or `x1` is about `axis`.
fn mentions(name: &str, axis: &str) -> bool {
    let fillers = ["", "pos", "position", "coord", "coordinate", "centroid", "center", "centre"];
    name.split(|c: char| !c.is_alphabetic()).any(|word| {
        let rest = word.strip_prefix(axis).or_else(|| word.strip_suffix(axis));
        rest.is_some_and(|rest| fillers.contains(&rest))
    })
}

/// Whether a row of names has columns for x and y, or is the single name x.
pub(super) fn names_axes(cells: &[&str]) -> bool {
    let has = |axis| cells.iter().any(|cell| mentions(&plain(cell), axis));
    has("x") && (cells.len() == 1 || has("y"))
}

pub(super) fn is_unit(word: &str) -> bool {
    is_one_of(
        word,
        &["m", "cm", "mm", "um", "µm", "μm", "nm", "pm", "Å", "å", "px", "pixel", "pixels"],
    )
}

/// Whether a column numbers the points. `row` beside `col`, and `n` beside `e`, are coordinates.
fn is_identifier(name: &str, names: &[String]) -> bool {
    let pairs = [("row", "col"), ("row", "column"), ("n", "e")];
    if pairs.iter().any(|&(one, other)| name == one && names.iter().any(|name| name == other)) {
        return false;
    }
    let words = ["id", "index", "idx", "no", "nr", "number", "serial", "frame", "unnamed"];
    let things = ["", "#", "n", "point", "node", "vertex", "landmark", "atom", "cell", "row"];
    things.contains(&name)
        || name.strip_suffix("id").is_some_and(|thing| things.contains(&thing))
        || name.split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word))
}

/// Whether a cell was meant as a number, even if it is `1.5mm`.
fn starts_as_number(cell: &str) -> bool {
    is_numeric(cell) || cell.trim_start_matches(['-', '+', '.', '(']).starts_with(char::is_numeric)
}

impl Columns {
    /// `header` is empty if there is none, and `sample` holds the first rows.
    pub(super) fn find(header: &[&str], sample: &[Vec<&str>], record: &mut Record) -> Parsed<Self> {
        let names: Vec<_> = header.iter().map(|name| plain(name)).collect();
        let first_of = |choices: &[&str]| -> Parsed<Option<usize>> {
            let found = choices.iter().map(|choice| only(header, &names, |name| name == *choice));
            found.filter_map(Result::transpose).next().transpose()
        };
        let weight = first_of(&["weight", "weights", "mass"])?;
        let mut label = first_of(&["label", "labels", "element", "symbol", "species", "atom"])?;

        let first_row = &sample[0];
        let width = if header.is_empty() { first_row.len() } else { header.len() };
        let cells = |column: usize| sample.iter().filter_map(move |row| row.get(column).copied());
        let is_free = |&column: &usize| {
            ![weight, label].contains(&Some(column))
                && !names.get(column).is_some_and(|name| is_identifier(name, &names))
        };
        let (mut numeric, text): (Vec<_>, Vec<_>) =
            (0..width).filter(is_free).partition(|&column| cells(column).any(starts_as_number));

        let mut coordinates = axes(header, &names)?;
        if coordinates.is_empty() {
            if numeric.len() > 2 && numeric[0] == 0 && counts_rows(cells(0)) {
                numeric.remove(0);
                let message = "the first column counts the rows, so it was not taken as a \
                               coordinate; if it is one, name the columns x, y, z";
                record.doubt(first_row[0], message);
            }
            sort_by_name(&mut numeric, &names);
            if header.is_empty() && (4..=MAX_DIMENSION).contains(&numeric.len()) {
                let message = format!(
                    "took all {} columns of numbers as coordinates; if some are weights, normals \
                     or colours, add a header such as x,y,z,weight",
                    numeric.len()
                );
                record.doubt(first_row[0], message);
            }
            coordinates = numeric;
        } else if let Some(&unused) = numeric.iter().find(|column| !coordinates.contains(column)) {
            let used: Vec<_> = coordinates.iter().map(|&column| quoted(header[column])).collect();
            let (used, name) = (used.join(", "), quoted(header[unused]));
            let message = format!(
                "took {used} as the coordinates and left out {name}; weights go in a column `weight`"
            );
            record.doubt(header[unused], message);
        }
        if header.is_empty() {
            label = text.into_iter().find(|&column| cells(column).any(|cell| !cell.is_empty()));
        }
        let place = header.first().unwrap_or(&first_row[0]);
        if coordinates.is_empty() {
            return Err(Fault::at(place, "found no coordinates; name their columns x, y, z"));
        }
        check_dimension(coordinates.len()).map_err(|fault| fault.on(place))?;
        Ok(Self { coordinates, weight, label })
    }
}

/// The one column whose name passes `test`, if there is any.
fn only(header: &[&str], names: &[String], test: impl Fn(&str) -> bool) -> Parsed<Option<usize>> {
    let mut found = (0..names.len()).filter(|&column| test(&names[column]));
    match (found.next(), found.next()) {
        (Some(a), Some(b)) => {
            let (first, second) = (quoted(header[a]), quoted(header[b]));
            let message = format!("cannot choose between columns {first} and {second}; rename one");
            Err(Fault::at(header[b], message))
        }
        (column, _) => Ok(column),
    }
}

/// The columns named for x, y and z, in that order.
fn axes(header: &[&str], names: &[String]) -> Parsed<Vec<usize>> {
    let is_plain = names.iter().any(|name| AXES.contains(&name.as_str()));
    if !is_plain && !names_axes(header) {
        return Ok(Vec::new());
    }
    // Beside a plain `x` and `y`, `z_score` is no coordinate, but `z_um` is.
    let is_strict = ["x", "y"].iter().all(|axis| names.iter().any(|name| name == axis));
    let is_named = |name: &str, axis| {
        let is_bare = |word: &str| word.is_empty() || mentions(word, axis) || is_unit(word);
        mentions(name, axis)
            && (!is_strict || name.split(|c: char| !c.is_alphabetic()).all(is_bare))
    };
    let column = |axis: &'static str| match only(header, names, |name| name == axis)? {
        None => only(header, names, |name| is_named(name, axis)),
        exact => Ok(exact),
    };
    let axes: Vec<_> =
        AXES.into_iter().map(column).filter_map(Result::transpose).collect::<Parsed<_>>()?;
    if let Some(k) = (1..axes.len()).find(|&k| axes[..k].contains(&axes[k])) {
        let name = header[axes[k]];
        let message = format!(
            "{} names several axes, but stands above one column of numbers; give each axis a \
             column of its own",
            quoted(name)
        );
        return Err(Fault::at(name, message));
    }
    Ok(axes)
}

/// Puts columns whose names differ only in a number (`pc1`, `pc2`) or in an axis (`px`, `py`) in
/// that order.
fn sort_by_name(columns: &mut [usize], names: &[String]) {
    if names.is_empty() {
        return;
    }
    let stem = |column: usize| names[column].replace(|c| matches!(c, '0'..='9' | 'x'..='z'), "");
    if columns.iter().all(|&column| stem(column) == stem(columns[0])) {
        columns.sort_by_key(|&column| (names[column].len(), &names[column]));
    }
}

/// Whether cells run 0, 1, 2, ... or 1, 2, 3, ..., for too long to be chance.
pub(super) fn counts_rows<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let offsets: Vec<_> =
        cells.enumerate().map(|(k, cell)| float(cell).map(|v| v - k as f64)).collect();
    offsets.len() >= 4 && [0.0, 1.0].iter().any(|&first| offsets.iter().all(|&o| o == Some(first)))
}
