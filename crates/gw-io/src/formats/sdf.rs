//! SDF and MOL files, with V2000 or V3000 connection tables.

use std::collections::HashMap;
use std::str::Lines;

use crate::base::error::{Fault, Parsed, WarningKind};
use crate::base::limits::{check_points, check_records};
use crate::base::spelling::{Text, fixed};
use crate::base::text::{
    Words, after, check_count, columns, count, float, is_one_of, span, starts_with,
};
use crate::model::atom::{Atom, Bond};
use crate::model::element::Element;
use crate::model::record::{Part, Record};

/// The width and the decimals of a V2000 coordinate.
pub(crate) const COORDINATE: (usize, usize) = (10, 4);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Version {
    V2000,
    V3000,
}

/// The version that a counts line ends with.
pub(crate) fn version(line: &str) -> Option<Version> {
    let line = line.trim();
    let stamp = line.get(line.len().checked_sub(5)?..)?;
    let versions = [("V2000", Version::V2000), ("V3000", Version::V3000)];
    let (_, version) = versions.into_iter().find(|(name, _)| stamp.eq_ignore_ascii_case(name))?;
    line.bytes().take(5).all(|byte| byte.is_ascii_digit() || byte == b' ').then_some(version)
}

pub(super) fn split(text: &str) -> Parsed<Vec<Part>> {
    let delimiters = text.lines().filter(|line| line.trim_start().starts_with("$$$$"));
    let mut start = 0;
    let mut parts = Vec::new();
    for end in delimiters.map(|line| after(text, line)).chain([text.len()]) {
        let is_blank = |line: &str| is_one_of(line.trim(), &["", "$$$$"]) || line.starts_with('#');
        if !text[start..end].lines().all(is_blank) {
            parts.push(Part::from(start..end));
            check_records(parts.len())?;
        }
        start = end;
    }
    Ok(parts)
}

/// The counts line is the fourth, but editors drop or add blank lines above it.
pub(crate) fn counts_line(molfile: &str) -> Option<&str> {
    molfile.lines().find(|line| version(line).is_some()).or_else(|| molfile.lines().nth(3))
}

pub(super) fn parse(molfile: &str) -> Parsed<Record<'_>> {
    let counts =
        counts_line(molfile).ok_or_else(|| Fault::cut_short("the counts line", molfile))?;
    let header: Vec<_> = molfile[..span(molfile, counts).start].lines().rev().take(3).collect();
    let rest = &molfile[after(molfile, counts)..];
    let end = rest.lines().find(|line| is_end(line));
    let table =
        &rest[..span(rest, end.ok_or_else(|| Fault::cut_short("`M  END`", molfile))?).start];
    if let Some(second) = rest.lines().find(|line| version(line).is_some()) {
        return Err(Fault::at(
            second,
            "found a second molecule; put a line `$$$$` between the two",
        ));
    }

    let mut record = Record::molecule(header.get(2).unwrap_or(&""));
    match version(counts) {
        Some(Version::V3000) => read_v3000(table, &mut record)?,
        _ => read_v2000(counts, table, &mut record)?,
    }
    if record.len() > 1 && record.coordinates.iter().all(|&value| value == 0.0) {
        return Err(Fault::at(table, "every atom is at the origin; generate 3D coordinates first"));
    }
    if is_drawing(&record, header.get(1).unwrap_or(&"")) {
        let message = "this is a flat 2D drawing, which has no handedness and ignores wedge bonds; \
                       generate a 3D conformer first";
        record.warnings.push((WarningKind::FlatDrawing, Fault::new(message)));
    }
    Ok(record)
}

pub(super) fn is_end(line: &str) -> bool {
    let [m, end] = Words::of(line).take();
    m.eq_ignore_ascii_case("M") && end.eq_ignore_ascii_case("END")
}

/// Whether a molecule with z = 0 throughout is a drawing. Benzene may be flat in earnest, and then
/// the program line says 3D; a carbon with four neighbours is never flat.
fn is_drawing(record: &Record, program: &str) -> bool {
    if record.len() < 2 || record.positions().any(|[_, _, z]| z != 0.0) {
        return false;
    }
    let mut neighbours = vec![0; record.len()];
    record.bonds.iter().flat_map(|bond| bond.atoms).for_each(|atom| neighbours[atom] += 1);
    let mut atoms = record.atoms.iter().zip(neighbours);
    !program.to_ascii_uppercase().contains("3D")
        || atoms.any(|(atom, count)| count >= 4 && atom.element == Some(Element::CARBON))
}

fn atom(symbol: &str) -> Atom<'_> {
    Atom::new(symbol, Element::from_symbol(symbol))
}

/// The first three whole numbers of a line: three columns each, so that they may touch, or else
/// words, where spaces were lost or added.
fn integers(line: &str) -> [&str; 3] {
    let fields = [0, 3, 6].map(|start| columns(line, start..start + 3));
    let aligned = |field: &&str| field.len() == 3 && field.trim_start().parse::<u16>().is_ok();
    if fields[..2].iter().all(aligned) { fields } else { Words::of(line).take() }
}

fn read_v2000<'a>(counts: &str, table: &'a str, record: &mut Record<'a>) -> Parsed<()> {
    let [atoms, bonds, _] = integers(counts);
    let (atoms, bonds) =
        (count(atoms, "the number of atoms")?, count(bonds, "the number of bonds")?);
    let mut lines = table.lines().filter(|line| !line.trim().is_empty());
    let mut next = |what: String| lines.next().ok_or_else(|| Fault::cut_short(&what, table));
    for k in 1..=atoms {
        let line = next(format!("atom {k} of {atoms}"))?;
        let (spelling, symbol) = atom_fields(line);
        if symbol.is_empty() || float(symbol).is_some() {
            return Err(Fault::expected(&format!("atom {k} of the {atoms} counted"), line));
        }
        record.push_atom(atom(symbol), spelling)?;
    }
    for k in 1..=bonds {
        let line = next(format!("bond {k} of {bonds}"))?;
        let [first, second, order] = integers(line);
        let index = |word: &str| word.trim().parse().ok().filter(|n| (1..=atoms).contains(n));
        let (first, second) = index(first).zip(index(second)).ok_or_else(|| {
            Fault::expected(&format!("bond {k} of {bonds}, between two of the {atoms} atoms"), line)
        })?;
        record.bonds.push(Bond::new([first - 1, second - 1], order));
    }
    // Atom lists (`  1 F    2`) and properties may follow, but no more atoms or bonds.
    match lines.next().filter(|line| integers(line).iter().all(|word| float(word).is_some())) {
        Some(line) => Err(Fault::expected(&format!("only {atoms} atoms and {bonds} bonds"), line)),
        None => Ok(()),
    }
}

/// An atom's coordinates, each with the spaces before it, and its symbol.
fn atom_fields(line: &str) -> ([&str; 3], &str) {
    let [x, y, z, symbol] = Words::of(line).take();
    if [x, y, z].into_iter().any(|word| float(word).is_none()) && line.get(25..26) == Some(".") {
        let symbol = columns(line, 30..34).trim();
        return ([0, 10, 20].map(|start| columns(line, start..start + 10)), symbol);
    }
    let [x, y, z] = [x, y, z].map(|word| span(line, word).end);
    ([&line[..x], &line[x..y], &line[y..z]], symbol)
}

/// The words of the next `M  V30` statement, whose lines end in `-` until the last.
fn statement<'a>(lines: &mut Lines<'a>) -> Option<Vec<&'a str>> {
    let mut words = Vec::new();
    for line in lines {
        let mut rest = line.split_whitespace().skip(1);
        if !rest.next().is_some_and(|tag| starts_with(tag, "V30")) {
            continue;
        }
        words.extend(rest);
        // A number that is broken across lines keeps its dash, and so is refused.
        if !line.trim_end().ends_with('-') {
            return Some(words);
        }
        words.pop_if(|last| *last == "-");
    }
    None
}

fn read_v3000<'a>(table: &'a str, record: &mut Record<'a>) -> Parsed<()> {
    let mut lines = table.lines();
    let mut block = String::new();
    let mut declared = None;
    let mut indices = HashMap::new();
    while let Some(words) = statement(&mut lines) {
        let Some(&first) = words.first() else { continue };
        let is = |keyword| first.eq_ignore_ascii_case(keyword);
        match (block.as_str(), &words[1..]) {
            (_, [name, ..]) if is("BEGIN") => block = name.to_ascii_uppercase(),
            (_, [name, ..]) if is("END") && name.eq_ignore_ascii_case("CTAB") => break,
            _ if is("END") => block.clear(),
            (_, &[atoms, bonds, ..]) if is("COUNTS") => {
                check_points(count(atoms, "the number of atoms")?).map_err(|f| f.on(atoms))?;
                declared = Some([atoms, bonds]);
            }
            ("ATOM", &[symbol, x, y, z, ..]) => {
                indices.insert(first, record.len());
                record.push_atom(atom(symbol), [x, y, z])?;
            }
            ("BOND", &[order, a, b, ..]) => {
                record.bonds.push(Bond::between([a, b], &indices, order)?)
            }
            ("ATOM" | "BOND", _) => {
                return Err(Fault::at(first, "the line is incomplete; correct it"));
            }
            _ => {}
        }
    }
    let [atoms, bonds] = declared.ok_or_else(|| Fault::cut_short("`M  V30 COUNTS`", table))?;
    check_count(atoms, record.len(), "atoms")?;
    check_count(bonds, record.bonds.len(), "bonds")
}

/// Writes V3000 only when V2000's three-digit counts are too small.
pub(crate) fn write(record: &Record) -> Parsed<Text> {
    let (atoms, bonds) = (record.len(), record.bonds.len());
    let symbol = |i| Some(record.symbol(i)).filter(|&symbol| symbol != "X").unwrap_or("*");

    let mut out = Text::default();
    writeln!(out, "{}\n  gw                3D\n", record.title);
    if atoms.max(bonds) <= 999 {
        writeln!(out, "{atoms:3}{bonds:3}  0  0  0  0  0  0  0  0999 V2000");
        for (i, position) in record.positions().enumerate() {
            for value in position {
                write!(out, "{}", fixed(value, COORDINATE)?);
            }
            writeln!(out, " {:<3} 0{}", symbol(i), "  0".repeat(11));
        }
        for bond in &record.bonds {
            let [a, b] = bond.numbers();
            writeln!(out, "{a:3}{b:3}{:3}  0", bond.order);
        }
    } else {
        writeln!(out, "  0  0  0  0  0  0  0  0  0  0999 V3000\nM  V30 BEGIN CTAB");
        writeln!(out, "M  V30 COUNTS {atoms} {bonds} 0 0 0\nM  V30 BEGIN ATOM");
        for (i, [x, y, z]) in record.positions().enumerate() {
            writeln!(out, "M  V30 {} {} {x:.6} {y:.6} {z:.6} 0", i + 1, symbol(i));
        }
        writeln!(out, "M  V30 END ATOM");
        if bonds > 0 {
            writeln!(out, "M  V30 BEGIN BOND");
            for (k, bond) in record.bonds.iter().enumerate() {
                let [a, b] = bond.numbers();
                writeln!(out, "M  V30 {} {} {a} {b}", k + 1, bond.order);
            }
            writeln!(out, "M  V30 END BOND");
        }
        writeln!(out, "M  V30 END CTAB");
    }
    writeln!(out, "M  END\n$$$$");
    Ok(out)
}
