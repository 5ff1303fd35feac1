//! Which columns of a table are coordinates, weights, labels and features.

use super::dialect::is_numeric;
use super::names::{
    AXES, counts_rows, is_identifier, is_measure, is_unit, mentions, names_axes, plain, positions,
    stem,
};
use super::rows::Table;
use crate::base::error::{Fault, Parsed, quoted};
use crate::base::limits::{MAX_DIMENSION, check_dimension};
use crate::model::options::{Options, column_number};

pub(super) struct Columns {
    pub(super) coordinates: Vec<usize>,
    pub(super) weight: Option<usize>,
    pub(super) label: Option<usize>,
    pub(super) features: Vec<usize>,
    /// Those that number something.
    pub(super) identifiers: Vec<usize>,
}

/// Whether a cell was meant as a number, even if it is `1.5mm`.
fn starts_as_number(cell: &str) -> bool {
    is_numeric(cell) || cell.trim_start_matches(['-', '+', '.', '(']).starts_with(char::is_numeric)
}

impl Columns {
    /// The columns `keys` make groups. What had to be guessed is added to `notes`.
    pub(super) fn find(
        table: &Table,
        keys: &[usize],
        options: &Options,
        notes: &mut Vec<Fault>,
    ) -> Parsed<Self> {
        let all = |names: &[String], flag| -> Parsed<Vec<usize>> {
            names.iter().map(|name| named(table, name, flag)).collect()
        };
        let features = all(&options.features, "--features")?;
        let chosen = if options.takes_all_columns() {
            (0..table.width()).filter(|k| !features.contains(k) && !keys.contains(k)).collect()
        } else {
            all(&options.columns, "--columns")?
        };
        if let Some(k) = (0..chosen.len())
            .find(|&k| features.contains(&chosen[k]) || chosen[..k].contains(&chosen[k]))
        {
            let column = table.describe(chosen[k]);
            return Err(Fault::usage(format!(
                "column {column} is named twice; a coordinate is nothing else"
            )));
        }
        // A column that has its part is hidden from the guesses.
        let is_taken = |k: usize| chosen.contains(&k) || keys.contains(&k) || features.contains(&k);
        let name = |(k, name): (usize, &&str)| if is_taken(k) { "_".into() } else { plain(name) };
        let names: Vec<_> = table.names.iter().enumerate().map(name).collect();
        let first_of = |choices: &[&str]| -> Parsed<Option<usize>> {
            let found =
                choices.iter().map(|choice| only(&table.names, &names, |name| name == *choice));
            found.filter_map(Result::transpose).next().transpose()
        };
        let weight = first_of(&["weight", "weights", "mass"])?;
        let mut label = first_of(&["label", "labels", "element", "symbol", "species", "atom"])?;
        let identifiers: Vec<_> =
            (0..names.len()).filter(|&k| is_identifier(&names[k], &names)).collect();
        let is_free = |&k: &usize| {
            !is_taken(k) && ![weight, label].contains(&Some(k)) && !identifiers.contains(&k)
        };
        let (numeric, text): (Vec<_>, Vec<_>) =
            (0..table.width()).filter(is_free).partition(|&k| table.cells(k).any(starts_as_number));
        if names.is_empty() {
            label = text.into_iter().find(|&k| table.cells(k).any(|cell| !cell.is_empty()));
        }
        let coordinates =
            if chosen.is_empty() { guess(table, &names, numeric, notes)? } else { chosen };
        if coordinates.is_empty() {
            return Err(Fault::at(
                table.top(),
                "found no coordinates; name their columns x, y, z, or give --columns",
            ));
        }
        check_dimension(coordinates.len()).map_err(|fault| fault.on(table.top()))?;
        Ok(Self { coordinates, weight, label, features, identifiers })
    }

    pub(super) fn uses(&self, column: usize) -> bool {
        let mut all =
            self.coordinates.iter().chain(&self.features).chain(&self.weight).chain(&self.label);
        all.any(|&used| used == column)
    }
}

/// The column that `flag` calls `name`: as it is written, in another letter case, without its unit,
/// or by its number.
pub(super) fn named(table: &Table, name: &str, flag: &str) -> Parsed<usize> {
    let (name, header) = (name.trim(), &table.names);
    let lower = name.to_lowercase();
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|found| found == name, &|found| found.to_lowercase() == lower, &|found| {
            plain(found) == lower
        }];
    let written: Vec<_> = header.iter().map(|&name| name.to_owned()).collect();
    let found =
        tests.iter().find_map(|test| only(header, &written, test).transpose()).transpose()?;
    found.or_else(|| column_number(name, table.width())).ok_or_else(|| {
        let present = match header[..] {
            [] => format!("the table has no header, so give a number from 1 to {}", table.width()),
            _ => format!("the columns are {}", list(table, &Vec::from_iter(0..header.len()))),
        };
        Fault::usage(format!("found no column {} for {flag}; {present}", quoted(name)))
    })
}

/// Some columns, for a message.
pub(super) fn list(table: &Table, columns: &[usize]) -> String {
    const MOST: usize = 12;
    let mut names: Vec<_> =
        columns.iter().take(MOST).map(|&column| table.describe(column)).collect();
    names.extend(columns.get(MOST).map(|_| "…".into()));
    names.join(", ")
}

/// The coordinates, most likely among the `numeric` columns that have no other part.
fn guess(
    table: &Table,
    names: &[String],
    mut numeric: Vec<usize>,
    notes: &mut Vec<Fault>,
) -> Parsed<Vec<usize>> {
    let mut note = |message: String| notes.push(Fault::at(table.top(), message));
    let mut taken = axes(&table.names, names)?;
    let mut is_sure = true;
    if taken.is_empty() {
        if numeric.len() > 2 && numeric[0] == 0 && counts_rows(table.cells(0)) {
            numeric.remove(0);
            note(
                "the first column counts the rows, so it was not taken as a coordinate; if it is \
                  one, name the columns x, y, z, or give --columns"
                    .into(),
            );
        }
        if names.is_empty() {
            if (4..=MAX_DIMENSION).contains(&numeric.len()) {
                note(format!(
                    "took all {} columns of numbers as coordinates; if some are weights, normals \
                     or colours, add a header such as x,y,z,weight, or give --columns 1,2,3",
                    numeric.len()
                ));
            }
            return Ok(numeric);
        }
        let known = positions(names, &numeric);
        is_sure = known.is_some();
        let places: Vec<_> = numeric.iter().copied().filter(|&k| !is_measure(&names[k])).collect();
        taken = known.unwrap_or_else(|| if places.len() > 1 { places } else { numeric.clone() });
        if taken.iter().all(|&k| stem(&names[k]) == stem(&names[taken[0]])) {
            taken.sort_by_key(|&k| (names[k].len(), &names[k]));
            is_sure = true;
        }
    }
    numeric.retain(|column| !taken.contains(column));
    let used = list(table, &taken);
    if !numeric.is_empty() {
        note(format!(
            "took {used} as the coordinates and left out {}; --columns chooses them, and weights go \
             in a column `weight`",
            list(table, &numeric)
        ));
    } else if !is_sure && (taken.len() > 2 || taken.iter().any(|&k| is_measure(&names[k]))) {
        note(format!("took {used} as the coordinates; --columns chooses them"));
    }
    Ok(taken)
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
