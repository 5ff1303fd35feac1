//! The formats by name, and what kind of thing each holds.

use std::fmt;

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
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let extensions = EXTENSIONS.iter().find(|(format, _)| format == self);
        f.pad(extensions.map_or("", |(_, extensions)| extensions[0]))
    }
}
