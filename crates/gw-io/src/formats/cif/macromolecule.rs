//! PDBx/mmCIF: the `_atom_site` loop of each data block, with a record for each model.

use std::collections::HashMap;
use std::iter;

use gw_chem::Bond;

use super::syntax::{Items, block_name, blocks, is_value, tokens, value};
use crate::base::error::{Fault, Parsed};
use crate::base::limits::{check_growth, check_points, check_records};
use crate::base::text::{float, span, starts_with, strip_keyword};
use crate::model::atom::{self, Atom, Site};
use crate::model::element;
use crate::model::part::Part;
use crate::model::record::Record;

const CATEGORY: &str = "_atom_site.";

/// The column of the first of `names` that is among `tags`.
fn column(tags: &[&str], names: &[&str]) -> Option<usize> {
    let is_named = |tag: &str, name| {
        strip_keyword(tag, CATEGORY).is_some_and(|t| t.eq_ignore_ascii_case(name))
    };
    names.iter().find_map(|name| tags.iter().position(|tag| is_named(tag, name)))
}

pub(crate) fn split(text: &str) -> Parsed<Vec<Part>> {
    let mut parts = Vec::new();
    for block in blocks(text)? {
        parts.extend(models(text, &text[block.body])?);
        check_records(parts.len())?;
    }
    Ok(parts)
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
pub(crate) fn parse<'a>(head: &'a str, body: &'a str, tail: &'a str) -> Parsed<Record<'a>> {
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
    let wanted: [&[&str]; 11] = [
        &["group_PDB"],
        &["type_symbol"],
        &["auth_atom_id", "label_atom_id"],
        &["label_alt_id"],
        &["auth_comp_id", "label_comp_id"],
        &["auth_asym_id", "label_asym_id"],
        &["auth_seq_id", "label_seq_id"],
        &["pdbx_PDB_ins_code"],
        &["occupancy"],
        &["B_iso_or_equiv"],
        &["pdbx_formal_charge"],
    ];
    let columns = wanted.map(|names| column(&tags, names));

    let mut record = Record::molecule(block_name(head));
    let mut row = Vec::new();
    for token in tokens(body) {
        row.push(token);
        if row.len() < tags.len() {
            continue;
        }
        let [
            group,
            symbol,
            name,
            alternate,
            residue,
            chain,
            number,
            insertion,
            occupancy,
            b_factor,
            charge,
        ] = columns.map(|column| column.map_or("", |column| value(row[column])));
        let (occupancy, hetero) = (float(occupancy), group.eq_ignore_ascii_case("HETATM"));
        let b_factor = float(b_factor).filter(|value| value.is_finite()).unwrap_or(0.0);
        let site =
            Site { chain, residue, number, insertion, alternate, occupancy, b_factor, hetero };
        let element = element::from_name(symbol)
            .or_else(|| element::in_residue(name, residue).0.filter(|_| symbol.is_empty()));
        let atom = Atom::new(name, element).spelled(if symbol.is_empty() { name } else { symbol });
        record.push_atom(
            Atom { charge: charge.parse().unwrap_or(0), ..atom.at(site) },
            axes.map(|column| row[column]),
        )?;
        row.clear();
    }
    connect(&mut record, [head, tail])?;
    // The format has no mark for its end, but the archive puts a `#` after every category.
    if tail.trim().is_empty() && head.lines().any(|line| line.trim_end() == "#") {
        let message = "the file stops without its closing `#`; check that it is not cut short";
        record.doubt(&body[body.trim_end().len()..], message);
    }
    Ok(record)
}

/// Adds the bonds that the file lists within each kind of residue.
fn connect<'a>(record: &mut Record<'a>, texts: [&'a str; 2]) -> Parsed<()> {
    const CATEGORY: &str = "_chem_comp_bond";
    let texts: Vec<_> = texts.into_iter().filter(|text| text.contains(CATEGORY)).collect();
    let items = Items::of(&texts, &[CATEGORY])?;
    let mut templates = HashMap::<_, Vec<_>>::new();
    for [residue, a, b, order] in
        items.rows(CATEGORY, ["comp_id", "atom_id_1", "atom_id_2", "value_order"])
    {
        templates.entry(residue).or_default().push(([a, b], atom::order(order)));
    }
    let (mut first, mut residues) = (0, 0);
    for atoms in record.atoms.chunk_by(Atom::shares_residue).filter(|_| !templates.is_empty()) {
        let indices: HashMap<_, _> =
            atoms.iter().enumerate().rev().map(|(k, atom)| (atom.name, first + k)).collect();
        let template = atoms[0].site.as_ref().and_then(|site| templates.get(site.residue));
        let bond = |&([a, b], order): &([&str; 2], _)| {
            Some(Bond::new([*indices.get(a)?, *indices.get(b)?], order))
        };
        record.bonds.extend(template.into_iter().flatten().filter_map(bond));
        (first, residues) = (first + atoms.len(), residues + 1);
        record.has_more_bonds |= residues > 1 || indices.len() < atoms.len();
        check_growth(residues, 24 * atoms.len())?;
    }
    Ok(())
}
