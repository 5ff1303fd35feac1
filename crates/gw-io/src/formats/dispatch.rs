//! From a format to its module's `split` and `parse`.

use super::{mmcif, mol2, mrc, npy, obj, off, pdb, ply, sdf, stl, swc, table, xyz};
use crate::base::error::{Fault, Parsed};
use crate::base::limits::check_lines;
use crate::input::content::Content;
use crate::model::format::Format;
use crate::model::options::Options;
use crate::model::record::{Part, Record};
use crate::points::areas::vertex_areas;

/// Finds the records: at least one.
pub(crate) fn split(format: Format, content: &Content) -> Parsed<Vec<Part>> {
    let text = content.text();
    check_lines(text)?;
    let parts = match format {
        Format::Table => table::split(text)?,
        Format::Xyz => xyz::split(text)?,
        Format::Sdf => sdf::split(text)?,
        Format::Mol2 => mol2::split(text)?,
        Format::Pdb => pdb::split(text)?,
        Format::Mmcif => mmcif::split(text)?,
        Format::Stl if !content.is_binary() => stl::split(text)?,
        Format::Npy => npy::split(content.bytes())?,
        _ => vec![Part::from(0..text.len())],
    };
    if parts.is_empty() { Err(no_points(format, text)) } else { Ok(parts) }
}

/// Reads one record: at least one point.
pub(crate) fn parse<'a>(
    format: Format,
    content: &'a Content,
    part: &Part,
    index: usize,
    options: &Options,
) -> Parsed<Record<'a>> {
    let text = content.text();
    let (head, body) = (&text[part.head.clone()], &text[part.body.clone()]);
    let (tail, bytes) = (&text[part.tail.clone()], content.bytes());
    let mut record = match format {
        Format::Table => table::parse(text, head, body),
        Format::Xyz => xyz::parse(body),
        Format::Sdf => sdf::parse(body),
        Format::Mol2 => mol2::parse(body),
        Format::Pdb => pdb::parse(head, body, tail),
        Format::Mmcif => mmcif::parse(head, body, tail),
        Format::Obj => obj::parse(body),
        Format::Ply => ply::parse(if content.is_binary() { bytes } else { body.as_bytes() }),
        Format::Stl if content.is_binary() => stl::parse_binary(bytes),
        Format::Stl => stl::parse_text(body),
        Format::Off => off::parse(body),
        Format::Swc => swc::parse(body),
        Format::Npy => npy::parse(bytes, index),
        Format::Mrc => mrc::parse(bytes, options),
    }?;
    if !record.faces.is_empty() {
        record.weights = vertex_areas(&record);
    }
    if record.len() == 0 { Err(no_points(format, body)) } else { Ok(record) }
}

fn no_points(format: Format, place: &str) -> Fault {
    let noun = format.noun();
    Fault::at(place, format!("found no {noun}; check that this is a complete .{format} file"))
}
