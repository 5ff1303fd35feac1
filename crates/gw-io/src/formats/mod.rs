//! The formats, one module each.
//!
//! A module has `split`, which finds the records of a file cheaply (unless there is always one),
//! `parse`, which reads one of them, and `write`.

mod detect;
pub(crate) mod mmcif;
pub(crate) mod mol2;
pub(crate) mod mrc;
pub(crate) mod npy;
pub(crate) mod obj;
pub(crate) mod off;
pub(crate) mod pdb;
pub(crate) mod ply;
pub(crate) mod sdf;
pub(crate) mod stl;
pub(crate) mod swc;
pub(crate) mod table;
pub(crate) mod xyz;

use std::fmt;

pub(crate) use detect::detect;

use crate::content::Content;
use crate::error::{Fault, Parsed};
use crate::limits::check_lines;
use crate::mesh::vertex_areas;
use crate::options::Options;
use crate::record::{Part, Record};

/// A file format. It displays as its usual extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Delimited text: commas, semicolons, tabs or spaces.
    Table,
    /// XYZ and extended XYZ.
    Xyz,
    /// SDF and MOL, V2000 and V3000.
    Sdf,
    /// Tripos MOL2.
    Mol2,
    /// The Protein Data Bank's fixed-width format.
    Pdb,
    /// PDBx/mmCIF.
    Mmcif,
    /// Wavefront OBJ.
    Obj,
    /// Stanford PLY, text or binary.
    Ply,
    /// STL, text or binary.
    Stl,
    /// Geomview OFF.
    Off,
    /// SWC neuron traces.
    Swc,
    /// NumPy arrays.
    Npy,
    /// MRC and CCP4 density maps.
    Mrc,
}

/// Each format's extensions, the usual one first.
const EXTENSIONS: [(Format, &[&str]); 13] = [
    (Format::Table, &["csv", "tsv", "tab", "txt", "dat"]),
    (Format::Xyz, &["xyz", "extxyz"]),
    (Format::Sdf, &["sdf", "mol", "sd"]),
    (Format::Mol2, &["mol2"]),
    (Format::Pdb, &["pdb", "ent"]),
    (Format::Mmcif, &["cif", "mmcif"]),
    (Format::Obj, &["obj"]),
    (Format::Ply, &["ply"]),
    (Format::Stl, &["stl"]),
    (Format::Off, &["off"]),
    (Format::Swc, &["swc"]),
    (Format::Npy, &["npy"]),
    (Format::Mrc, &["mrc", "map", "ccp4"]),
];

impl Format {
    pub(crate) fn from_extension(extension: &str) -> Option<Self> {
        EXTENSIONS.iter().find(|(_, known)| known.contains(&extension)).map(|&(format, _)| format)
    }

    /// The usual extensions, for a message.
    pub(crate) fn list() -> String {
        EXTENSIONS.map(|(format, _)| format!(".{format}")).join(", ")
    }

    pub(crate) fn has_atoms(self) -> bool {
        matches!(self, Self::Xyz | Self::Sdf | Self::Mol2) || self.has_chains()
    }

    /// Whether its atoms belong to chains, from which [`Options::chain`] picks.
    pub fn has_chains(self) -> bool {
        matches!(self, Self::Pdb | Self::Mmcif)
    }

    /// What the format's points are.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Table | Self::Npy => "points",
            Self::Xyz | Self::Sdf | Self::Mol2 | Self::Pdb | Self::Mmcif => "atoms",
            Self::Obj | Self::Ply | Self::Stl | Self::Off => "vertices",
            Self::Swc => "nodes",
            Self::Mrc => "voxels",
        }
    }

    /// Finds the records: at least one.
    pub(crate) fn split(self, content: &Content) -> Parsed<Vec<Part>> {
        let text = content.text();
        check_lines(text)?;
        let parts = match self {
            Self::Table => table::split(text)?,
            Self::Xyz => xyz::split(text)?,
            Self::Sdf => sdf::split(text)?,
            Self::Mol2 => mol2::split(text)?,
            Self::Pdb => pdb::split(text)?,
            Self::Mmcif => mmcif::split(text)?,
            Self::Stl if !content.is_binary() => stl::split(text)?,
            Self::Npy => npy::split(content.bytes())?,
            _ => vec![Part::from(0..text.len())],
        };
        if parts.is_empty() { Err(self.no_points(text)) } else { Ok(parts) }
    }

    /// Reads one record: at least one point.
    pub(crate) fn parse<'a>(
        self,
        content: &'a Content,
        part: &Part,
        index: usize,
        options: &Options,
    ) -> Parsed<Record<'a>> {
        let text = content.text();
        let (head, body) = (&text[part.head.clone()], &text[part.body.clone()]);
        let (tail, bytes) = (&text[part.tail.clone()], content.bytes());
        let mut record = match self {
            Self::Table => table::parse(text, head, body),
            Self::Xyz => xyz::parse(body),
            Self::Sdf => sdf::parse(body),
            Self::Mol2 => mol2::parse(body),
            Self::Pdb => pdb::parse(head, body, tail),
            Self::Mmcif => mmcif::parse(head, body, tail),
            Self::Obj => obj::parse(body),
            Self::Ply => ply::parse(if content.is_binary() { bytes } else { body.as_bytes() }),
            Self::Stl if content.is_binary() => stl::parse_binary(bytes),
            Self::Stl => stl::parse_text(body),
            Self::Off => off::parse(body),
            Self::Swc => swc::parse(body),
            Self::Npy => npy::parse(bytes, index),
            Self::Mrc => mrc::parse(bytes, options),
        }?;
        if !record.faces.is_empty() {
            record.weights = vertex_areas(&record);
        }
        if record.len() == 0 { Err(self.no_points(body)) } else { Ok(record) }
    }

    fn no_points(self, place: &str) -> Fault {
        let noun = self.noun();
        Fault::at(place, format!("found no {noun}; check that this is a complete .{self} file"))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let extensions = EXTENSIONS.iter().find(|(format, _)| format == self);
        f.pad(extensions.map_or("", |(_, extensions)| extensions[0]))
    }
}
