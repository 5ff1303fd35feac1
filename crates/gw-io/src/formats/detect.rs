//! Telling a file's format from its extension and its content.

use std::path::Path;

use super::cif::small;
use super::image::{png, tiff};
use super::numpy::{npy, npz};
use super::{gifti, gltf, gro, mol2, mrc, obj, off, pdb, ply, sdf, stl, swc, vtk, xyz};
use crate::base::error::{Fault, Parsed};
use crate::base::packed::has_root;
use crate::base::text::{Words, content_lines, float, is_one_of, starts_with};
use crate::input::content::Content;
use crate::input::source::extension;
use crate::model::format::Format;

/// Text formats that are not read, and whose rows of numbers could pass for a table's.
const FOREIGN: &str = "cml com crd cub cube dae dx dxf fasta fbx fchk gjf iges igs inchi inp inpcrd \
                       lammpstrj mae msh nrrd poscar psf rst7 smi smiles step stp svg vasp wrl x3d xsf";

/// A format's signature decides, then the extension, then the look of the first lines. `folder` is
/// the file's, if it has one.
pub(crate) fn detect(
    path: &Path,
    bytes: Vec<u8>,
    folder: Option<&Path>,
) -> Parsed<(Format, Content)> {
    let extension = extension(path);
    let named = Format::from_extension(&extension);
    if bytes.is_empty() {
        return Err(empty());
    }
    if let Some(format) = binary_format(&bytes, named) {
        return Ok((format, Content::binary(bytes, folder)));
    }
    let content = Content::decode(bytes, 0).map_err(|fault| {
        fault.if_input(&format!("its format is not read, so convert it to {}", any()))
    })?;
    let text = content.text();
    if text.trim().is_empty() {
        return Err(empty());
    }
    let format = match signature(text).or(named) {
        Some(format @ (Format::Png | Format::Tiff)) => {
            return Err(Fault::new(format!(
                "this is text, not a .{format} image; fetch the file again"
            )));
        }
        // Scanners write bare rows of numbers under this extension.
        Some(Format::Xyz) if content_lines(text).next().is_some_and(is_point) => Format::Table,
        None | Some(Format::Table) => guess(text),
        Some(format) => format,
    };
    let format = match format {
        Format::Pdb if pdb::is_pdbqt(text) => Format::Pdbqt,
        Format::Mmcif if small::is_small(text) => Format::Cif,
        Format::Table if FOREIGN.split(' ').any(|foreign| foreign == extension) => {
            return Err(Fault::new(format!(
                "the format .{extension} is not read; convert the file to {}",
                any()
            )));
        }
        format => format,
    };
    Ok((format, content))
}

fn any() -> String {
    format!("one of {}", Format::list(|_| true))
}

/// A file is taken as a table for want of anything else, so unless it is named as one, the likely
/// cause of a `fault` is its format.
pub(crate) fn explained(fault: Fault, path: &Path, format: Format) -> Fault {
    if format != Format::Table || Format::from_extension(&extension(path)).is_some() {
        return fault;
    }
    fault.if_input(&format!(
        "unless this is a table, its format is not read, so convert it to {}",
        any()
    ))
}

fn empty() -> Fault {
    Fault::new("the file is empty: line 1 holds nothing; save it again")
}

/// The formats that are not read line by line.
fn binary_format(bytes: &[u8], named: Option<Format>) -> Option<Format> {
    use Format::*;
    let tests: [(Format, &dyn Fn() -> bool); 10] = [
        (Npy, &|| npy::is_array(bytes)),
        (Npz, &|| npz::is_archive(bytes)),
        (Png, &|| bytes.starts_with(png::MAGIC)),
        (Tiff, &|| tiff::is_tiff(bytes)),
        (Ply, &|| ply::is_binary(bytes)),
        (Mrc, &|| mrc::is_map(bytes)),
        (Vtk, &|| vtk::is_vtk(bytes)),
        (Gifti, &|| has_root(bytes, gifti::ROOT)),
        (Gltf, &|| gltf::is_gltf(bytes)),
        (Stl, &|| stl::is_binary(bytes, named == Some(Stl))),
    ];
    let found = tests.into_iter().find(|(_, test)| test()).map(|(format, _)| format);
    found.or(named.filter(|format| matches!(format, Npy | Npz | Mrc | Vtk | Gifti | Gltf)))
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
    } else if gro::is_gro(text) {
        Format::Gro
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
