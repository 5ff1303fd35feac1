//! Wavefront OBJ: all objects of a file make one mesh, unless they are named as records.

use std::iter;
use std::ops::Range;

use crate::base::error::{Fault, Parsed};
use crate::base::limits::check_listed;
use crate::base::spelling::{Number, Text};
use crate::base::text::{Words, content_lines, is_one_of, lines_with, position, span};
use crate::model::mesh::corner;
use crate::model::part::Part;
use crate::model::record::Record;

/// How the objects begin when several records are written.
const RECORD: &str = "o record_";

/// Whether the first line past the usual preamble is a vertex. `V` might be vanadium.
pub(super) fn is_obj(text: &str) -> bool {
    let mut keywords = content_lines(text).map(|line| Words::of(line).word());
    keywords.find(|word| !["mtllib", "usemtl", "o", "g", "s", "vn", "vt"].contains(word))
        == Some("v")
}

/// The statements, each of which goes on past a line that ends in a backslash.
fn statements(text: &str) -> impl Iterator<Item = &str> + Clone {
    let mut lines = content_lines(text);
    iter::from_fn(move || {
        let first = lines.next()?;
        let mut last = first;
        // A path may end in a backslash too.
        let may_go_on = || is_one_of(Words::of(first).word(), &["v", "f", "l", "vn", "vt"]);
        while last.ends_with('\\')
            && may_go_on()
            && let Some(next) = lines.next()
        {
            last = next;
        }
        Some(&text[span(text, first).start..span(text, last).end])
    })
}

fn words(statement: &str) -> impl Iterator<Item = &str> + Clone {
    statement.split(|c: char| c.is_whitespace() || c == '\\').filter(|word| !word.is_empty())
}

fn vertices(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.lines().filter(|line| matches!(line.split_whitespace().next(), Some("v" | "V" | "v\\")))
}

/// Each record's text, and how many vertices come before it.
pub(super) fn split(text: &str) -> Parsed<Vec<(Range<usize>, usize)>> {
    if !text.starts_with(RECORD) {
        return Ok(vec![(0..text.len(), 0)]);
    }
    let parts =
        Part::starting_at(lines_with(text, RECORD).map(|line| span(text, line).start), text)?;
    let mut total = 0;
    let counted = parts.into_iter().map(|Part { body, .. }| {
        let before = total;
        total += vertices(&text[body.clone()]).count();
        (body, before)
    });
    Ok(counted.collect())
}

pub(super) fn parse(text: &str, before: usize) -> Parsed<Record<'_>> {
    check_listed(vertices(text))?;
    let vertices = vertices(text).count();
    let mut record = Record::spatial("");
    for statement in statements(text) {
        let mut words = words(statement);
        match words.next() {
            Some("v" | "V") => {
                let end = &statement[statement.len()..];
                record.push(position([(); 3].map(|()| words.next().unwrap_or(end)))?)?;
            }
            Some("f" | "F") => {
                let (latest, first) = (record.len() as f64, before as f64 + 1.0);
                // Vertices are numbered from 1, or backwards from the latest one.
                let index = |word: &str| match word.split('/').next().map(str::parse::<i64>) {
                    Some(Ok(back @ ..0)) => corner(latest + back as f64, vertices),
                    Some(Ok(number)) => corner(number as f64 - first, vertices),
                    _ => Err(Fault::expected("a vertex's number", word)),
                };
                record.faces.push(words.map(index)).map_err(|fault| fault.on(statement))?;
                if record.faces.get(record.faces.len() - 1).len() < 3 {
                    return Err(Fault::expected("a face of three or more vertices", statement));
                }
            }
            _ => {}
        }
    }
    if record.len() < vertices {
        return Err(Fault::at(
            text,
            "a vertex is part of the line above it; remove the backslash there",
        ));
    }
    Ok(record)
}

pub(crate) fn write(records: &[Record]) -> Text {
    let mut out = Text::default();
    let mut first = 1;
    for (k, record) in records.iter().enumerate() {
        if records.len() > 1 {
            writeln!(out, "{RECORD}{}", k + 1);
        }
        for [x, y, z] in record.positions().map(|position| position.map(Number)) {
            writeln!(out, "v {x} {y} {z}");
        }
        for face in record.faces.iter() {
            write!(out, "f");
            face.iter().for_each(|vertex| write!(out, " {}", vertex + first));
            writeln!(out);
        }
        first += record.len();
    }
    out
}
