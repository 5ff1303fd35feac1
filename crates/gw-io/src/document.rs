//! A file in memory, split into records that are parsed when asked for.

use std::ops::Range;
use std::path::Path;

use ndarray::{ArrayView1, ArrayView2};

use crate::base::error::{Error, Fault, Parsed, WarningKind};
use crate::formats::detect::detect;
use crate::formats::dispatch;
use crate::input::content::Content;
use crate::input::source;
use crate::model::format::Format;
use crate::model::options::Options;
use crate::model::record::{Part, Record};
use crate::points::cloud::Cloud;
use crate::write::file::write_whole;
use crate::write::moved::{Motion, moved};

/// Reads a file of any [`Format`], gzipped or not.
///
/// `FILE#3` picks the third record, unless a file has that very name, and `-` is standard input.
/// The format is told from the extension and the content.
pub fn read(source: impl AsRef<Path>) -> Result<Document, Error> {
    let (path, number) = source::split_record(source.as_ref());
    let name = if source::is_standard_stream(&path) { Path::new("standard input") } else { &path };
    let bytes = source::load(&path).map_err(|fault| fault.in_file(name))?;
    let mut document = Document::from_bytes(name, bytes)?;
    let records = document.records();
    if let Some(number) = number.filter(|number| !(1..=records).contains(number)) {
        let message = format!("there is no record #{number}; they are numbered 1 to {records}");
        return Err(Error::usage(name, message));
    }
    document.picked = number.map(|number| number - 1);
    Ok(document)
}

/// A file that holds one or more records: molecules, models, frames, outlines or solids.
#[derive(Debug)]
pub struct Document {
    name: String,
    format: Format,
    content: Content,
    /// Never empty.
    parts: Vec<Part>,
    /// The index of the record that `FILE#N` asked for.
    picked: Option<usize>,
}

impl Document {
    /// Takes `bytes` as the content of a file called `name`.
    pub fn from_bytes(name: impl AsRef<Path>, bytes: Vec<u8>) -> Result<Self, Error> {
        let path = name.as_ref();
        let bytes = source::decompress(bytes).map_err(|fault| fault.in_file(path))?;
        let (format, content) = detect(path, bytes).map_err(|fault| fault.in_file(path))?;
        let name = path.display().to_string();
        let parts =
            dispatch::split(format, &content).map_err(|fault| content.error(fault, &name))?;
        Ok(Self { name, format, content, parts, picked: None })
    }

    /// The file's format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// How many records the file has, whether or not one was picked.
    pub fn records(&self) -> usize {
        self.parts.len()
    }

    /// The picked record, or else the first, with a warning if there are more.
    pub fn cloud(&self, options: &Options) -> Result<Cloud, Error> {
        let mut cloud = self.cloud_at(self.chosen().start, options)?;
        if self.chosen().len() > 1 {
            let (name, records) = (&self.name, self.records());
            let apart =
                if self.format == Format::Table { ", separated by blank lines" } else { "" };
            let fault = Fault::new(format!(
                "took the first of {records} records{apart}; pick another as in {name}#2"
            ));
            cloud.warnings.push(self.content.warning(WarningKind::MoreRecords, &fault, name));
        }
        Ok(cloud)
    }

    /// The picked record, or else every record. A bad one does not keep the rest from being read.
    pub fn clouds(&self, options: &Options) -> impl ExactSizeIterator<Item = Result<Cloud, Error>> {
        self.chosen().map(|index| self.cloud_at(index, options))
    }

    /// Writes the record of [`cloud`](Self::cloud) with each point `y` at `matrix · y + translation`,
    /// in the format of `path`'s extension, or in its own if there is none.
    ///
    /// All of the record is written, with its hydrogens, waters, bonds, residues and faces. Of
    /// `options` only the threshold counts, when a map is written as points.
    pub fn write_moved(
        &self,
        path: impl AsRef<Path>,
        matrix: ArrayView2<f64>,
        translation: ArrayView1<f64>,
        options: &Options,
    ) -> Result<(), Error> {
        let path = path.as_ref();
        let bytes = self.moved(path, &Motion::new(matrix, translation), options)?;
        write_whole(path, |out| out.write_all(&bytes))
    }

    /// Finds out early whether [`write_moved`](Self::write_moved) can put this record in the
    /// format of `path`. Nothing is written.
    pub fn check_moved(&self, path: impl AsRef<Path>, options: &Options) -> Result<(), Error> {
        let dimension = self.record(self.chosen().start, options)?.dimension;
        self.moved(path.as_ref(), &Motion::identity(dimension), options).map(drop)
    }

    fn moved(&self, path: &Path, motion: &Motion, options: &Options) -> Result<Vec<u8>, Error> {
        let index = self.chosen().start;
        let record = self.record(index, options)?;
        let original = (self.format, &self.content, &self.parts[index]);
        moved(record, original, motion, path).map_err(|fault| fault.in_file(path))
    }

    fn chosen(&self) -> Range<usize> {
        self.picked.map_or(0..self.records(), |index| index..index + 1)
    }

    fn cloud_at(&self, index: usize, options: &Options) -> Result<Cloud, Error> {
        let mut record = self.record(index, options)?;
        if self.content.is_legacy() {
            record.doubt_code_page();
        }
        let cloud = Cloud::new(&record, self.format, options, self.name_of(index));
        let mut cloud = self.locate(cloud, index)?;
        for (kind, fault) in &record.warnings {
            cloud.warnings.push(self.content.warning(*kind, fault, &cloud.name));
        }
        Ok(cloud)
    }

    fn record(&self, index: usize, options: &Options) -> Result<Record<'_>, Error> {
        self.locate(
            dispatch::parse(self.format, &self.content, &self.parts[index], index, options),
            index,
        )
    }

    fn locate<T>(&self, outcome: Parsed<T>, index: usize) -> Result<T, Error> {
        outcome.map_err(|fault| self.content.error(fault, &self.name_of(index)))
    }

    fn name_of(&self, index: usize) -> String {
        match self.records() {
            1 => self.name.clone(),
            _ => format!("{}#{}", self.name, index + 1),
        }
    }
}
