//! Wavefront OBJ: all objects of a file make one mesh.

use crate::base::error::{Fault, Parsed};
use crate::base::limits::check_listed;
use crate::base::spelling::{Number, Text};
use crate::base::text::{Words, content_lines, is_one_of, position};
use crate::model::mesh::corner;
use crate::model::record::Record;

/// Whether the first line past the usual preamble is a vertex. `V` might be vanadium.
pub(super) fn is_obj(text: &str) -> bool {
    let mut keywords = content_lines(text).map(|line| Words::of(line).word());
    keywords.find(|word| !["mtllib", "usemtl", "o", "g", "s", "vn", "vt"].contains(word))
        == Some("v")
}

pub(super) fn parse(text: &str) -> Parsed<Record<'_>> {
    let listed = content_lines(text).filter(|line| is_one_of(Words::of(line).word(), &["v"]));
    check_listed(listed.clone())?;
    let vertices = listed.count();
    let mut record = Record::spatial("");
    for line in content_lines(text) {
        let mut words = Words::of(line);
        match words.word() {
            "v" | "V" => record.push(position(words.take())?)?,
            "f" | "F" => {
                let latest = record.len() as f64;
                // Vertices are numbered from 1, or backwards from the latest one.
                let index = |word: &str| match word.split('/').next().map(str::parse::<i64>) {
                    Some(Ok(back @ ..0)) => corner(latest + back as f64, vertices),
                    Some(Ok(number)) => corner(number as f64 - 1.0, vertices),
                    _ => Err(Fault::expected("a vertex's number", word)),
                };
                let corners = line.split_whitespace().skip(1);
                if corners.clone().count() < 3 {
                    return Err(Fault::expected("a face of three or more vertices", line));
                }
                record.faces.push(corners.map(index)).map_err(|fault| fault.on(line))?;
            }
            _ => {}
        }
    }
    Ok(record)
}

pub(crate) fn write(record: &Record) -> Text {
    let mut out = Text::default();
    for [x, y, z] in record.positions().map(|position| position.map(Number)) {
        writeln!(out, "v {x} {y} {z}");
    }
    for face in record.faces.iter() {
        write!(out, "f");
        face.iter().for_each(|vertex| write!(out, " {}", vertex + 1));
        writeln!(out);
    }
    out
}
