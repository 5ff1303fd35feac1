//! STL, as text or binary. It lists each triangle's corners; equal ones are made one vertex.

use std::array::from_fn;
use std::collections::HashMap;
use std::collections::hash_map::Entry;

use nalgebra::Vector3;

use crate::base::error::{Fault, Parsed};
use crate::base::limits::check_growth;
use crate::base::spelling::{Number, Text};
use crate::base::text::{Words, position, span, strip_keyword};
use crate::model::mesh::normal;
use crate::model::part::Part;
use crate::model::record::Record;

const HEADER_BYTES: usize = 84;
const TRIANGLE_BYTES: usize = 50;

/// The size that a binary file's count of triangles calls for.
fn declared_size(bytes: &[u8]) -> usize {
    let count = bytes.get(..HEADER_BYTES).and_then(<[u8]>::last_chunk).copied();
    let count = count.map_or(0, u32::from_le_bytes) as usize;
    count.saturating_mul(TRIANGLE_BYTES).saturating_add(HEADER_BYTES)
}

/// A binary file may start with `solid` too, so its size tells; or, for a damaged one that is
/// `named` STL, two zero bytes in a row, which no text has, even as UTF-16.
pub(super) fn is_binary(bytes: &[u8], named: bool) -> bool {
    bytes.len() > HEADER_BYTES && declared_size(bytes) == bytes.len()
        || named && bytes.windows(2).take(1024).any(|pair| pair == [0, 0])
}

struct Welder<'a> {
    record: Record<'a>,
    indices: HashMap<[u64; 3], usize>,
}

impl<'a> Welder<'a> {
    fn new(title: &'a str) -> Self {
        Self { record: Record::spatial(title), indices: HashMap::new() }
    }

    fn vertex(&mut self, position: [f64; 3]) -> Parsed<usize> {
        // Adding zero makes −0 and 0 the same.
        match self.indices.entry(position.map(|value| (value + 0.0).to_bits())) {
            Entry::Occupied(known) => Ok(*known.get()),
            Entry::Vacant(new) => {
                self.record.push(position)?;
                check_growth(self.record.len(), 96)?;
                Ok(*new.insert(self.record.len() - 1))
            }
        }
    }
}

pub(super) fn parse_binary(bytes: &[u8]) -> Parsed<Record<'_>> {
    let size = declared_size(bytes);
    if bytes.len().checked_sub(size).is_none_or(|padding| padding >= TRIANGLE_BYTES) {
        return Err(Fault::wrong_size(size, bytes.len()));
    }
    let mut welder = Welder::new("");
    for triangle in bytes[HEADER_BYTES..size].chunks(TRIANGLE_BYTES) {
        // The first three numbers are the normal.
        let numbers = triangle.as_chunks().0;
        let corner = |c: usize| from_fn(|k| f32::from_le_bytes(numbers[3 * c + k]).into());
        let face = [1, 2, 3].map(|c| welder.vertex(corner(c)));
        welder.record.faces.push(face.into_iter())?;
    }
    Ok(welder.record)
}

fn solid_name(line: &str) -> Option<&str> {
    strip_keyword(line.trim_start(), "solid")
}

/// Each solid is a record.
pub(super) fn split(text: &str) -> Parsed<Vec<Part>> {
    let openings = text.lines().filter(|line| solid_name(line).is_some());
    Part::starting_at(openings.map(|line| span(text, line).start), text)
}

pub(super) fn parse_text(solid: &str) -> Parsed<Record<'_>> {
    let mut lines = solid.lines();
    let mut welder = Welder::new(lines.next().and_then(solid_name).unwrap_or(""));
    let mut face = Vec::new();
    for line in lines {
        let mut words = Words::of(line);
        match words.word().to_ascii_lowercase().as_str() {
            "vertex" => face.push(welder.vertex(position(words.take())?).map_err(|f| f.on(line))?),
            "endloop" if face.len() >= 3 => welder.record.faces.push(face.drain(..).map(Ok))?,
            "endsolid" if face.is_empty() => return Ok(welder.record),
            "facet" | "outer" | "endfacet" if face.is_empty() => {}
            "" | "color" => {}
            word if word.starts_with('#') => {}
            _ => return Err(Fault::expected("a facet of three vertices", line)),
        }
    }
    Err(Fault::cut_short("`endsolid`", solid))
}

pub(crate) fn write(record: &Record) -> Parsed<Text> {
    if record.faces.is_empty() {
        return Err(Fault::usage(".stl holds only faces, and this shape has none; use .ply"));
    }
    let mut out = Text::default();
    let spell = |vector: Vector3<f64>| <[f64; 3]>::from(vector).map(Number);
    writeln!(out, "solid {}", record.title);
    for triangle in record.triangles() {
        let triangle = triangle.map(|i| record.vector(i));
        let normal = normal(triangle);
        let [x, y, z] = spell(normal / normal.norm().max(f64::MIN_POSITIVE));
        writeln!(out, "facet normal {x} {y} {z}\nouter loop");
        for [x, y, z] in triangle.map(spell) {
            writeln!(out, "vertex {x} {y} {z}");
        }
        writeln!(out, "endloop\nendfacet");
    }
    writeln!(out, "endsolid {}", record.title);
    Ok(out)
}
