//! Telling a file's format from its extension and its content.

use std::path::Path;

use super::{mol2, mrc, npy, obj, off, pdb, ply, sdf, stl, swc, xyz};
use crate::base::error::{Fault, Parsed};
use crate::base::text::{Words, content_lines, float, is_one_of, starts_with};
use crate::input::content::Content;
use crate::input::source::extension;
use crate::model::format::Format;

/// A format's signature decides, then the extension, then the look of the first lines.
pub(crate) fn detect(
    path: &Path,
    bytes: Vec<u8>,
    _folder: Option<&Path>,
) -> Parsed<(Format, Content)> {
    let named = Format::from_extension(&extension(path));
    if bytes.is_empty() {
        return Err(empty());
    }
    if let Some(format) = binary_format(&bytes, named) {
        return Ok((format, Content::binary(bytes)));
    }
    let content = Content::decode(bytes, 0)?;
    let text = content.text();
    if text.trim().is_empty() {
        return Err(empty());
    }
    let format = match signature(text).or(named) {
        // Scanners write bare rows of numbers under this extension.
        Some(Format::Xyz) if content_lines(text).next().is_some_and(is_point) => Format::Table,
        None | Some(Format::Table) => guess(text),
        Some(format) => format,
    };
    let is_docked = format == Format::Pdb && pdb::is_pdbqt(text);
    let format = if is_docked { Format::Pdbqt } else { format };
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

fn first_lines(text: &str) -> impl Iterator<Item = &str> {
    /// Enough to pass any comments at the top of a file.
    const LINES: usize = 200;
    text.lines().take(LINES).map(str::trim)
}

/// The marks that one format has and no other does.
fn signature(text: &str) -> Option<Format> {
    let is_block = content_lines(text).next().is_some_and(|line| starts_with(line, "data_"));
    first_lines(text).find_map(|line| match line {
        _ if sdf::version(line).is_some() => Some(Format::Sdf),
        _ if mol2::opens_record(line) => Some(Format::Mol2),
        _ if is_block && line.starts_with('_') => Some(Format::Mmcif),
        _ => None,
    })
}

fn guess(text: &str) -> Format {
    let first = content_lines(text).next().unwrap_or("");
    let opens_with = |keyword| Words::of(first).word().eq_ignore_ascii_case(keyword);
    let any = |test: fn(&str) -> bool| first_lines(text).any(test);
    if any(sdf::is_end) {
        Format::Sdf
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
