//! SDF and MOL files, with V2000 or V3000 connection tables.

mod write;

use std::collections::HashMap;
use std::str::Lines;

use gw_chem::{Bond, Element};
use memchr::memmem;

pub(crate) use self::write::{COORDINATE, close, write};
use crate::base::error::{Fault, Parsed, WarningKind};
use crate::base::limits::{check_points, check_records};
use crate::base::text::{
    Words, after, check_count, columns, count, float, is_one_of, lines_with, span, starts_with,
    strip_keyword,
};
use crate::model::atom::{self, Atom};
use crate::model::part::Part;
use crate::model::record::Record;

const DELIMITER: &str = "$$$$";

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
    let delimiters =
        lines_with(text, DELIMITER).filter(|line| line.trim_start().starts_with(DELIMITER));
    let mut start = 0;
    let mut parts = Vec::new();
    for end in delimiters.map(|line| after(text, line)).chain([text.len()]) {
        let is_blank =
            |line: &str| is_one_of(line.trim(), &["", DELIMITER]) || line.starts_with('#');
        if !text[start..end].lines().all(is_blank) {
            parts.push(Part::from(start..end));
            check_records(parts.len())?;
        }
        start = end;
    }
    Ok(parts)
}

pub(super) fn last_cut(bytes: &[u8]) -> Option<usize> {
    let after = |at: usize| Some(at + 2 + memchr::memchr(b'\n', &bytes[at + 1..])?);
    let mut ends = memmem::rfind_iter(bytes, b"\n$$$$").filter_map(after);
    ends.find(|&end| bytes[end..].iter().any(u8::is_ascii_alphanumeric))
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
    let end = lines_with(rest, "END")
        .find(|line| is_end(line))
        .or_else(|| rest.lines().find(|line| is_end(line)));
    let table =
        &rest[..span(rest, end.ok_or_else(|| Fault::cut_short("`M  END`", molfile))?).start];
    // A data item may hold a molfile, whose counts line is then at most its fourth.
    let is_data = |line| {
        rest[..span(rest, line).start].lines().rev().take(4).any(|above| above.starts_with('>'))
    };
    let stamped = lines_with(rest, "2000").chain(lines_with(rest, "3000"));
    if let Some(second) = stamped.filter(|line| version(line).is_some()).find(|line| !is_data(line))
    {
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
    Atom::new(symbol, Element::from_symbol(symbol)).spelled(symbol)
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
    let mut next = |thing, k, all| {
        lines.next().ok_or_else(|| Fault::cut_short(&format!("{thing} {k} of {all}"), table))
    };
    record.reserve_atoms(atoms.min(999));
    for k in 1..=atoms {
        let line = next("atom", k, atoms)?;
        let (spelling, symbol) = atom_fields(line);
        if symbol.is_empty() || float(symbol).is_some() {
            return Err(Fault::expected(&format!("atom {k} of the {atoms} counted"), line));
        }
        let mut atom = atom(symbol);
        let [shift, code] = Words::of(&line[span(line, symbol).end..]).take().map(str::parse::<i8>);
        if let (Ok(shift @ (..=-1 | 1..)), Some(element), None) =
            (shift, atom.element, atom.isotope)
        {
            atom.isotope = (element.mass().round() as u16).checked_add_signed(shift.into());
        }
        atom.charge = code.ok().filter(|code| (1..=7).contains(code)).map_or(0, |code| 4 - code);
        record.push_atom(atom, spelling)?;
    }
    for k in 1..=bonds {
        let line = next("bond", k, bonds)?;
        let [first, second, order] = integers(line);
        let index = |word: &str| word.trim().parse().ok().filter(|n| (1..=atoms).contains(n));
        let (first, second) = index(first).zip(index(second)).ok_or_else(|| {
            Fault::expected(&format!("bond {k} of {bonds}, between two of the {atoms} atoms"), line)
        })?;
        record.bonds.push(Bond::new([first - 1, second - 1], atom::order(order)));
    }
    // Atom lists (`  1 F    2`) and properties may follow, but no more atoms or bonds.
    if let Some(line) =
        lines.clone().next().filter(|line| integers(line).iter().all(|word| float(word).is_some()))
    {
        return Err(Fault::expected(&format!("only {atoms} atoms and {bonds} bonds"), line));
    }
    read_properties(lines, &mut record.atoms)
}

/// `M  CHG` and `M  ISO`, which overrule all that the atom block says on their subject.
fn read_properties<'a>(lines: impl Iterator<Item = &'a str>, atoms: &mut [Atom]) -> Parsed<()> {
    let mut seen = [false; 2];
    for line in lines {
        let mut words = line.split_whitespace();
        let is_charge = match (words.next(), words.next(), words.next()) {
            (Some("M"), Some(kind @ ("CHG" | "ISO")), Some(_)) => kind == "CHG",
            _ => continue,
        };
        if !std::mem::replace(&mut seen[usize::from(is_charge)], true) {
            for atom in &mut *atoms {
                if is_charge { atom.charge = 0 } else { *atom = atom.clone().spelled(atom.name) }
            }
        }
        while let Some(number) = words.next() {
            let bad = || Fault::expected("pairs of an atom's number and a value", line);
            let index = number.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
            let (atom, value) =
                index.and_then(|index| atoms.get_mut(index)).zip(words.next()).ok_or_else(bad)?;
            match is_charge {
                true => atom.charge = value.parse().map_err(|_| bad())?,
                false => {
                    atom.isotope = Some(value.parse().map_err(|_| bad())?).filter(|&mass| mass > 0)
                }
            }
        }
    }
    Ok(())
}

/// The data items that follow the molecule, each by its name.
pub(crate) fn properties(molfile: &str) -> Vec<(&str, &str)> {
    let data =
        molfile.lines().find(|line| is_end(line)).map_or("", |end| &molfile[after(molfile, end)..]);
    let item = |header| {
        let name = str::split_once(header, '<')?.1.split_once('>')?.0;
        let rest = &data[after(data, header)..];
        let last = rest.lines().take_while(|line| !is_one_of(line.trim(), &["", DELIMITER])).last();
        Some((name, &rest[..last.map_or(0, |last| span(rest, last).end)]))
    };
    data.lines().filter(|line| line.starts_with('>')).filter_map(item).collect()
}

/// An atom's coordinates, each with the spaces before it, and its symbol.
fn atom_fields(line: &str) -> ([&str; 3], &str) {
    let [x, y, z, symbol] = Words::of(line).take();
    let is_plain = |word: &str| {
        word.bytes().skip(1).all(|byte| byte != b'-')
            && (1..10).contains(&word.len())
            && word.ends_with(|c: char| c.is_ascii_digit())
    };
    let touch = [x, y, z].into_iter().any(|word| !is_plain(word) && float(word).is_none());
    if touch && line.get(25..26) == Some(".") {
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
            ("ATOM", &[symbol, x, y, z, ref more @ ..]) => {
                let value = |key| more.iter().find_map(|word| strip_keyword(word, key));
                let mut atom = atom(symbol);
                atom.charge = value("CHG=").and_then(|charge| charge.parse().ok()).unwrap_or(0);
                atom.isotope = value("MASS=")
                    .and_then(float)
                    .map(|mass| mass.round() as u16)
                    .filter(|&mass| mass > 0)
                    .or(atom.isotope);
                indices.insert(first, record.len());
                record.push_atom(atom, [x, y, z])?;
            }
            ("BOND", &[order, a, b, ..]) => record.bonds.push(atom::bond([a, b], &indices, order)?),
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
