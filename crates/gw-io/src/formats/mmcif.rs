//! PDBx/mmCIF: the `_atom_site` loop of each data block, with a record for each model.

use std::iter::{self, Peekable};

use crate::base::error::{Fault, Parsed};
use crate::base::limits::{check_points, check_records};
use crate::base::spelling::Text;
use crate::base::text::{float, span, starts_with, strip_keyword};
use crate::model::atom::{Atom, Site};
use crate::model::element::Element;
use crate::model::record::{Part, Record};

const CATEGORY: &str = "_atom_site.";

/// The tokens of `text`, with their quotes. One that is never closed runs to the end of its line,
/// or for a text field to the end of the file.
fn tokens(text: &str) -> Peekable<impl Iterator<Item = &str> + Clone> {
    let mut rest = text;
    let line_end = |rest: &str| rest.find('\n').unwrap_or(rest.len());
    iter::from_fn(move || {
        rest = rest.trim_ascii_start();
        while rest.starts_with('#') {
            rest = rest[line_end(rest)..].trim_ascii_start();
        }
        let bytes = rest.as_bytes();
        let is_gap = |at: usize| bytes.get(at).is_none_or(u8::is_ascii_whitespace);
        let length = match *bytes.first()? {
            b';' if text[..span(text, rest).start].ends_with('\n') => {
                rest.find("\n;").map_or(rest.len(), |at| at + 2)
            }
            quote @ (b'\'' | b'"') => (2..bytes.len())
                .find(|&at| bytes[at] == b'\n' || bytes[at - 1] == quote && is_gap(at))
                .unwrap_or(bytes.len()),
            _ => (1..).find(|&at| is_gap(at))?,
        };
        let token;
        (token, rest) = rest.split_at(length);
        Some(token)
    })
    .peekable()
}

fn is_value(token: &&str) -> bool {
    !token.starts_with('_') && !starts_with(token, "data_") && !starts_with(token, "loop_")
}

/// A value without its quotes; empty for `.` and `?`, which stand for none.
fn value(token: &str) -> &str {
    let unquoted = ['\'', '"'].iter().find_map(|&q| token.strip_prefix(q)?.strip_suffix(q));
    unquoted.unwrap_or(if matches!(token, "." | "?") { &token[..0] } else { token })
}

/// The column of the first of `names` that is among `tags`.
fn column(tags: &[&str], names: &[&str]) -> Option<usize> {
    let is_named = |tag: &str, name| {
        strip_keyword(tag, CATEGORY).is_some_and(|t| t.eq_ignore_ascii_case(name))
    };
    names.iter().find_map(|name| tags.iter().position(|tag| is_named(tag, name)))
}

pub(super) fn split(text: &str) -> Parsed<Vec<Part>> {
    let blocks = tokens(text).filter(|token| starts_with(token, "data_"));
    let starts = iter::once(0).chain(blocks.map(|token| span(text, token).start).skip(1));
    let mut parts = Vec::new();
    for block in Part::starting_at(starts, text)? {
        parts.extend(models(text, &text[block.body])?);
        check_records(parts.len())?;
    }
    let is_other =
        |tag: &&str| starts_with(tag, "_atom_site_fract") || starts_with(tag, "_chem_comp_atom.");
    match parts.is_empty().then(|| tokens(text).find(is_other)).flatten() {
        Some(tag) => Err(Fault::at(
            tag,
            "this is a small molecule's CIF, with no `_atom_site.Cartn_x`; convert it to .xyz or .sdf",
        )),
        None => Ok(parts),
    }
}

/// The runs of rows with one model number in a `block` of `text`.
fn models(text: &str, block: &str) -> Parsed<Vec<Part>> {
    let mut tokens = tokens(block);
    let is_tag = |token: &&str| starts_with(token, CATEGORY);
    while tokens
        .next()
        .is_some_and(|t| !starts_with(t, "loop_") || !tokens.peek().is_some_and(is_tag))
    {}
    let tags: Vec<_> = iter::from_fn(|| tokens.next_if(is_tag)).collect();
    let Some(&(mut last)) = tags.last() else { return Ok(Vec::new()) };
    let model_column = column(&tags, &["pdbx_PDB_model_num"]);
    let (mut starts, mut model, mut row, mut atoms) = (Vec::new(), None, Vec::new(), 0);
    while tokens.peek().is_some_and(is_value) {
        row.clear();
        row.extend(iter::from_fn(|| tokens.next_if(is_value)).take(tags.len()));
        // With a value missing or to spare, every later row would be read askew.
        let start = span(text, row[0]).start;
        if !text[span(text, last).end..start].contains('\n') {
            let message = format!(
                "this row or the one above does not have {} values; correct it",
                tags.len()
            );
            return Err(Fault::at(last, message));
        }
        last = row[row.len() - 1];
        if row.len() < tags.len() {
            return Err(Fault::cut_short("the end of the row", last));
        }
        let number = model_column.map(|column| row[column]);
        if model.replace(number) != Some(number) {
            starts.push(start);
            check_records(starts.len())?;
            atoms = 0;
        }
        atoms += 1;
        check_points(atoms).map_err(|fault| fault.on(last))?;
    }
    let (block, end) = (span(text, block), span(text, last).end);
    let head = block.start..starts.first().copied().unwrap_or(end);
    let part = |model: Part| Part { head: head.clone(), tail: end..block.end, ..model };
    Ok(Part::starting_at(starts.into_iter(), &text[..end])?.into_iter().map(part).collect())
}

/// Reads the rows in `body`; `head` ends with their tags.
pub(super) fn parse<'a>(head: &'a str, body: &'a str, tail: &str) -> Parsed<Record<'a>> {
    let mut tags = Vec::new();
    for token in tokens(head) {
        if starts_with(token, CATEGORY) { tags.push(token) } else { tags.clear() }
    }
    let axis = |name: &str| {
        let place = tags.first().unwrap_or(&head);
        column(&tags, &[name])
            .ok_or_else(|| Fault::at(place, format!("found no column {CATEGORY}{name}; add it")))
    };
    let axes = [axis("Cartn_x")?, axis("Cartn_y")?, axis("Cartn_z")?];
    // The authors' names and numbers are those of the PDB file and of the literature.
    let wanted: [&[&str]; 9] = [
        &["group_PDB"],
        &["type_symbol"],
        &["auth_atom_id", "label_atom_id"],
        &["label_alt_id"],
        &["auth_comp_id", "label_comp_id"],
        &["auth_asym_id", "label_asym_id"],
        &["auth_seq_id", "label_seq_id"],
        &["pdbx_PDB_ins_code"],
        &["occupancy"],
    ];
    let columns = wanted.map(|names| column(&tags, names));

    let title = tokens(head).find_map(|token| strip_keyword(token, "data_"));
    let mut record = Record::molecule(title.unwrap_or(""));
    let mut row = Vec::new();
    for token in tokens(body) {
        row.push(token);
        if row.len() < tags.len() {
            continue;
        }
        let [group, symbol, name, alternate, residue, chain, number, insertion, occupancy] =
            columns.map(|column| column.map_or("", |column| value(row[column])));
        let (occupancy, hetero) = (float(occupancy), group.eq_ignore_ascii_case("HETATM"));
        let site = Site { chain, residue, number, insertion, alternate, occupancy, hetero };
        let element = Element::from_name(symbol)
            .or_else(|| site.element_of(name).filter(|_| symbol.is_empty()));
        record.push_atom(Atom::new(name, element).at(site), axes.map(|column| row[column]))?;
        row.clear();
    }
    // The format has no mark for its end, but the archive puts a `#` after every category.
    if tail.trim().is_empty() && head.lines().any(|line| line.trim_end() == "#") {
        let message = "the file stops without its closing `#`; check that it is not cut short";
        record.doubt(&body[body.trim_end().len()..], message);
    }
    Ok(record)
}

/// A file without the categories that describe its old frame of coordinates.
pub(crate) fn without_frame(text: &str) -> Text {
    let stale = "_cell. _symmetry. _space_group _atom_sites. _atom_site_anisotrop. \
                 _database_PDB_matrix. _struct_ncs_oper. _pdbx_struct_assembly _pdbx_struct_oper_list.";
    let mut out = Text::default();
    let (mut tokens, mut done) = (tokens(text), 0);
    while let Some(first) = tokens.next() {
        let is_loop = starts_with(first, "loop_");
        let tag = if is_loop { tokens.peek().copied().unwrap_or(first) } else { first };
        if stale.split(' ').any(|category| starts_with(tag, category)) {
            let tags = iter::from_fn(|| tokens.next_if(|token| is_loop && token.starts_with('_')));
            let last_tag = tags.last().unwrap_or(first);
            let last = iter::from_fn(|| tokens.next_if(is_value)).last().unwrap_or(last_tag);
            write!(out, "{}", text[done..span(text, first).start].trim_end());
            done = span(text, last).end;
        }
    }
    write!(out, "{}", &text[done..]);
    out
}

pub(crate) fn write(record: &Record) -> Text {
    let mut out = Text::default();
    writeln!(out, "data_moved\nloop_");
    let tags = "group_PDB id type_symbol label_atom_id label_alt_id label_comp_id label_asym_id \
                label_seq_id pdbx_PDB_ins_code auth_asym_id auth_seq_id Cartn_x Cartn_y Cartn_z \
                occupancy B_iso_or_equiv pdbx_PDB_model_num";
    tags.split(' ').for_each(|tag| writeln!(out, "{CATEGORY}{tag}"));
    for (i, [x, y, z]) in record.positions().enumerate() {
        let (name, site) = record.name_and_site(i);
        let Site { chain, residue, number, insertion, alternate, .. } = *site;
        write!(out, "{} {} {}", site.group(), i + 1, record.symbol(i));
        for word in [name, alternate, residue, chain, number, insertion, chain, number] {
            match word {
                "" => write!(out, " ."),
                _ if word.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') => {
                    write!(out, " {word}")
                }
                _ => write!(out, " \"{}\"", word.replace('"', "''")),
            }
        }
        writeln!(out, " {x:.6} {y:.6} {z:.6} {} 0 1", site.occupancy.unwrap_or(1.0));
    }
    out
}
