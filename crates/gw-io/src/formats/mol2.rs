//! Tripos MOL2, with SYBYL or force-field atom types.

use std::collections::HashMap;

use crate::base::error::{Fault, Parsed};
use crate::base::limits::check_listed;
use crate::base::spelling::Text;
use crate::base::text::{Words, check_count, float, is_one_of, span, strip_keyword};
use crate::model::atom::{Atom, Bond, Site};
use crate::model::element::Element;
use crate::model::record::{Part, Record};

fn section(line: &str) -> Option<&str> {
    strip_keyword(line.trim(), "@<TRIPOS>")
}

pub(super) fn opens_record(line: &str) -> bool {
    section(line).is_some_and(|name| name.eq_ignore_ascii_case("MOLECULE"))
}

pub(super) fn split(text: &str) -> Parsed<Vec<Part>> {
    let openings = text.lines().filter(|line| opens_record(line));
    Part::starting_at(openings.map(|line| span(text, line).start), text)
}

/// The lines of a section that hold anything.
fn lines_of<'a>(text: &'a str, name: &str) -> impl Iterator<Item = &'a str> {
    let lines = text
        .lines()
        .skip_while(move |line| {
            !section(line).is_some_and(|found| found.eq_ignore_ascii_case(name))
        })
        .skip(1);
    lines
        .map(str::trim)
        .take_while(|line| section(line).is_none())
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
}

pub(super) fn parse(text: &str) -> Parsed<Record<'_>> {
    // The name may be blank.
    let is_counts = |line: &&str| line.split_whitespace().all(|word| word.parse::<usize>().is_ok());
    let opening: Vec<_> = lines_of(text, "MOLECULE").take(2).collect();
    let (title, counts) = match opening[..] {
        [title, counts] if is_counts(&counts) => (title, counts),
        [counts, ..] if is_counts(&counts) => ("", counts),
        [.., line] => return Err(Fault::expected("the numbers of atoms and bonds", line)),
        [] => return Err(Fault::cut_short("the numbers of atoms and bonds", text)),
    };
    check_listed(lines_of(text, "ATOM"))?;
    let mut record = Record::molecule(title);
    let mut indices = HashMap::new();
    for line in lines_of(text, "ATOM") {
        let [id, name, x, y, z, kind, number, group] = Words::of(line).take();
        if kind.is_empty() || float(kind).is_some() {
            return Err(Fault::expected("an atom's number, name, x, y, z and type", line));
        }
        let residue = group.trim_end_matches(|c: char| c.is_ascii_digit());
        let site = Site { residue, number, hetero: true, ..Site::default() };
        let stem = kind.split('.').next().unwrap_or(kind);
        let atom = match is_one_of(stem, &["LP", "Du"]) {
            true => Atom::new(stem, None),
            false => Atom::new(name, element(kind, stem, &site)),
        };
        indices.insert(id, record.len());
        record.push_atom(atom.at(site), [x, y, z])?;
    }
    for line in lines_of(text, "BOND") {
        let [_, a, b, order] = Words::of(line).take();
        record.bonds.push(Bond::between([a, b], &indices, order)?);
    }
    let [atoms, bonds] = Words::of(counts).take();
    check_count(atoms, record.len(), "atoms")?;
    if !bonds.is_empty() {
        check_count(bonds, record.bonds.len(), "bonds")?;
    }
    Ok(record)
}

/// A SYBYL type is a symbol with an optional suffix: `Ca`, `C.ar`. A force field's type only
/// starts with its element: `ca` and `CA` are carbons.
fn element(kind: &str, stem: &str, site: &Site) -> Option<Element> {
    let is_symbol = |element: &Element| kind != stem || element.symbol() == stem;
    Element::from_symbol(stem).filter(is_symbol).or_else(|| site.element_of(stem))
}

pub(crate) fn write(record: &Record) -> Text {
    let mut out = Text::default();
    let title = if record.title.is_empty() { "****" } else { record.title };
    writeln!(out, "@<TRIPOS>MOLECULE\n{title}\n{} {}", record.len(), record.bonds.len());
    writeln!(out, "SMALL\nNO_CHARGES\n\n@<TRIPOS>ATOM");
    for (i, [x, y, z]) in record.positions().enumerate() {
        let (name, Site { residue, number, .. }) = record.name_and_site(i);
        let [name, residue] =
            [name, residue].map(|word| word.split_whitespace().next().unwrap_or("X"));
        let (kind, number) = (record.symbol(i), number.parse().unwrap_or(1));
        writeln!(out, "{} {name} {x:.6} {y:.6} {z:.6} {kind} {number} {residue}", i + 1);
    }
    writeln!(out, "@<TRIPOS>BOND");
    for (k, bond) in record.bonds.iter().enumerate() {
        let [a, b] = bond.numbers();
        let order = ["un", "1", "2", "3", "ar"].get(usize::from(bond.order)).unwrap_or(&"un");
        writeln!(out, "{} {a} {b} {order}", k + 1);
    }
    out
}
