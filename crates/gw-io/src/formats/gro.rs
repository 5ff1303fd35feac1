//! GROMACS coordinates: frames of a title, a count, a line for each atom, and the box.

use std::iter;

use crate::base::error::{Fault, Parsed, quoted};
use crate::base::limits::check_points;
use crate::base::spelling::{Text, fixed};
use crate::base::text::{columns, count, float, is_one_of, position, span};
use crate::model::atom::{Atom, Role, Site};
use crate::model::part::Part;
use crate::model::record::Record;
use crate::model::{element, residue};

/// Coordinates are in nm, and are given in Å like those of every other molecule.
const ANGSTROMS: f64 = 10.0;

/// The words of x, y and z. They start in column 21, and their width is the distance between their
/// decimal points.
fn coordinates(line: &str) -> Option<[&str; 3]> {
    let rest = line.get(20..)?;
    let mut points = rest.match_indices('.').map(|(at, _)| at);
    let (first, second) = (points.next()?, points.next()?);
    let field = |k: usize| rest.get(k * (second - first)..(k + 1) * (second - first));
    Some([field(0)?, field(1)?, field(2)?])
        .filter(|_| first == 4 && points.next() == Some(2 * second - first))
}

fn is_count(word: &str) -> bool {
    word.trim().parse::<usize>().is_ok()
}

/// The lines from the first title on, which may have a few remarks above it.
fn from_title(text: &str) -> impl Iterator<Item = &str> {
    const REMARKS: usize = 8;
    text.lines().skip(text.lines().skip(1).take(REMARKS).position(is_count).unwrap_or(0))
}

pub(super) fn is_gro(text: &str) -> bool {
    let mut lines = from_title(text).skip(1);
    let is_atom = |line: &str| {
        coordinates(line).is_some()
            && is_count(columns(line, 0..5))
            && columns(line, 5..15).contains(char::is_alphabetic)
    };
    lines.next().is_some_and(is_count) && lines.next().is_some_and(is_atom)
}

pub(super) fn split(text: &str) -> Parsed<Vec<Part>> {
    let mut lines = from_title(text);
    let titles = iter::from_fn(|| {
        let start = span(text, lines.next()?).start;
        // After a false count the rest is one frame, whose error then says so.
        let atoms = lines.next().and_then(|line| line.trim().parse().ok()).unwrap_or(usize::MAX);
        lines.nth(atoms);
        Some(start).filter(|&start| !text[start..].trim_start().is_empty())
    });
    Part::starting_at(titles, text)
}

pub(super) fn parse(frame: &str) -> Parsed<Record<'_>> {
    let mut lines = frame.lines();
    let mut next = |what| lines.next().ok_or_else(|| Fault::cut_short(what, frame));
    let mut record = Record::molecule(next("the title")?);
    let counted = next("the number of atoms")?;
    let atoms = count(counted, "the number of atoms")?;
    check_points(atoms).map_err(|fault| fault.on(counted))?;
    let mut guess = None;
    for _ in 0..atoms {
        let line = next("the last atom")?;
        let words = coordinates(line)
            .ok_or_else(|| Fault::expected("an atom with x, y and z from column 21", line))?;
        let [number, residue, name] =
            [0, 5, 10].map(|start| columns(line, start..start + 5).trim());
        let (element, is_guess) = element::in_residue(name, residue);
        let is_known = residue::is_standard(residue) || residue::is_variant(residue);
        let mut atom = Atom::new(name, element).spelled(name);
        if is_one_of(name.trim_end_matches(['1', '2', '3', '4']), &["MW", "MCH", "MNH"])
            || is_known && name.starts_with('M')
        {
            atom = Atom { role: Role::Virtual, ..Atom::new(name, None) };
        }
        guess = guess.or((!is_known && (is_guess || element.is_none()) && atom.role == Role::Real)
            .then(|| (name, atom.label())));
        record.atoms.push(atom.at(Site { residue, number, hetero: !is_known, ..Site::default() }));
        record
            .push(position(words)?.map(|value| ANGSTROMS * value))
            .map_err(|fault| fault.on(line))?;
    }
    let is_box = |line: &&str| line.split_whitespace().all(|word| float(word).is_some());
    if let Some(line) = lines.next().filter(|line| !is_box(line)) {
        return Err(Fault::expected(&format!("the box after {atoms} atoms"), line));
    }
    if let Some((name, label)) = guess {
        let message = format!(
            "the format has no elements, so took them from the names, and {} as {label}; if that is wrong, convert the file to .pdb with elements",
            quoted(name)
        );
        record.doubt(name, message);
    }
    Ok(record)
}

pub(crate) fn write(record: &Record) -> Parsed<Text> {
    const NUMBERS: usize = 100_000;
    let mut out = Text::default();
    writeln!(
        out,
        "{}\n{:5}",
        if record.title.is_empty() { "moved" } else { record.title },
        record.len()
    );
    for (i, (name, site)) in record.names_and_sites().enumerate() {
        // The name is all that tells the element.
        let is_telling = element::in_residue(&name, site.residue).0 == Some(record.atom(i).element);
        let name = if is_telling && record.symbol(i).len() == 1 { &name } else { record.symbol(i) };
        let number = site.sequence().unwrap_or(1).rem_euclid(NUMBERS as i32);
        write!(out, "{number:5}{:5.5}{name:>5.5}{:5}", site.residue, (i + 1) % NUMBERS);
        for value in record.position(i) {
            write!(out, "{}", fixed(value / ANGSTROMS, (8, 3))?);
        }
        writeln!(out);
    }
    // The old box no longer fits, and zeros mean that there is none.
    writeln!(out, "{0:10.5}{0:10.5}{0:10.5}", 0.0);
    Ok(out)
}
