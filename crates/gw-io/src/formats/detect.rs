//! Telling a file's format from its extension and its content.

use std::path::Path;

use super::{Content, Format, mol2, mrc, npy, obj, off, pdb, ply, sdf, stl, swc, xyz};
use crate::error::{Fault, Parsed};
use crate::source::extension;
use crate::text::{self, Words, content_lines, float, is_one_of, starts_with};

/// The extension decides, unless it is unknown or says only that the file is text.
pub(crate) fn detect(path: &Path, bytes: Vec<u8>) -> Parsed<(Format, Content)> {
    let named = Format::from_extension(&extension(path));
    if bytes.is_empty() {
        return Err(empty());
    }
    if let Some(format) = binary_format(&bytes, named) {
        return Ok((format, Content::Binary(bytes)));
    }
    let content = Content::Text(text::decode(bytes));
    let text = content.text();
    if text.trim().is_empty() {
        return Err(empty());
    }
    if text.contains('\0') {
        return Err(Fault::new(format!(
            "found binary data of an unknown kind; unpack the file, or save it as one of {}",
            Format::list()
        )));
    }
    let format = match named {
        // Scanners write bare rows of numbers under this extension.
        Some(Format::Xyz) if content_lines(text).next().is_some_and(is_point) => Format::Table,
        None | Some(Format::Table) => sniff(text),
        Some(format) => format,
    };
    Ok((format, content))
}

fn empty() -> Fault {
    Fault::new("the file is empty: line 1 holds nothing; save it again")
}

fn binary_format(bytes: &[u8], named: Option<Format>) -> Option<Format> {
    if bytes.starts_with(npy::MAGIC) {
        Some(Format::Npy)
    } else if ply::is_binary(bytes) {
        Some(Format::Ply)
    } else if mrc::is_map(bytes) {
        Some(Format::Mrc)
    } else if stl::is_binary(bytes, named == Some(Format::Stl)) {
        Some(Format::Stl)
    } else {
        named.filter(|format| matches!(format, Format::Npy | Format::Mrc))
    }
}

fn is_point(line: &str) -> bool {
    let cells = line.split([' ', '\t', ',', ';']).filter(|cell| !cell.is_empty());
    let is_axis = |cell| is_one_of(cell, &["x", "y", "z"]);
    cells.clone().count() >= 2 && cells.take(3).all(|cell| float(cell).is_some() || is_axis(cell))
}

fn sniff(text: &str) -> Format {
    let first = content_lines(text).next().unwrap_or("");
    let opens_with = |keyword| Words::of(first).word().eq_ignore_ascii_case(keyword);
    let any = |test: fn(&str) -> bool| text.lines().take(SNIFFED_LINES).map(str::trim).any(test);
    if any(|line| sdf::version(line).is_some() || sdf::is_end(line)) {
        Format::Sdf
    } else if any(mol2::opens_record) {
        Format::Mol2
    } else if starts_with(first, "data_") && any(|line| line.starts_with('_')) {
        Format::Mmcif
    } else if any(pdb::is_telltale) {
        Format::Pdb
    } else if opens_with("ply") {
        Format::Ply
    } else if opens_with("solid") && any(|line| starts_with(line, "facet")) {
        Format::Stl
    } else if off::strip_magic(first).is_some() {
        Format::Off
    } else if xyz::is_xyz(text) {
        Format::Xyz
    } else if obj::is_obj(text) {
        Format::Obj
    } else if swc::is_swc(text) {
        Format::Swc
    } else {
        Format::Table
    }
}

/// Enough to pass any comments at the top of a file.
const SNIFFED_LINES: usize = 200;
