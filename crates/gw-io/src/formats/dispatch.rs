//! From a format to its module's `split` and `parse`.

use std::ops::Range;
use std::sync::Arc;

use super::cif::{macromolecule, small};
use super::image::{png, tiff};
use super::numpy::npy::{self, Layout};
use super::numpy::npz::{self, Entry, Member};
use super::{gifti, gltf, gro, mol2, mrc, obj, off, pdb, ply, sdf, stl, swc, table, vtk, xyz};
use crate::base::error::{Fault, Parsed};
use crate::base::limits::check_lines;
use crate::input::content::Content;
use crate::model::format::Format;
use crate::model::options::{Options, Weights};
use crate::model::part::Part;
use crate::model::record::Record;
use crate::points::areas::vertex_areas;
use crate::points::regions::{self, Region};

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
    /// One of a stack in an archive.
    Member(Arc<Member>, usize),
    /// A label of an image.
    Region(Box<Region>),
}

impl Place {
    /// The number that the record has in the file, if it has one.
    pub(crate) fn label(&self) -> Option<usize> {
        if let Self::Region(region) = self { region.number() } else { None }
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
    let regions = |image| {
        Ok(places(regions::split(image, None, options)?, |region| Place::Region(region.into())))
    };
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
        Format::Cif => small::split(text)?,
        Format::Gro => gro::split(text)?,
        Format::Stl if !content.is_binary() => stl::split(text)?,
        Format::Obj => {
            return Ok(places(obj::split(text)?, |(body, before)| Place::Object(body, before)));
        }
        Format::Npy => {
            return match npy::layout(bytes, options)? {
                Layout::Layers(count) => Ok((0..count).map(Place::Layer).collect()),
                Layout::Image(image) => regions(image),
            };
        }
        Format::Npz => {
            return Ok(places(npz::split(bytes, options)?, |entry| match entry {
                Entry::Layer(member, layer) => Place::Member(member, layer),
                Entry::Region(region) => Place::Region(region.into()),
            }));
        }
        Format::Png => return regions(png::decode(bytes)?),
        Format::Tiff => return regions(tiff::decode(bytes)?),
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
        Place::Member(member, layer) => member.parse(*layer, options),
        Place::Region(region) => region.record(options),
    }?;
    if record.len() == 0 {
        return Err(no_points(
            format,
            if let Place::Text(part) = place { part.of(text)[1] } else { text },
        ));
    }
    let needs_areas = options.sample.is_none() && options.weights != Weights::Uniform;
    if !record.faces.is_empty() && record.weights.is_empty() && needs_areas {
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
        Format::Cif => small::parse(body),
        Format::Gro => gro::parse(body),
        Format::Gifti => gifti::parse(bytes),
        Format::Gltf => gltf::parse(bytes, content.folder()),
        Format::Vtk => vtk::parse(bytes),
        _ => table::parse(text, table::Rows::block(head, body), options),
    }
}

pub(crate) fn no_points(format: Format, place: &str) -> Fault {
    let noun = if format.has_pixels() { "pixels above 0" } else { format.noun() };
    Fault::at(place, format!("found no {noun}; check that this is a complete .{format} file"))
}
