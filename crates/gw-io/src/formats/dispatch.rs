//! From a format to its module's `split` and `parse`.

use std::ops::Range;

use super::cif::macromolecule;
use super::{mol2, mrc, npy, obj, off, pdb, ply, sdf, stl, swc, table, xyz};
use crate::base::error::{Fault, Parsed};
use crate::base::limits::check_lines;
use crate::input::content::Content;
use crate::model::format::Format;
use crate::model::options::{Options, Weights};
use crate::model::part::Part;
use crate::model::record::Record;
use crate::points::areas::vertex_areas;

/// Where a record lies in its file.
#[derive(Debug)]
pub(crate) enum Place {
    Text(Part),
    /// The rows of a table that have one value in a column.
    Group(Box<table::Group>),
    /// An object of an OBJ file, and how many vertices come before it.
    Object(Range<usize>, usize),
    /// One of a stack.
    Layer(usize),
}

impl Place {
    /// The number that the record has in the file, if it has one.
    pub(crate) fn label(&self) -> Option<usize> {
        None
    }

    /// The record's rows, if `text` is a table.
    pub(crate) fn rows<'a>(&'a self, text: &'a str) -> table::Rows<'a> {
        match self {
            Self::Text(part) => table::Rows::block(part.of(text)[0], part.of(text)[1]),
            Self::Group(group) => group.rows(text),
            _ => table::Rows::default(),
        }
    }
}

fn places<T>(found: Vec<T>, place: impl Fn(T) -> Place) -> Vec<Place> {
    found.into_iter().map(place).collect()
}

/// Finds the records.
pub(crate) fn split(format: Format, content: &Content, options: &Options) -> Parsed<Vec<Place>> {
    let (text, bytes) = (content.text(), content.bytes());
    check_lines(text)?;
    let parts = match format {
        Format::Table => match table::split(text, options)? {
            table::Records::Blocks(parts) => parts,
            table::Records::Groups(groups) => {
                return Ok(places(groups, |group| Place::Group(group.into())));
            }
        },
        Format::Xyz => xyz::split(text)?,
        Format::Sdf => sdf::split(text)?,
        Format::Mol2 => mol2::split(text)?,
        Format::Pdb | Format::Pdbqt => pdb::split(text)?,
        Format::Mmcif => macromolecule::split(text)?,
        Format::Stl if !content.is_binary() => stl::split(text)?,
        Format::Obj => {
            return Ok(places(obj::split(text)?, |(body, before)| Place::Object(body, before)));
        }
        Format::Npy => return Ok((0..npy::count(bytes)?).map(Place::Layer).collect()),
        Format::Mrc => return Ok((0..mrc::count(bytes)?).map(Place::Layer).collect()),
        _ => vec![Part::from(0..text.len())],
    };
    Ok(places(parts, Place::Text))
}

/// In the first `bytes` of a library, the last place known to lie between two records.
pub(crate) fn last_cut(format: Format, bytes: &[u8]) -> Option<usize> {
    match format {
        Format::Sdf => sdf::last_cut(bytes),
        Format::Mol2 => mol2::last_cut(bytes),
        _ => None,
    }
}

/// Reads one record: at least one point.
pub(crate) fn parse<'a>(
    format: Format,
    content: &'a Content,
    place: &'a Place,
    options: &Options,
) -> Parsed<Record<'a>> {
    let (text, bytes) = (content.text(), content.bytes());
    let mut record = match place {
        Place::Text(part) => parse_part(format, content, part, options),
        Place::Group(group) => table::parse(text, group.rows(text), options),
        Place::Object(body, before) => obj::parse(&text[body.clone()], *before),
        Place::Layer(index) if format == Format::Mrc => mrc::parse(bytes, *index, options),
        Place::Layer(index) => npy::parse(bytes, *index, options),
    }?;
    if record.len() == 0 {
        return Err(no_points(
            format,
            if let Place::Text(part) = place { part.of(text)[1] } else { text },
        ));
    }
    let needs_areas = options.sample.is_none() && options.weights != Weights::Uniform;
    if !record.faces.is_empty() && needs_areas {
        record.weights = vertex_areas(&record)?;
    }
    Ok(record)
}

fn parse_part<'a>(
    format: Format,
    content: &'a Content,
    part: &Part,
    options: &Options,
) -> Parsed<Record<'a>> {
    let (text, bytes) = (content.text(), content.bytes());
    let [head, body, tail] = part.of(text);
    match format {
        Format::Table => table::parse(text, table::Rows::block(head, body), options),
        Format::Xyz => xyz::parse(body),
        Format::Sdf => sdf::parse(body),
        Format::Mol2 => mol2::parse(body),
        Format::Pdb | Format::Pdbqt => pdb::parse([head, body, tail], format),
        Format::Mmcif => macromolecule::parse(head, body, tail),
        Format::Ply => ply::parse(if content.is_binary() { bytes } else { body.as_bytes() }),
        Format::Stl if content.is_binary() => stl::parse_binary(bytes),
        Format::Stl => stl::parse_text(body),
        Format::Off => off::parse(body),
        Format::Swc => swc::parse(body),
        _ => Err(Fault::new(format!(".{format} files are not read; convert the file"))),
    }
}

pub(crate) fn no_points(format: Format, place: &str) -> Fault {
    let noun = format.noun();
    Fault::at(place, format!("found no {noun}; check that this is a complete .{format} file"))
}
