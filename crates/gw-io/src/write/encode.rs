//! Records as the bytes of one file, in the format of its extension.
//!
//! A molecule or a neuron that stays in its own format keeps its text, in which only the
//! coordinates are replaced. Everything else is written afresh from the [`Record`].

use std::path::Path;

use gw_chem::Element;

use super::file::write_whole;
use crate::base::error::{Error, Fault, Parsed, Warning, WarningKind};
use crate::base::limits::check_memory;
use crate::base::spelling::{Number, Text, fixed};
use crate::base::text::span;
use crate::formats::numpy::npy;
use crate::formats::{cif, gro, mol2, mrc, obj, off, pdb, ply, sdf, stl, swc, table, xyz};
use crate::input::source::extension;
use crate::model::format::Format;
use crate::model::record::Record;

/// The head, body and tail of a record's own text.
pub(super) type Original<'a> = Option<[&'a str; 3]>;

fn is_written(format: Format) -> bool {
    use Format::*;
    !matches!(format, Cif | Npz | Gifti | Gltf | Vtk | Png | Tiff)
}

fn holds_several(format: Format) -> bool {
    use Format::*;
    is_written(format) && !matches!(format, Ply | Off | Swc | Mrc)
}

/// Finds out early whether the format of `path` is written, and holds so many `records`.
pub fn check_shape_output(path: impl AsRef<Path>, records: usize) -> Result<(), Error> {
    format_of(path.as_ref(), Format::Table, records).map(drop)
}

/// The format of `path`'s extension. Without one it is the records' `own`, or the nearest to it.
pub(super) fn format_of(path: &Path, own: Format, records: usize) -> Result<Format, Error> {
    let can_be = |format| if records > 1 { holds_several(format) } else { is_written(format) };
    let extension = extension(path);
    let named = Format::from_extension(&extension).filter(|&format| is_written(format));
    let refusal = match named {
        _ if extension.is_empty() => {
            let nearest = if own.has_atoms() {
                Format::Sdf
            } else if own.has_faces() {
                Format::Obj
            } else {
                Format::Table
            };
            return Ok(if can_be(own) { own } else { nearest });
        }
        Some(format) if can_be(format) => return Ok(format),
        Some(_) => format!("a .{extension} file holds one shape, not {records}"),
        None => format!("cannot write .{extension} files"),
    };
    Err(Error::usage(path, format!("{refusal}; use one of {}", Format::list(can_be))))
}

/// Writes the file, and returns what its format made it leave out.
pub(super) fn write(
    path: &Path,
    format: Format,
    records: &[Record],
    originals: &[Original],
) -> Result<Vec<Warning>, Error> {
    let bytes = encode(path, format, records, originals).map_err(|fault| fault.in_file(path))?;
    write_whole(path, |out| out.write_all(&bytes))?;
    let name = path.display().to_string();
    Ok(losses(format, records)
        .map(|fault| fault.to_warning(WarningKind::LeftOut, &name, None))
        .collect())
}

/// What makes a shape another one when it is read back.
fn losses(format: Format, records: &[Record]) -> impl Iterator<Item = Fault> {
    let is_weighted = |record: &Record| {
        let follows_faces = format.has_faces() && !record.faces.is_empty();
        !follows_faces
            && record.weights.iter().any(|weight| (weight / record.weights[0] - 1.0).abs() > 1e-9)
    };
    let has_isotope = |record: &Record| {
        let is_held = |atom: gw_chem::Atom| {
            atom.element == Element::HYDROGEN && !matches!(format, Format::Mol2 | Format::Pdbqt)
        };
        (0..record.len())
            .map(|i| record.atom(i))
            .any(|atom| atom.isotope.is_some() && !is_held(atom))
    };
    let weights = !matches!(format, Format::Table | Format::Mrc) && records.iter().any(is_weighted);
    let isotopes = format.has_atoms() && format != Format::Sdf && records.iter().any(has_isotope);
    let lost = [(weights, "the points' unequal weights; .csv"), (isotopes, "these isotopes; .sdf")];
    lost.into_iter()
        .filter(|(is_lost, _)| *is_lost)
        .map(move |(_, what)| Fault::new(format!(".{format} cannot hold {what} keeps them")))
}

pub(super) fn encode(
    path: &Path,
    format: Format,
    records: &[Record],
    originals: &[Original],
) -> Parsed<Vec<u8>> {
    let Some(first) = records.first() else {
        return Err(Fault::usage("there is no shape to write"));
    };
    let dimension = first.dimension;
    if records.iter().any(|record| record.dimension != dimension) {
        return Err(Fault::usage("the shapes of one file must have one dimension"));
    }
    if dimension > 3 && !matches!(format, Format::Table | Format::Npy) {
        let message = format!(".{format} cannot hold {dimension} dimensions; use .csv or .npy");
        return Err(Fault::usage(message));
    }
    // A text may be twice its size as it grows, and is copied once.
    let corner = if format == Format::Stl { 100 } else { 10 };
    check_memory(
        3 * records
            .iter()
            .map(|r| 30 * r.coordinates.len() + corner * r.faces.corners())
            .sum::<usize>(),
    )?;
    let original = |k: usize| originals.get(k).copied().flatten();
    let each = || {
        records
            .iter()
            .enumerate()
            .map(|(k, record)| text_of(record, original(k), format, records.len() > 1))
    };
    Ok(match format {
        Format::Table => {
            let delimiter = match extension(path).as_str() {
                "tsv" | "tab" => "\t",
                "txt" | "dat" => " ",
                _ => ",",
            };
            table::write(records, delimiter).into()
        }
        Format::Npy => npy::write(records)?,
        Format::Obj => obj::write(records).into(),
        Format::Mrc => mrc::write(first)?,
        Format::Mmcif if records.len() > 1 => cif::write(records).into(),
        Format::Pdb | Format::Pdbqt if records.len() > 1 => {
            pdb::join(&each().collect::<Parsed<Vec<_>>>()?, format).into()
        }
        _ => each().map(|text| text.map(Vec::from)).collect::<Parsed<Vec<_>>>()?.concat(),
    })
}

/// One record in a format whose files can be put one after another.
fn text_of(record: &Record, original: Original, format: Format, has_company: bool) -> Parsed<Text> {
    let Some(original @ [_, body, _]) = original else {
        return Ok(match format {
            Format::Sdf => sdf::write(record)?,
            Format::Mol2 => mol2::write(record),
            Format::Pdb | Format::Pdbqt => pdb::write(record, format)?,
            Format::Mmcif => cif::write(std::slice::from_ref(record)),
            Format::Gro => gro::write(record)?,
            Format::Ply => ply::write(record),
            Format::Stl => stl::write(record)?,
            Format::Off => off::write(record),
            Format::Swc => swc::write(record),
            _ => xyz::write(record),
        });
    };
    let respelled = |width| respell(record, original, width);
    Ok(match format {
        Format::Sdf => {
            let is_free =
                sdf::counts_line(body).and_then(sdf::version) == Some(sdf::Version::V3000);
            let molfile = respelled((!is_free).then_some(sdf::COORDINATE))?;
            if has_company || !record.properties.is_empty() {
                sdf::close(molfile.as_str(), record)
            } else {
                molfile
            }
        }
        Format::Mol2 => {
            let mut out = mol2::comments(record);
            writeln!(out, "{}", respelled(None)?.as_str().trim_end());
            out
        }
        Format::Pdb | Format::Pdbqt => {
            pdb::without_frame(respelled(Some(pdb::COORDINATE))?.as_str())
        }
        Format::Mmcif => cif::without_frame(respelled(None)?.as_str()),
        _ => respelled(None)?,
    })
}

/// Whether a record that stays in this format can keep its text.
pub(super) fn keeps_text(format: Format) -> bool {
    use Format::*;
    matches!(format, Sdf | Mol2 | Pdb | Pdbqt | Mmcif | Swc)
}

/// The record's own text with new coordinates, of a fixed width and number of decimals or free.
fn respell(
    record: &Record,
    [head, body, tail]: [&str; 3],
    width: Option<(usize, usize)>,
) -> Parsed<Text> {
    let mut changes: Vec<_> = (record.spellings.iter().flatten().map(|old| span(body, old)))
        .zip(record.positions().flatten())
        .collect();
    changes.sort_by_key(|(old, _)| old.start);
    let mut out = Text::default();
    write!(out, "{head}");
    let mut done = 0;
    for (old, value) in changes {
        let new = match width {
            Some(width) => fixed(value, width)?,
            None if record.unit.is_some() => format!("{value:.6}"),
            // Without a unit there is no telling how many decimals matter.
            None => Number(value).to_string(),
        };
        write!(out, "{}{new}", &body[done..old.start]);
        done = old.end;
    }
    write!(out, "{}{tail}", &body[done..]);
    Ok(out)
}
