//! Stanford PLY, as text or binary in either byte order.

use std::str::Lines;

use super::off;
use crate::base::error::{Fault, Parsed};
use crate::base::limits::{MAX_LINE_BYTES, check_points};
use crate::base::scalar::Scalar;
use crate::base::spelling::Text;
use crate::base::text::{Words, count, float, is_one_of};
use crate::model::mesh::corner;
use crate::model::record::Record;

/// A kind of item, such as `vertex` or `face`.
struct Element<'a> {
    name: &'a str,
    count: usize,
    properties: Vec<Property<'a>>,
}

struct Property<'a> {
    name: &'a str,
    /// The type of a list's length.
    length: Option<Scalar>,
    scalar: Scalar,
}

/// The values after the header.
enum Body<'a> {
    /// An item is a line. Real files have values to spare at the ends of their lines.
    Text {
        all: &'a str,
        lines: Lines<'a>,
        line: &'a str,
        words: Words<'a>,
    },
    Binary(&'a [u8]),
}

impl Body<'_> {
    /// Moves to the next item, if there is one.
    fn advance(&mut self) -> bool {
        match self {
            Self::Text { lines, line, words, .. } => {
                let next = lines.find(|line| !line.trim().is_empty());
                next.map(|next| (*line, *words) = (next, Words::of(next))).is_some()
            }
            Self::Binary(rest) => !rest.is_empty(),
        }
    }

    fn value(&mut self, scalar: Scalar) -> Parsed<f64> {
        match self {
            Self::Text { words, .. } => {
                let word = words.word();
                float(word).ok_or_else(|| Fault::expected("a number", word))
            }
            Self::Binary(rest) => match rest.split_off(..scalar.size()) {
                Some(bytes) => Ok(scalar.at(bytes, 0)),
                None => Err(Fault::cut_short("the end of an item", "")),
            },
        }
    }

    /// The current line, or text from nowhere in a binary file.
    fn place(&self) -> &str {
        if let Self::Text { line, .. } = self { line } else { "" }
    }
}

pub(super) fn is_binary(bytes: &[u8]) -> bool {
    let mut lines = bytes[..bytes.len().min(MAX_LINE_BYTES)].split(|&byte| byte == b'\n');
    bytes.starts_with(b"ply") && lines.any(|line| line.starts_with(b"format binary"))
}

fn scalar(name: &str, big_endian: bool) -> Parsed<Scalar> {
    Scalar::named(name, big_endian)
        .ok_or_else(|| Fault::expected("a type such as float or int", name))
}

fn header(bytes: &[u8]) -> Parsed<(Vec<Element<'_>>, Body<'_>)> {
    let (mut elements, mut format) = (Vec::<Element>::new(), String::new());
    let (mut rest, mut line) = (bytes, "");
    for raw in bytes.split_inclusive(|&byte| byte == b'\n') {
        rest = &rest[raw.len()..];
        // Only a comment is likely to be in another encoding.
        line = str::from_utf8(raw).unwrap_or("");
        let scalar = |name| scalar(name, format == "binary_big_endian");
        let [keyword, a, b, c, d] = Words::of(line).take();
        match (keyword.to_ascii_lowercase().as_str(), elements.last_mut()) {
            ("format", _) => format = a.to_ascii_lowercase(),
            ("element", _) => {
                elements.push(Element { name: a, count: count(b, "a count")?, properties: vec![] });
            }
            ("property", Some(element)) => element.properties.push(match is_one_of(a, &["list"]) {
                true => Property { name: d, length: Some(scalar(b)?), scalar: scalar(c)? },
                false => Property { name: b, length: None, scalar: scalar(a)? },
            }),
            ("end_header", _) => {
                let body = match (format.as_str(), str::from_utf8(rest)) {
                    ("ascii", Ok(all)) => {
                        Body::Text { all, lines: all.lines(), line, words: Words::of("") }
                    }
                    ("binary_little_endian" | "binary_big_endian", _) => Body::Binary(rest),
                    _ => return Err(Fault::at(line, "found no known `format` above; add one")),
                };
                return Ok((elements, body));
            }
            _ => {}
        }
    }
    Err(Fault::cut_short("`end_header`", line))
}

pub(super) fn parse(bytes: &[u8]) -> Parsed<Record<'_>> {
    let (elements, mut body) = header(bytes)?;
    let mut record = Record::spatial("");
    let Some(vertex) = elements.iter().find(|element| is_one_of(element.name, &["vertex"])) else {
        return Ok(record);
    };
    check_points(vertex.count).map_err(|fault| fault.on(vertex.name))?;
    let axis = |name: &str| {
        let column =
            vertex.properties.iter().position(|p| p.length.is_none() && is_one_of(p.name, &[name]));
        column.ok_or_else(|| {
            Fault::at(vertex.name, format!("a vertex has no property {name}; add it"))
        })
    };
    let axes = [axis("x")?, axis("y")?, axis("z")?];

    let mut values = Vec::new();
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        for _ in 0..element.count {
            if !body.advance() {
                let place = if let Body::Text { all, .. } = body { all } else { "" };
                return Err(Fault::cut_short(
                    &format!("the last of {} items", element.count),
                    place,
                ));
            }
            let face = read_item(element, &mut body, &mut values)?;
            let locate = |fault: Fault| fault.on(body.place());
            if std::ptr::eq(element, vertex) {
                record.push(axes.map(|column| values[column])).map_err(locate)?;
            } else if is_one_of(element.name, &["face"]) {
                let face = face.into_iter().map(|number| corner(number, vertex.count));
                record.faces.push(face).map_err(locate)?;
            }
        }
    }
    if let Some(strips) = elements.iter().find(|element| is_one_of(element.name, &["tristrips"])) {
        let message = "skipped the triangle strips, so vertices are not weighted by area; save the \
                       mesh with faces";
        record.doubt(strips.name, message);
    }
    let is_padding = matches!(body, Body::Binary(rest) if rest.trim_ascii().is_empty());
    if body.advance() && !is_padding {
        return Err(Fault::at(body.place(), "found more data than the header counts; correct it"));
    }
    Ok(record)
}

/// Puts each property's value, or its length, in `values`, and returns the list of vertices.
fn read_item(element: &Element, body: &mut Body, values: &mut Vec<f64>) -> Parsed<Vec<f64>> {
    values.clear();
    let mut vertices = Vec::new();
    for property in &element.properties {
        let value = body.value(property.length.unwrap_or(property.scalar))?;
        values.push(value);
        let is_vertices = is_one_of(property.name, &["vertex_indices", "vertex_index"]);
        for _ in 0..property.length.map_or(0, |_| value as usize) {
            let item = body.value(property.scalar)?;
            vertices.extend(is_vertices.then_some(item));
        }
    }
    Ok(vertices)
}

pub(crate) fn write(record: &Record) -> Text {
    let mut out = Text::default();
    writeln!(out, "ply\nformat ascii 1.0\nelement vertex {}", record.len());
    writeln!(out, "property double x\nproperty double y\nproperty double z");
    let length = if record.faces.iter().all(|face| face.len() < 256) { "uchar" } else { "uint" };
    writeln!(out, "element face {}", record.faces.len());
    writeln!(out, "property list {length} int vertex_indices\nend_header");
    off::write_lists(record, &mut out);
    out
}
