//! PDB files: atoms in fixed columns, in one or more models.

use crate::base::error::{Fault, Parsed};
use crate::base::limits::{check_listed, check_records};
use crate::base::spelling::{Text, fixed};
use crate::base::text::{after, columns, float, is_one_of, span, starts_with};
use crate::model::atom::{Atom, Site};
use crate::model::element::Element;
use crate::model::record::{Part, Record};

/// The width and the decimals of a coordinate.
pub(crate) const COORDINATE: (usize, usize) = (8, 3);

/// The letters that a line starts with.
fn keyword(line: &str) -> &str {
    let line = line.trim_start();
    &line[..line.bytes().take_while(u8::is_ascii_alphabetic).count()]
}

fn is(line: &str, keywords: &[&str]) -> bool {
    is_one_of(keyword(line), keywords)
}

fn is_atom(line: &str) -> bool {
    is(line, &["ATOM", "HETATM"])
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

pub(super) fn parse<'a>(head: &'a str, body: &'a str, tail: &str) -> Parsed<Record<'a>> {
    let header = head.lines().next().filter(|line| is(line, &["HEADER"]));
    let mut record = Record::molecule(header.map_or("", |line| columns(line, 62..66)));
    let atoms = body.lines().map(str::trim_start).filter(|line| is_atom(line));
    check_listed(atoms.clone())?;
    for line in atoms {
        let field = |range| columns(line, range).trim();
        let spelling = [30, 38, 46].map(|start| columns(line, start..start + 8));
        if !spelling.into_iter().all(is_coordinate) {
            let message = "expected x, y and z in columns 31 to 54; restore the line's spacing, or \
                           save the file again if it is cut short";
            return Err(Fault::at(line, message));
        }
        let site = Site {
            alternate: field(16..17),
            residue: field(17..21),
            chain: field(21..22),
            number: field(22..26),
            insertion: field(26..27),
            occupancy: float(field(54..60)),
            hetero: is(line, &["HETATM"]),
        };
        let element =
            Element::from_symbol(field(76..78)).or_else(|| site.element_of(field(12..16)));
        record.push_atom(Atom::new(field(12..16), element).at(site), spelling)?;
    }
    if tail.trim().is_empty() && stops_among_atoms(head, body)? && header.is_some() {
        let end = &body[body.trim_end().len()..];
        record.doubt(end, "the file stops without `END`; check that it is not cut short");
    }
    Ok(record)
}

/// Whether a field holds one decimal number that ends in its last column. In a line that has
/// slipped sideways it may still hold a number, but without its sign or its first digit.
fn is_coordinate(field: &str) -> bool {
    field.len() == COORDINATE.0 && field.contains(['.', ',']) && !field.trim_start().contains(' ')
}

/// Whether nothing follows the last atom. Many programs write no `END`, so that is an error only
/// where something else shows the file to be cut short.
fn stops_among_atoms(head: &str, body: &str) -> Parsed<bool> {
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
    // Only the archive's entries list their sequence, and they all have an `END`.
    let closing = match is(body, &["MODEL"]) {
        true => "`ENDMDL`",
        false if head.lines().any(|line| is(line, &["SEQRES"])) => "`END`",
        false => return Ok(true),
    };
    let advice = "save the file again if it is cut short, or else add that line";
    Err(Fault::cut_short(closing, body).advising(advice))
}

/// A file without the lines that describe its old frame of coordinates, or count those lines.
pub(crate) fn without_frame(text: &str) -> Text {
    let records = ["CRYST", "SCALE", "ORIGX", "MTRIX", "ANISOU", "SIGUIJ", "MASTER", "NUMMDL"];
    let symmetry = ["REMARK 290", "REMARK 350"];
    let is_stale = |line| is(line, &records) || is_one_of(columns(line, 0..10), &symmetry);
    let mut out = Text::default();
    text.lines().filter(|line| !is_stale(line)).for_each(|line| writeln!(out, "{line}"));
    out
}

pub(crate) fn write(record: &Record) -> Parsed<Text> {
    const SERIALS: usize = 100_000;
    let mut out = Text::default();
    for (i, position) in record.positions().enumerate() {
        let (name, site) = record.name_and_site(i);
        let Site { chain, residue, number, insertion, alternate, .. } = site;
        if chain.len() > 1 || number.len() > 4 || residue.len() > 4 {
            return Err(Fault::usage("a chain or residue has too long a name for .pdb; use .cif"));
        }
        let symbol = record.symbol(i).to_ascii_uppercase();
        let name =
            if symbol.len() == 1 && name.len() < 4 { format!(" {name}") } else { name.into() };
        write!(out, "{:6}{:5} {name:4.4}{alternate:1.1}", site.group(), (i + 1) % SERIALS);
        write!(out, "{:4}{chain:1}{number:>4}{insertion:1.1}   ", format!("{residue:>3}"));
        for value in position {
            write!(out, "{}", fixed(value, COORDINATE)?);
        }
        let occupancy = site.occupancy.unwrap_or(1.0).clamp(0.0, 1.0);
        writeln!(out, "{occupancy:6.2}  0.00{symbol:>12}");
    }
    for [a, b] in record.bonds.iter().map(|bond| bond.numbers()).filter(|_| record.len() < SERIALS)
    {
        writeln!(out, "CONECT{a:5}{b:5}");
    }
    writeln!(out, "END");
    Ok(out)
}
