//! PDB files and AutoDock's PDBQT: atoms in fixed columns, in one or more models.

mod atoms;
mod lines;
mod write;

use self::lines::{is, is_atom};
pub(crate) use self::write::{COORDINATE, join, without_frame, write};
use crate::base::error::{Fault, Parsed};
use crate::base::limits::{check_listed, check_memory, check_records};
use crate::base::text::{after, columns, float, lines_with, span, starts_with};
use crate::model::format::Format;
use crate::model::part::Part;
use crate::model::record::Record;

/// Whether the first atom has a partial charge where a PDB file has a segment's name.
pub(super) fn is_pdbqt(text: &str) -> bool {
    text.lines().find(|line| is_atom(line)).is_some_and(|line| {
        let (charge, kind) = (columns(line, 66..76).trim(), columns(line, 77..78));
        columns(line, 72..73) == "."
            && float(charge).is_some()
            && kind.starts_with(char::is_uppercase)
    })
}

/// Whether a line shows its file to be a PDB file.
pub(super) fn is_telltale(line: &str) -> bool {
    is_atom(line) && columns(line, 34..35) == "."
        || is(line, &["COMPND", "EXPDTA", "SEQRES"])
        || line.starts_with("REMARK ")
}

/// A record is a model, or the atoms of an entry without models. `END` closes an entry.
pub(super) fn split(text: &str) -> Parsed<Vec<Part>> {
    let ends = text.lines().filter(|line| is(line, &["END"])).map(|line| after(text, line));
    let mut parts = Vec::new();
    let mut start = 0;
    for end in ends.chain([text.len()]) {
        let entry = &text[start..end];
        let mut bodies = Vec::new();
        let (mut opening, mut has_atoms) = (None, false);
        for line in entry.lines() {
            let at = span(text, line).start;
            if is_atom(line) {
                opening.get_or_insert(at);
                has_atoms = true;
            } else if is(line, &["MODEL", "ENDMDL"]) {
                let opens = is(line, &["MODEL"]);
                let close = if opens { at } else { after(text, line) };
                bodies.extend(opening.filter(|_| has_atoms).map(|opening| opening..close));
                (opening, has_atoms) = (opens.then_some(at), false);
                check_records(parts.len() + bodies.len())?;
            }
        }
        bodies.extend(opening.filter(|_| has_atoms).map(|opening| opening..end));
        if let Some((first, last)) = bodies.first().zip(bodies.last()) {
            let (head, tail) = (start..first.start, last.end..end);
            let part = |body| Part { head: head.clone(), body, tail: tail.clone() };
            parts.extend(bodies.into_iter().map(part));
            check_records(parts.len())?;
        }
        start = end;
    }
    Ok(parts)
}

pub(super) fn parse([head, body, tail]: [&str; 3], format: Format) -> Parsed<Record<'_>> {
    let header = head.lines().next().filter(|line| is(line, &["HEADER"]));
    let mut record = Record::molecule(header.map_or_else(
        || title(body).or_else(|| title(head)).unwrap_or(""),
        |line| columns(line, 62..66),
    ));
    let listed = body.lines().map(str::trim_start).filter(|line| is_atom(line));
    check_listed(listed.clone())?;
    check_memory(body.len() / 2)?;
    let lines: Vec<_> = listed.collect();
    let long_chains = atoms::long_chains(lines.iter().copied());
    for &line in &lines {
        let spelling = [30, 38, 46].map(|start| columns(line, start..start + 8));
        if !spelling.into_iter().all(is_coordinate) {
            let message = "expected x, y and z in columns 31 to 54; restore the line's spacing, or \
                           save the file again if it is cut short";
            return Err(Fault::at(line, message));
        }
        let atom = if format == Format::Pdbqt { atoms::docked(line) } else { atoms::plain(line) };
        record
            .push_atom(atom.at(atoms::site(line, &long_chains, is(line, &["HETATM"]))), spelling)?;
    }
    atoms::fill_elements(&mut record, &lines);
    let conects =
        |text| lines_with(text, "CONECT").map(str::trim_start).filter(|line| is(line, &["CONECT"]));
    // Bonds may follow each model, or all of them.
    let bonded = if conects(body).next().is_some() { body } else { tail };
    atoms::connect(&mut record, &lines, conects(bonded))?;
    if let Some((times, again)) = atoms::repeats(&lines) {
        let message = format!(
            "the same atoms are listed {times} times, and were all taken as one shape; if they are \
             frames, put a line `END` after each"
        );
        record.doubt(again, message);
    }
    // Many programs write no `END`, but those that write these lines do.
    let is_formal = || {
        header.is_some() || is(body, &["MODEL"]) || head.lines().any(|line| is(line, &["SEQRES"]))
    };
    if tail.trim().is_empty() && stops_among_atoms(body)? && is_formal() {
        let end = &body[body.trim_end().len()..];
        record.doubt(end, "the file stops without `END`; check that it is not cut short");
    }
    Ok(record)
}

/// The name that programs for small molecules write above the atoms.
fn title(text: &str) -> Option<&str> {
    let mut above = text.lines().take_while(|line| !is_atom(line));
    let name = above
        .find_map(|line| line.strip_prefix("COMPND    ").or(line.strip_prefix("REMARK  Name =")));
    name.filter(|name| !name.contains("MOL_ID") && name.trim() != "UNNAMED")
}

/// Whether a field holds one decimal number that ends in its last column. In a line that has
/// slipped sideways it may still hold a number, but without its sign or its first digit.
fn is_coordinate(field: &str) -> bool {
    field.len() == COORDINATE.0 && field.contains(['.', ',']) && !field.trim_start().contains(' ')
}

/// Whether nothing follows the last atom. That is an error if its line is cut short.
fn stops_among_atoms(body: &str) -> Parsed<bool> {
    let mut lines = body.lines().rev().map(str::trim).filter(|line| !line.is_empty());
    let Some(last) = lines.next() else { return Ok(false) };
    let is_stub = ["ATOM", "HETATM"].iter().any(|keyword| starts_with(keyword, last));
    if !is_stub && !is(last, &["ATOM", "HETATM", "ANISOU"]) {
        return Ok(false);
    }
    let shortest = lines.filter(|line| is_atom(line)).map(str::len).min();
    if !body.ends_with('\n') && shortest.is_some_and(|usual| last.len() < usual) {
        return Err(Fault::cut_short("the end of the line", body));
    }
    Ok(true)
}
