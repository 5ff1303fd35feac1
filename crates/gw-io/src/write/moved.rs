//! A record after an affine move, in any format.
//!
//! A molecule or a neuron that stays in its own format keeps its text, in which only the
//! coordinates are replaced. Everything else is written afresh from the [`Record`].

use std::path::Path;

use nalgebra::{Matrix3, Vector3};
use ndarray::{Array1, Array2, ArrayView1, ArrayView2, aview1};

use crate::base::error::{Fault, Parsed};
use crate::base::spelling::{Number, Text, fixed};
use crate::base::text::span;
use crate::formats::{mmcif, mol2, mrc, npy, obj, off, pdb, ply, sdf, stl, swc, table, xyz};
use crate::input::content::Content;
use crate::input::source::extension;
use crate::model::format::Format;
use crate::model::grid::Grid;
use crate::model::record::{Part, Record};

/// The map `y → matrix · y + translation`.
pub(crate) struct Motion {
    matrix: Array2<f64>,
    translation: Array1<f64>,
}

impl Motion {
    pub(crate) fn new(matrix: ArrayView2<f64>, translation: ArrayView1<f64>) -> Self {
        Self { matrix: matrix.to_owned(), translation: translation.to_owned() }
    }

    pub(crate) fn identity(dimension: usize) -> Self {
        Self { matrix: Array2::eye(dimension), translation: Array1::zeros(dimension) }
    }

    fn apply(&self, record: &mut Record) -> Parsed<()> {
        if self.matrix.dim() != (self.translation.len(), record.dimension) || self.matrix.is_empty()
        {
            return Err(Fault::usage("the matrix and the translation do not fit the shape"));
        }
        let image = |i| self.matrix.dot(&aview1(record.point(i))) + &self.translation;
        record.coordinates = (0..record.len()).flat_map(image).collect();
        record.dimension = self.translation.len();
        if record.coordinates.iter().any(|value| !value.is_finite()) {
            return Err(Fault::usage("the moved coordinates are not finite"));
        }
        if record.dimension == 3 && self.matrix.is_square() {
            let matrix = Matrix3::from_fn(|i, k| self.matrix[[i, k]]);
            if matrix.determinant() < 0.0 {
                // A reflection would turn the faces inside out.
                record.faces.flip();
            }
            if let Some(Grid { lattice, .. }) = &mut record.grid {
                lattice.origin =
                    matrix * lattice.origin + Vector3::from_fn(|i, _| self.translation[i]);
                lattice.steps = lattice.steps.map(|step| matrix * step);
            }
        } else {
            record.grid = None;
        }
        Ok(())
    }
}

/// The bytes of the file `path` that holds `record`, moved.
pub(crate) fn moved(
    mut record: Record,
    (own, content, part): (Format, &Content, &Part),
    motion: &Motion,
    path: &Path,
) -> Parsed<Vec<u8>> {
    let extension = extension(path);
    let format = if extension.is_empty() { Some(own) } else { Format::from_extension(&extension) };
    let format = format.ok_or_else(|| {
        Fault::usage(format!("cannot write .{extension} files; use one of {}", Format::list()))
    })?;
    motion.apply(&mut record)?;
    if record.dimension > 3 && !matches!(format, Format::Table | Format::Npy) {
        let dimension = record.dimension;
        let message = format!(".{format} cannot hold {dimension} dimensions; use .csv or .npy");
        return Err(Fault::usage(message));
    }
    let text = content.text();
    Ok(match format {
        Format::Sdf if format == own => {
            let counts = sdf::counts_line(&text[part.body.clone()]);
            let is_free = counts.and_then(sdf::version) == Some(sdf::Version::V3000);
            respell(&record, text, part, (!is_free).then_some(sdf::COORDINATE))?.into()
        }
        Format::Pdb if format == own => {
            pdb::without_frame(respell(&record, text, part, Some(pdb::COORDINATE))?.as_str()).into()
        }
        Format::Mmcif if format == own => {
            mmcif::without_frame(respell(&record, text, part, None)?.as_str()).into()
        }
        Format::Mol2 | Format::Swc if format == own => respell(&record, text, part, None)?.into(),
        Format::Table => {
            let delimiter = match extension.as_str() {
                "tsv" | "tab" => "\t",
                "txt" | "dat" => " ",
                _ => ",",
            };
            let (header, body) = (&text[part.head.clone()], &text[part.body.clone()]);
            let others = (format == own).then(|| table::other_columns(text, header, body));
            table::write(&record, &others.transpose()?.unwrap_or_default(), delimiter).into()
        }
        Format::Xyz => xyz::write(&record).into(),
        Format::Sdf => sdf::write(&record)?.into(),
        Format::Npy => npy::write((record.len(), record.dimension), record.coordinates.into_iter()),
        Format::Mol2 => mol2::write(&record).into(),
        Format::Pdb => pdb::write(&record)?.into(),
        Format::Mmcif => mmcif::write(&record).into(),
        Format::Obj => obj::write(&record).into(),
        Format::Ply => ply::write(&record).into(),
        Format::Stl => stl::write(&record)?.into(),
        Format::Off => off::write(&record).into(),
        Format::Swc => swc::write(&record).into(),
        Format::Mrc => mrc::write(&record)?,
    })
}

/// The record's own text with new coordinates, of a fixed width and number of decimals or free.
fn respell(
    record: &Record,
    text: &str,
    part: &Part,
    width: Option<(usize, usize)>,
) -> Parsed<Text> {
    let mut changes: Vec<_> = (record.spellings.iter().flatten().map(|old| span(text, old)))
        .zip(record.positions().flatten())
        .collect();
    changes.sort_by_key(|(old, _)| old.start);
    let mut out = Text::default();
    write!(out, "{}", &text[part.head.clone()]);
    let mut done = part.body.start;
    for (old, value) in changes {
        let new = match width {
            Some(width) => fixed(value, width)?,
            None if record.unit.is_some() => format!("{value:.6}"),
            // Without a unit there is no telling how many decimals matter.
            None => Number(value).to_string(),
        };
        write!(out, "{}{new}", &text[done..old.start]);
        done = old.end;
    }
    write!(out, "{}{}", &text[done..part.body.end], &text[part.tail.clone()]);
    Ok(out)
}
