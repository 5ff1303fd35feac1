//! Geomview OFF: counts, then a line for each vertex and each face.

use crate::base::error::{Fault, Parsed};
use crate::base::limits::check_points;
use crate::base::spelling::{Number, Text};
use crate::base::text::{Words, content_lines, count, number, position, strip_keyword};
use crate::model::mesh::corner;
use crate::model::record::Record;

/// What follows `OFF` and its prefixes for texture, colour and normals: nothing, or the counts.
pub(super) fn strip_magic(line: &str) -> Option<&str> {
    let rest = ["ST", "C", "N"]
        .iter()
        .fold(line, |rest, prefix| strip_keyword(rest, prefix).unwrap_or(rest));
    let rest = strip_keyword(rest, "OFF")?.trim();
    rest.chars().all(|c| c.is_ascii_digit() || c.is_whitespace()).then_some(rest)
}

pub(super) fn parse(text: &str) -> Parsed<Record<'_>> {
    let mut lines = content_lines(text);
    let mut next = |what: &str| lines.next().ok_or_else(|| Fault::cut_short(what, text));
    let first = next("the counts")?;
    let counts = match strip_magic(first) {
        Some("") => next("the counts")?,
        rest => rest.unwrap_or(first),
    };
    let [vertices, faces] = Words::of(counts).take();
    let vertices = count(vertices, "`OFF` and the number of vertices")?;
    let faces = count(faces, "the number of faces")?;
    check_points(vertices).map_err(|fault| fault.on(counts))?;

    let mut record = Record::spatial("");
    for _ in 0..vertices {
        record.push(position(Words::of(next("the last vertex")?).take())?)?;
    }
    for _ in 0..faces {
        let line = next("the last face")?;
        let mut words = Words::of(line);
        let corners = count(words.word(), "the number of a face's vertices")?;
        let face = (0..corners).map(|_| corner(number(words.word(), "a vertex")?, vertices));
        record.faces.push(face).map_err(|fault| fault.on(line))?;
    }
    match lines.next() {
        Some(line) => {
            Err(Fault::expected(&format!("only {vertices} vertices and {faces} faces"), line))
        }
        None => Ok(record),
    }
}

pub(crate) fn write(record: &Record) -> Text {
    let mut out = Text::default();
    writeln!(out, "OFF\n{} {} 0", record.len(), record.faces.len());
    write_lists(record, &mut out);
    out
}

/// The vertices and the faces, as both OFF and PLY list them.
pub(super) fn write_lists(record: &Record, out: &mut Text) {
    for [x, y, z] in record.positions().map(|position| position.map(Number)) {
        writeln!(out, "{x} {y} {z}");
    }
    for face in record.faces.iter() {
        write!(out, "{}", face.len());
        face.iter().for_each(|vertex| write!(out, " {vertex}"));
        writeln!(out);
    }
}
