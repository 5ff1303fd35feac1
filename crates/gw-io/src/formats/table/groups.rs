//! The records of a table whose rows say, in a column, which shape they belong to.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::columns::{Columns, list, named};
use super::names::{Grouping, grouping, plain};
use super::rows::{Rows, Table};
use crate::base::error::{Fault, Parsed};
use crate::base::limits::{check_growth, check_records};
use crate::base::text::span;
use crate::model::options::Options;

/// The column in which files of several shapes are written.
pub(super) const RECORD: &str = "record";

/// The rows with one value.
#[derive(Debug)]
pub(crate) struct Group {
    header: Range<usize>,
    runs: Vec<Range<usize>>,
    value: String,
    /// The columns that make the groups.
    keys: Arc<[usize]>,
    /// How many groups there are, if it was a guess to make them.
    guessed: Option<usize>,
}

impl Group {
    pub(crate) fn rows<'a>(&'a self, text: &'a str) -> Rows<'a> {
        Rows {
            header: &text[self.header.clone()],
            runs: self.runs.iter().map(|run| &text[run.clone()]).collect(),
            title: &self.value,
            keys: &self.keys,
            guessed: self.guessed,
        }
    }
}

/// The groups that `options` ask for, or else that the header suggests. Empty if there are none.
pub(super) fn find(text: &str, rows: &Rows, options: &Options) -> Parsed<Vec<Group>> {
    let Some(table) = Table::of(text, rows) else { return Ok(Vec::new()) };
    match options.group.as_deref() {
        Some(name) if name.eq_ignore_ascii_case("none") => Ok(Vec::new()),
        Some(names) => {
            let column = |name| named(&table, name, "--group");
            let one = column(names).map(|column| vec![column]);
            gather(text, rows, &table, &one.or_else(|_| names.split(',').map(column).collect())?)
        }
        // Whatever is wrong with the table is told when it is parsed.
        None => Ok(guess(text, rows, &table, options).unwrap_or_default()),
    }
}

fn guess(text: &str, rows: &Rows, table: &Table, options: &Options) -> Parsed<Vec<Group>> {
    /// Fewer rows than this in the mean are no shape, but the points of a track or of a list.
    const FEWEST_ROWS: usize = 3;
    if let Some(key) = table.names.iter().position(|&name| name == RECORD) {
        let groups = gather(text, rows, table, &[key])?;
        if groups.len() > 1 && groups.len() < rows.iter().count() {
            return Ok(groups);
        }
    }
    let columns = Columns::find(table, &[], options, &mut Vec::new())?;
    let are_shapes = |groups: &[Group]| {
        groups.len() > 1 && rows.iter().nth(FEWEST_ROWS * groups.len() - 1).is_some()
    };
    let (mut keys, mut best) = (Vec::new(), Vec::new());
    for (key, name) in table.names.iter().enumerate().filter(|(key, _)| !columns.uses(*key)) {
        let Some(grouping) = grouping(&plain(name)) else { continue };
        let groups = gather(text, rows, table, &[key])?;
        let is_sorted = groups.iter().all(|group| group.runs.len() == 1);
        if are_shapes(&groups) && (is_sorted || grouping == Grouping::AnyOrder) {
            keys.push(key);
            if best.is_empty() || is_sorted && best.iter().any(|group: &Group| group.runs.len() > 1)
            {
                best = groups;
            }
        }
    }
    // Each cell in each frame is a shape, unless it is only a point there.
    if keys.len() > 1 {
        best = Some(gather(text, rows, table, &keys)?)
            .filter(|groups| are_shapes(groups))
            .unwrap_or(best);
    }
    let guessed = Some(best.len());
    Ok(best.into_iter().map(|group| Group { guessed, ..group }).collect())
}

/// The groups by the columns `keys`, in the order of their first rows.
fn gather(text: &str, rows: &Rows, table: &Table, keys: &[usize]) -> Parsed<Vec<Group>> {
    let keys: Arc<[usize]> = keys.into();
    let header = if rows.header.is_empty() { 0..0 } else { span(text, rows.header) };
    let (mut groups, mut indices) = (Vec::<Group>::new(), HashMap::new());
    let (mut cells, mut value, mut latest) = (Vec::new(), Vec::new(), None);
    for (count, row) in rows.iter().enumerate() {
        table.split(row, &mut cells)?;
        value.clear();
        value.extend(keys.iter().map(|&key| cells[key]));
        let index = indices.get(&value).copied().unwrap_or(groups.len());
        if index == groups.len() {
            indices.insert(value.clone(), index);
            let (header, keys) = (header.clone(), keys.clone());
            groups.push(Group {
                header,
                runs: Vec::new(),
                value: value.join(" "),
                keys,
                guessed: None,
            });
            check_records(groups.len()).map_err(|fault| fault.on(row))?;
        }
        let (runs, row) = (&mut groups[index].runs, span(text, row));
        // Another block's header may stand between two rows.
        match runs.last_mut().filter(|run| latest == Some(index) && row.start == run.end + 1) {
            Some(run) => run.end = row.end,
            None => runs.push(row),
        }
        latest = Some(index);
        check_growth(count, 32)?;
    }
    Ok(groups)
}

/// Says how the rows were, or were not, sorted into records, where that was a guess.
pub(super) fn note(table: &Table, rows: &Rows, columns: &Columns) -> Option<Fault> {
    if let Some(count) = rows.guessed {
        let message = format!(
            "took {} as telling {count} shapes apart; --group names the column, and --group none \
             reads one shape",
            list(table, rows.keys)
        );
        return Some(Fault::at(rows.header, message));
    }
    let runs = |key: usize| {
        let (mut cells, mut latest) = (Vec::new(), None);
        let starts = rows.iter().map(|row| {
            let cell = table.split(row, &mut cells).ok().map(|()| cells[key]);
            std::mem::replace(&mut latest, cell) != cell
        });
        starts.fold((0, 0), |(runs, all), starts| (runs + usize::from(starts), all + 1))
    };
    let is_doubtful = |&key: &usize| {
        !columns.uses(key)
            && columns.identifiers.contains(&key)
            && matches!(runs(key), (runs @ 2.., all) if all >= 3 * runs)
    };
    let key = (0..table.names.len()).filter(|_| rows.keys.is_empty()).find(is_doubtful)?;
    let message = format!(
        "read one shape, though {} has runs of equal values; if it tells shapes apart, name it with \
         --group",
        list(table, &[key])
    );
    Some(Fault::at(rows.header, message))
}
