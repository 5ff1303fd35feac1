//! XYZ and extended XYZ: frames of a count, a comment and one line for each atom.

use std::iter;

use crate::base::error::{Fault, Parsed, quoted};
use crate::base::limits::check_points;
use crate::base::spelling::{Number, Text};
use crate::base::text::{
    Words, after, check_count, content_lines, count, float, is_one_of, span, strip_keyword,
};
use crate::model::atom::{Atom, Role};
use crate::model::element;
use crate::model::part::Part;
use crate::model::record::Record;

fn is_count(line: &str) -> bool {
    let digits = line.split('#').next().unwrap_or(line).trim();
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn is_xyz(text: &str) -> bool {
    let Some(first) = content_lines(text).next().filter(|line| is_count(line)) else {
        return false;
    };
    let mut lines = text[after(text, first)..].lines();
    let extended = lines.next().is_some_and(|comment| properties(comment).is_some());
    let [name, x, y, z] = Words::of(lines.next().unwrap_or("")).take();
    extended
        || element::from_name(name).is_some() && [x, y, z].into_iter().all(|w| float(w).is_some())
}

/// A frame runs to the next line that is a bare count, so one false count spoils only its frame.
pub(super) fn split(text: &str) -> Parsed<Vec<Part>> {
    let mut lines = text.lines();
    let counts = iter::from_fn(|| {
        let count = lines.find(|line| is_count(line))?;
        let _comment = lines.next();
        Some(span(text, count).start)
    });
    let frames = Part::starting_at(counts, text)?;
    // A title may stand above the first count, but atoms may not.
    let mut above = content_lines(&text[..frames.first().map_or(text.len(), |f| f.body.start)]);
    let is_atom = |line: &&str| Words::of(line).take::<4>()[1..].iter().all(|w| float(w).is_some());
    if let Some(line) =
        above.clone().next().filter(|_| frames.is_empty() || above.any(|l| is_atom(&l)))
    {
        return Err(Fault::expected("the number of atoms", line));
    }
    Ok(frames)
}

pub(super) fn parse(frame: &str) -> Parsed<Record<'_>> {
    let first = content_lines(frame).next().unwrap_or(frame);
    let declared = count(first, "the number of atoms")?;
    check_points(declared).map_err(|fault| fault.on(first))?;
    let comment = frame.lines().nth(1).ok_or_else(|| Fault::cut_short("the atoms", frame))?;
    let (mut record, (species, position)) = match properties(comment) {
        Some(properties) => (Record::molecule(""), layout(properties)?),
        None if comment.contains("Lattice=") => (Record::molecule(""), (Some(0), 1)),
        None => (Record::molecule(comment), (Some(0), 1)),
    };
    let mut words = Vec::new();
    for line in content_lines(&frame[after(frame, comment)..]) {
        if record.len() == declared && is_cell(line) {
            continue;
        }
        words.clear();
        words.extend(line.split_whitespace());
        let name = species.map_or(Some(&"X"), |column| words.get(column));
        let spelling = words.get(position..).and_then(<[_]>::first_chunk);
        let Some((name, &spelling)) = name.zip(spelling) else {
            return Err(Fault::expected("an element and its x, y and z", line));
        };
        if name.contains('.') && float(name).is_some() {
            return Err(Fault::expected("an element", name));
        }
        record.push_atom(atom(name), spelling)?;
    }
    check_count(first, record.len(), "atoms")?;
    let is_unknown = |atom: &&Atom| atom.element.is_none() && atom.role == Role::Real;
    if are_types(&record.atoms, comment) {
        record.atoms.iter_mut().for_each(|atom| atom.element = None);
        let message = "took the numbers as a simulation's atom types, not as elements; if they are \
                       elements, write their symbols";
        record.notes.push(Fault::at(record.atoms[0].name, message));
    } else if let Some(name) = record.atoms.iter().find(is_unknown).map(|atom| atom.name) {
        record.doubt(name, format!("{} is not an element; took it as a heavy atom", quoted(name)));
    }
    Ok(record)
}

fn atom(name: &str) -> Atom<'_> {
    match gw_chem::Atom::from_label(name, [0.0; 3]).filter(|atom| atom.isotope.is_some()) {
        Some(atom) => Atom { isotope: atom.isotope, ..Atom::new(name, Some(atom.element)) },
        None => Atom::new(name, element::from_name(name)).spelled(name),
    }
}

/// Whether a line after the atoms describes a periodic cell.
fn is_cell(line: &str) -> bool {
    let words @ [first, ..] = Words::of(line).take::<4>();
    let stem = first.trim_end_matches(|c: char| c.is_ascii_digit() || c == ':');
    is_one_of(stem, &["VEC", "Vector", "Tv", "Offset", "Origin", "Lattice", "Cell", "Unit", "PBC"])
        || words[3].is_empty() && words[..3].iter().all(|word| float(word).is_some())
}

/// Whether the atoms are named by LAMMPS's types, which count from 1, and not by atomic numbers. Few
/// molecules have both hydrogen and helium.
fn are_types(atoms: &[Atom], comment: &str) -> bool {
    let has = |number| atoms.iter().any(|atom| atom.name == number);
    !atoms.is_empty()
        && atoms.iter().all(|atom| atom.name.parse::<u16>().is_ok())
        && (comment.contains("Timestep") || has("1") && has("2"))
}

/// The value of `Properties=` in an extended XYZ comment.
fn properties(comment: &str) -> Option<&str> {
    let value = comment.split_whitespace().find_map(|word| strip_keyword(word, "Properties="))?;
    Some(value.trim_matches(['"', '\'']))
}

/// The columns of the element and of x, from triples such as `species:S:1:pos:R:3`.
fn layout(properties: &str) -> Parsed<(Option<usize>, usize)> {
    let fields: Vec<_> = properties.split(':').collect();
    let (mut species, mut position, mut column) = (None, None, 0_usize);
    for &[name, _, width] in fields.as_chunks().0 {
        match name.to_ascii_lowercase().as_str() {
            "species" | "element" => species = Some(column),
            "z" => species = species.or(Some(column)),
            "pos" | "positions" => position = Some(column),
            _ => {}
        }
        column = column.saturating_add(count(width, "a number of columns in Properties")?);
    }
    Ok((species, position.ok_or_else(|| Fault::expected("pos:R:3 in Properties", properties))?))
}

/// Whether an atom of no known element can be written under its own name.
fn is_name(name: &str) -> bool {
    let is_word = name.starts_with(char::is_alphabetic) && name.chars().all(char::is_alphanumeric);
    name == "*" || is_word && element::from_name(name).is_none()
}

pub(crate) fn write(record: &Record) -> Text {
    let mut out = Text::default();
    writeln!(out, "{}\n{}", record.len(), record.title);
    for (i, position) in record.positions().enumerate() {
        let [x, y, z] = position.map(Number);
        let unknown = record.atoms.get(i).filter(|atom| atom.element.is_none());
        let name = unknown.map(|atom| atom.name).filter(|name| is_name(name));
        writeln!(out, "{} {x} {y} {z}", name.unwrap_or(record.symbol(i)));
    }
    out
}
