//! Records after an affine move.

use std::collections::HashSet;
use std::path::Path;

use nalgebra::{Matrix3, Vector3};
use ndarray::{Array1, Array2, ArrayView1, ArrayView2, aview1};

use super::encode::{self, Original, format_of, keeps_text};
use super::valence;
use crate::base::error::{Error, Fault, Parsed, Warning, WarningKind};
use crate::base::limits::check_memory;
use crate::document::Document;
use crate::formats::dispatch::Place;
use crate::formats::{mol2, sdf, table};
use crate::model::atom::UNKNOWN_LIGAND;
use crate::model::format::Format;
use crate::model::grid::Grid;
use crate::model::options::Options;
use crate::model::record::Record;

/// The record of a [`Document::cloud`], with each point `y` at `matrix · y + translation`.
#[derive(Clone, Debug)]
pub struct Moved<'a> {
    document: &'a Document,
    options: &'a Options,
    matrix: Array2<f64>,
    translation: Array1<f64>,
    left_out: Option<Vec<usize>>,
}

impl<'a> Moved<'a> {
    /// `options` are those that the cloud was read with.
    pub fn new(
        document: &'a Document,
        options: &'a Options,
        matrix: ArrayView2<f64>,
        translation: ArrayView1<f64>,
    ) -> Self {
        Self {
            document,
            options,
            matrix: matrix.to_owned(),
            translation: translation.to_owned(),
            left_out: None,
        }
    }

    /// Marks these points of the cloud as left out of a partial match: by a table's column `matched`,
    /// an occupancy of 0, or the property `unmatched_atoms` in SDF and MOL2.
    #[must_use]
    pub fn left_out(self, points: Vec<usize>) -> Self {
        Self { left_out: Some(points), ..self }
    }

    fn prepare(&self, format: Format, path: &Path) -> Result<(Record<'a>, Original<'a>), Error> {
        let Self { document, options, .. } = *self;
        let (own, text) = (document.format(), document.text());
        let mut record = document.record(&Options { sample: None, ..options.clone() })?;
        let part =
            if let Place::Text(part) = document.place() { Some(part.of(text)) } else { None };
        let is_rewritten = self.left_out.is_some() && format.has_chains();
        let original = part.filter(|_| format == own && keeps_text(own) && !is_rewritten);
        let properties = match (own, part.filter(|_| original.is_none())) {
            (Format::Sdf, Some([_, body, _])) => sdf::properties(body),
            (Format::Mol2, Some([_, body, _])) => mol2::properties(body),
            _ => Vec::new(),
        };
        record.properties =
            properties.into_iter().map(|(name, value)| (name, value.into())).collect();
        if (own, format) == (Format::Table, Format::Table) {
            let rows = document.place().rows(text);
            record.columns = document.locate(table::other_columns(text, &rows, options))?;
        }
        self.mark(&mut record, format)?;
        if original.is_none() {
            record = document.locate(valence::completed(record, format))?;
        }
        self.apply(&mut record).map_err(|fault| fault.in_file(path))?;
        Ok((record, original))
    }

    fn mark(&self, record: &mut Record, format: Format) -> Result<(), Error> {
        let Some(points) = &self.left_out else { return Ok(()) };
        let cloud = self.document.cloud(self.options)?;
        let mut marked = vec![false; record.len()];
        points.iter().filter_map(|&point| cloud.sources.get(point)).for_each(|&i| marked[i] = true);
        if cloud.is_backbone == Some(true) {
            let place = |i: usize| record.atoms[i].site.as_ref().map(|site| site.place());
            let residues: HashSet<_> =
                (0..record.len()).filter(|&i| marked[i]).map(place).collect();
            marked = (0..record.len()).map(|i| residues.contains(&place(i))).collect();
        }
        let numbers: Vec<_> =
            (0..record.len()).filter(|&i| marked[i]).map(|i| (i + 1).to_string()).collect();
        record.properties.push(("unmatched_atoms", numbers.join(" ").into()));
        record
            .columns
            .push(("matched", marked.iter().map(|&out| if out { "0" } else { "1" }).collect()));
        if format.has_chains() {
            for (atom, _) in record.atoms.iter_mut().zip(marked).filter(|(_, out)| *out) {
                atom.site.get_or_insert_with(|| UNKNOWN_LIGAND.into()).occupancy = Some(0.0);
            }
        }
        Ok(())
    }

    fn apply(&self, record: &mut Record) -> Parsed<()> {
        if self.matrix.dim() != (self.translation.len(), record.dimension) || self.matrix.is_empty()
        {
            return Err(Fault::usage("the matrix and the translation do not fit the shape"));
        }
        check_memory(16 * record.len() * self.translation.len())?;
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

/// Writes `records` as one file, in the format of `path`'s extension, or in the first's own if there
/// is none. Returns what the format could not hold.
///
/// All of each record is written, with its hydrogens, waters, bonds, residues and faces.
pub fn write_moved<'a>(
    path: impl AsRef<Path>,
    records: impl IntoIterator<Item = Moved<'a>>,
) -> Result<Vec<Warning>, Error> {
    let (path, moved) = (path.as_ref(), Vec::from_iter(records));
    let format = format_of(
        path,
        moved.first().map_or(Format::Table, |first| first.document.format()),
        moved.len(),
    )?;
    let prepared = moved.iter().map(|record| record.prepare(format, path));
    let (records, originals): (Vec<_>, Vec<_>) = prepared.collect::<Result<_, _>>()?;
    let mut warnings = encode::write(path, format, &records, &originals)?;
    let has_atoms = records.iter().all(|record| !record.atoms.is_empty());
    let holds_marks = matches!(format, Format::Table | Format::Sdf | Format::Mol2)
        || format.has_chains() && has_atoms;
    if !holds_marks && moved.iter().any(|record| record.left_out.is_some()) {
        let fault =
            Fault::new(format!(".{format} cannot mark the points that were left out; .csv does"));
        warnings.push(fault.to_warning(WarningKind::LeftOut, &path.display().to_string(), None));
    }
    Ok(warnings)
}

impl Document {
    /// [`write_moved`] for this record alone.
    pub fn write_moved(
        &self,
        path: impl AsRef<Path>,
        matrix: ArrayView2<f64>,
        translation: ArrayView1<f64>,
        options: &Options,
    ) -> Result<(), Error> {
        write_moved(path, [Moved::new(self, options, matrix, translation)]).map(drop)
    }

    /// Finds out early whether [`write_moved`](Self::write_moved) can put this record in the
    /// format of `path`. Nothing is written.
    pub fn check_moved(&self, path: impl AsRef<Path>, options: &Options) -> Result<(), Error> {
        let (path, dimension) = (path.as_ref(), self.record(options)?.dimension);
        let format = format_of(path, self.format(), 1)?;
        let still = Moved::new(
            self,
            options,
            Array2::eye(dimension).view(),
            Array1::zeros(dimension).view(),
        );
        let (record, original) = still.prepare(format, path)?;
        encode::encode(path, format, &[record], &[original])
            .map(drop)
            .map_err(|fault| fault.in_file(path))
    }
}
