//! Tripos MOL2, with SYBYL or force-field atom types.

use std::collections::HashMap;

use gw_chem::{Element, Order};
use memchr::memmem;

use crate::base::error::{Fault, Parsed};
use crate::base::limits::{check_growth, check_listed};
use crate::base::spelling::Text;
use crate::base::text::{
    Words, after, check_count, float, is_one_of, lines_with, span, strip_keyword,
};
use crate::model::atom::{self, Atom, Site};
use crate::model::element;
use crate::model::part::Part;
use crate::model::record::Record;

fn section(line: &str) -> Option<&str> {
    strip_keyword(line.trim(), "@<TRIPOS>")
}

pub(super) fn opens_record(line: &str) -> bool {
    section(line).is_some_and(|name| name.eq_ignore_ascii_case("MOLECULE"))
}

/// Where the comments begin that `text` ends in. Docking programs put a pose's name and score there,
/// above the pose.
fn comments_start(text: &[u8]) -> usize {
    let is_remark = |line: &&[u8]| line.trim_ascii().first().is_none_or(|&first| first == b'#');
    let remarks = text.split_inclusive(|&byte| byte == b'\n').rev().take_while(is_remark);
    text.len() - remarks.map(<[u8]>::len).sum::<usize>()
}

pub(super) fn split(text: &str) -> Parsed<Vec<Part>> {
    let openings = lines_with(text, "@<").filter(|line| opens_record(line));
    Part::starting_at(
        openings.map(|line| comments_start(&text.as_bytes()[..span(text, line).start])),
        text,
    )
}

pub(super) fn last_cut(bytes: &[u8]) -> Option<usize> {
    let mut openings = memmem::rfind_iter(bytes, b"\n@<TRIPOS>MOLECULE");
    let last = openings.next()?;
    memmem::find(&bytes[..last], b"@<TRIPOS>ATOM").map(|_| comments_start(&bytes[..=last]))
}

/// The comments above a record that read `name: value`.
pub(crate) fn properties(text: &str) -> Vec<(&str, &str)> {
    let comments = text.lines().take_while(|line| !opens_record(line));
    let pairs =
        comments.filter_map(|line| line.trim_start_matches(['#', ' ', '\t']).split_once(':'));
    pairs.map(|(name, value)| (name.trim(), value.trim())).collect()
}

/// The lines of a section that hold anything.
fn lines_of<'a>(text: &'a str, name: &str) -> impl Iterator<Item = &'a str> + Clone {
    let is_heading =
        |line: &&str| section(line).is_some_and(|found| found.eq_ignore_ascii_case(name));
    let rest =
        lines_with(text, "@<").find(is_heading).map_or("", |heading| &text[after(text, heading)..]);
    let lines = rest.lines().map(str::trim).take_while(|line| section(line).is_none());
    lines.filter(|line| !line.is_empty() && !line.starts_with('#'))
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
        let mut atom = match is_one_of(stem, &["LP", "Du"]) {
            true => Atom::new(stem, None),
            false => Atom::new(name, element(kind, stem, residue)).spelled(stem),
        };
        atom.charge = i8::from(kind == "N.4");
        indices.insert(id, record.len());
        record.push_atom(atom.at(site), [x, y, z])?;
    }
    let mut listed = 0;
    for line in lines_of(text, "BOND") {
        let [_, a, b, order] = Words::of(line).take();
        let bond = atom::bond([a, b], &indices, order)?;
        record.bonds.extend((order != "nc").then_some(bond));
        listed += 1;
        check_growth(listed, 24)?;
    }
    // An atom's number and how many attributes it has, and then a line for each.
    let mut described = None;
    for line in lines_of(text, "UNITY_ATOM_ATTR") {
        match (Words::of(line).take(), described.and_then(|i| record.atoms.get_mut(i))) {
            (["charge", value], Some(Atom { charge, .. })) => {
                *charge = value.parse().unwrap_or(*charge)
            }
            ([id, _], _) => described = indices.get(id).copied().or(described),
        }
    }
    let [atoms, bonds] = Words::of(counts).take();
    check_count(atoms, record.len(), "atoms")?;
    if !bonds.is_empty() {
        check_count(bonds, listed, "bonds")?;
    }
    Ok(record)
}

/// A SYBYL type is a symbol with an optional suffix: `Ca`, `C.ar`. A force field's type only
/// starts with its element: `ca` and `CA` are carbons.
fn element(kind: &str, stem: &str, residue: &str) -> Option<Element> {
    let is_symbol = |element: &Element| kind != stem || element.symbol() == stem;
    Element::from_symbol(stem).filter(is_symbol).or_else(|| element::in_residue(stem, residue).0)
}

/// The SYBYL type of each atom, from which readers take charges and implied hydrogens.
fn types(record: &Record) -> Vec<String> {
    let near = record.neighbours();
    let symbol = |i: usize| record.atom(i).element.symbol();
    let count = |i: usize, order| near[i].iter().filter(|bond| bond.1 == order).count();
    let is_end = |i: usize| symbol(i) == "O" && near[i].len() == 1;
    let oxygens =
        |i: usize| near[i].iter().filter(|bond| is_end(bond.0) && bond.1 == Order::Double).count();
    let is_carboxylate = |i: usize| {
        symbol(i) == "C"
            && oxygens(i) == 1
            && near[i].iter().any(|bond| is_end(bond.0) && record.atom(bond.0).charge < 0)
    };
    let kind = |i: usize| {
        let (doubles, beside) = (count(i, Order::Double), || near[i].iter().map(|bond| bond.0));
        let suffix = match symbol(i) {
            "*" => return "Du".into(),
            "C" | "N" if count(i, Order::Aromatic) > 0 => ".ar",
            "C" | "N" if count(i, Order::Triple) > 0 || doubles > 1 => ".1",
            "N" if doubles > 0 && near[i].len() == 3 => ".pl3",
            "O" if is_end(i) && beside().any(is_carboxylate) => ".co2",
            "S" if near[i].len() > 2 && oxygens(i) > 0 => {
                if oxygens(i) == 1 {
                    ".O"
                } else {
                    ".O2"
                }
            }
            "C" | "N" | "O" | "S" if doubles > 0 => ".2",
            "N" if record.atom(i).charge > 0 => ".4",
            "N" if beside().any(|j| symbol(j) == "C" && oxygens(j) > 0) => ".am",
            "N" if beside().any(|j| symbol(j) == "C" && count(j, Order::Double) > 0) => ".pl3",
            "C" | "N" | "O" | "S" | "P" => ".3",
            _ => "",
        };
        format!("{}{suffix}", symbol(i))
    };
    (0..record.len()).map(kind).collect()
}

/// The record's properties, as the comments that stand above it.
pub(crate) fn comments(record: &Record) -> Text {
    let mut out = Text::default();
    for (name, value) in &record.properties {
        writeln!(out, "########## {name}: {}", value.replace('\n', " "));
    }
    out
}

pub(crate) fn write(record: &Record) -> Text {
    let mut out = comments(record);
    let title = if record.title.is_empty() { "****" } else { record.title };
    writeln!(out, "@<TRIPOS>MOLECULE\n{title}\n{} {}", record.len(), record.bonds.len());
    writeln!(out, "SMALL\nNO_CHARGES\n\n@<TRIPOS>ATOM");
    for (i, ((name, site), kind)) in record.names_and_sites().zip(types(record)).enumerate() {
        let [name, residue] =
            [&name, site.residue].map(|word| word.split_whitespace().next().unwrap_or("X"));
        let ([x, y, z], number) = (record.position(i), site.sequence().unwrap_or(1));
        writeln!(
            out,
            "{} {name} {x:.6} {y:.6} {z:.6} {kind} {number} {residue}{}",
            i + 1,
            number.max(0)
        );
    }
    let charged = record.atoms.iter().zip(1..).filter(|(atom, _)| atom.charge != 0);
    for (k, (atom, number)) in charged.enumerate() {
        let heading = if k == 0 { "@<TRIPOS>UNITY_ATOM_ATTR\n" } else { "" };
        writeln!(out, "{heading}{number} 1\ncharge {}", atom.charge);
    }
    writeln!(out, "@<TRIPOS>BOND");
    for (k, bond) in record.bonds.iter().enumerate() {
        let order = match bond.order {
            Order::Aromatic => "ar".into(),
            order => atom::multiplicity(order).to_string(),
        };
        writeln!(out, "{} {} {} {order}", k + 1, bond.atoms[0] + 1, bond.atoms[1] + 1);
    }
    out
}
