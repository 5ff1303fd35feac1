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
    /// AutoDock's PDBQT.
    Pdbqt,
    /// GROMACS coordinates.
    Gro,
    /// A small molecule's CIF: a crystal, or an entry of a ligand dictionary.
    Cif,
    /// NumPy archives.
    Npz,
    /// GIFTI surfaces.
    Gifti,
    /// glTF, as text or as GLB.
    Gltf,
    /// VTK polygon data and surface grids, legacy or XML.
    Vtk,
    /// PNG masks and label images.
    Png,
    /// TIFF masks and label images, and stacks of them.
    Tiff,
}

/// What a format holds.
#[derive(Clone, Copy, PartialEq)]
enum Holds {
    Rows,
    Atoms,
    Chains,
    Mesh,
    Tree,
    Map,
    Image,
}

/// Each format's content and extensions, the usual one first.
const FORMATS: [(Format, Holds, &[&str]); 22] = [
    (Format::Table, Holds::Rows, &["csv", "tsv", "tab", "txt", "dat"]),
    (Format::Npy, Holds::Rows, &["npy"]),
    (Format::Npz, Holds::Rows, &["npz"]),
    (Format::Xyz, Holds::Atoms, &["xyz", "extxyz"]),
    (Format::Sdf, Holds::Atoms, &["sdf", "mol", "sd"]),
    (Format::Mol2, Holds::Atoms, &["mol2"]),
    (Format::Pdb, Holds::Chains, &["pdb", "ent"]),
    (Format::Pdbqt, Holds::Chains, &["pdbqt"]),
    (Format::Mmcif, Holds::Chains, &["cif", "mmcif"]),
    (Format::Cif, Holds::Atoms, &["cif"]),
    (Format::Gro, Holds::Atoms, &["gro"]),
    (Format::Obj, Holds::Mesh, &["obj"]),
    (Format::Ply, Holds::Mesh, &["ply"]),
    (Format::Stl, Holds::Mesh, &["stl"]),
    (Format::Off, Holds::Mesh, &["off"]),
    (Format::Gifti, Holds::Mesh, &["gii"]),
    (Format::Gltf, Holds::Mesh, &["glb", "gltf"]),
    (Format::Vtk, Holds::Mesh, &["vtk", "vtp", "vtu"]),
    (Format::Swc, Holds::Tree, &["swc"]),
    (Format::Mrc, Holds::Map, &["mrc", "map", "ccp4", "mrcs"]),
    (Format::Png, Holds::Image, &["png"]),
    (Format::Tiff, Holds::Image, &["tif", "tiff"]),
];

impl Format {
    pub(crate) fn from_extension(extension: &str) -> Option<Self> {
        FORMATS.iter().find(|(.., known)| known.contains(&extension)).map(|&(format, ..)| format)
    }

    /// The usual extensions of the formats that pass `test`, for a message.
    pub(crate) fn list(test: impl Fn(Self) -> bool) -> String {
        let formats = FORMATS.iter().map(|&(format, ..)| format).filter(|&format| test(format));
        let mut names: Vec<_> = formats.map(|format| format!(".{format}")).collect();
        names.dedup();
        names.join(", ")
    }

    fn facts(self) -> (Holds, &'static str) {
        let row =
            FORMATS.iter().find(|(format, ..)| *format == self).expect("every format is listed");
        (row.1, row.2[0])
    }

    fn holds(self) -> Holds {
        self.facts().0
    }

    /// Whether its points are atoms.
    pub fn has_atoms(self) -> bool {
        matches!(self.holds(), Holds::Atoms | Holds::Chains)
    }

    /// Whether its atoms belong to chains, from which [`Options::chain`](crate::Options::chain)
    /// picks.
    pub fn has_chains(self) -> bool {
        self.holds() == Holds::Chains
    }

    pub(crate) fn has_faces(self) -> bool {
        self.holds() == Holds::Mesh
    }

    pub(crate) fn has_columns(self) -> bool {
        self.holds() == Holds::Rows
    }

    pub(crate) fn has_pixels(self) -> bool {
        matches!(self.holds(), Holds::Map | Holds::Image) || matches!(self, Self::Npy | Self::Npz)
    }

    pub(crate) fn has_links(self) -> bool {
        matches!(self.holds(), Holds::Rows | Holds::Tree | Holds::Image) || self == Self::Vtk
    }

    /// What the format's points are.
    pub(crate) fn noun(self) -> &'static str {
        match self.holds() {
            Holds::Rows => "points",
            Holds::Atoms | Holds::Chains => "atoms",
            Holds::Mesh => "vertices",
            Holds::Tree => "nodes",
            Holds::Map => "voxels",
            Holds::Image => "pixels",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.facts().1)
    }
}
