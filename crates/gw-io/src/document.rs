//! A file in memory, split into records that are parsed when asked for.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::base::error::{Error, Fault, Parsed, WarningKind};
use crate::formats::detect::{detect, explained};
use crate::formats::dispatch::{self, Place};
use crate::input::content::Content;
use crate::input::source;
use crate::model::format::Format;
use crate::model::options::Options;
use crate::model::record::Record;
use crate::points::cloud::Cloud;

/// A file that holds one or more records: molecules, models, frames, outlines, labels or solids.
///
/// Clones share the file's content.
#[derive(Clone, Debug)]
pub struct Document {
    file: Arc<File>,
    /// The index of the one record that is meant.
    picked: Option<usize>,
    /// Whether what holds for all of the file has been told with an earlier record.
    is_sequel: bool,
    /// Where this is a piece of a library, how many records of it are known to lie before and after.
    beside: [usize; 2],
}

#[derive(Debug)]
struct File {
    name: String,
    format: Format,
    content: Content,
    places: Vec<Place>,
}

impl Document {
    /// Takes `bytes` as the content of a file called `name`.
    pub fn from_bytes(name: impl AsRef<Path>, bytes: Vec<u8>) -> Result<Self, Error> {
        Self::from_bytes_with(name, bytes, &Options::default())
    }

    /// The same, under the `options` that decide what the records are.
    pub fn from_bytes_with(
        name: impl AsRef<Path>,
        bytes: Vec<u8>,
        options: &Options,
    ) -> Result<Self, Error> {
        Self::whole(name.as_ref(), bytes, options, None)
    }

    /// `folder` is where the files that this one refers to may be found.
    pub(crate) fn whole(
        path: &Path,
        bytes: Vec<u8>,
        options: &Options,
        folder: Option<&Path>,
    ) -> Result<Self, Error> {
        let found = source::decompress(bytes).and_then(|bytes| detect(path, bytes, folder));
        let (format, content) = found.map_err(|fault| fault.in_file(path))?;
        let document = Self::piece(path, format, content, options)?;
        match document.file.places[..] {
            [] => Err(document.error(dispatch::no_points(format, document.file.content.text()))),
            _ => Ok(document),
        }
    }

    /// Some whole records of a file, or none.
    pub(crate) fn piece(
        path: &Path,
        format: Format,
        content: Content,
        options: &Options,
    ) -> Result<Self, Error> {
        let name = path.display().to_string();
        let places = dispatch::split(format, &content, options)
            .map_err(|fault| content.error(explained(fault, path, format), &name))?;
        let file = Arc::new(File { name, format, content, places });
        Ok(Self { file, picked: None, is_sequel: false, beside: [0; 2] })
    }

    pub(crate) fn between(self, before: usize, after: usize) -> Self {
        Self { beside: [before, after], ..self }
    }

    /// The record that `FILE#number` means, if it is among these.
    pub(crate) fn pick(&self, number: usize) -> Option<Self> {
        let only = (self.records() == 1 && number == 1).then_some(0);
        let index = self.chosen().find(|&index| self.number_of(index) == number).or(only)?;
        Some(Self { picked: Some(index), ..self.clone() })
    }

    /// The error for a `number` that no record has.
    pub(crate) fn lacks(&self, number: usize) -> Error {
        let present = match self.file.places.first().and_then(Place::label) {
            Some(first) => {
                let last = self.number_of(self.file.places.len() - 1);
                format!("they have their labels' numbers, which lie from {first} to {last}")
            }
            None => format!("they are numbered 1 to {}", self.records()),
        };
        self.error(Fault::usage(format!("there is no record #{number}; {present}")))
    }

    /// The file's format.
    pub fn format(&self) -> Format {
        self.file.format
    }

    /// How many records the file has, whether or not one was picked. For a record of a
    /// [`Stream`](crate::Stream), how many are known so far.
    pub fn records(&self) -> usize {
        self.beside[0] + self.file.places.len() + self.beside[1]
    }

    /// The picked record, or else every record, each as a document in which it is picked.
    pub fn each(&self) -> impl ExactSizeIterator<Item = Self> + Send + Sync + use<> {
        let (all, first) = (self.clone(), self.chosen().start);
        self.chosen().map(move |index| Self {
            picked: Some(index),
            is_sequel: all.is_sequel || index > first,
            ..all.clone()
        })
    }

    /// The picked record, or else the first, with a warning if there are more.
    pub fn cloud(&self, options: &Options) -> Result<Cloud, Error> {
        let File { name, format, content, .. } = &*self.file;
        let mut record = self.record(options)?;
        if content.is_legacy() {
            record.doubt_code_page();
        }
        let mut cloud = self.locate(Cloud::new(&mut record, *format, options, self.name()))?;
        if !self.is_sequel {
            let notes = record.notes.iter();
            cloud
                .warnings
                .extend(notes.map(|note| content.warning(WarningKind::Ambiguous, note, name)));
        }
        for (kind, fault) in &record.warnings {
            cloud.warnings.push(content.warning(*kind, fault, &cloud.name));
        }
        if self.chosen().len() > 1 {
            let (records, next) = (self.records(), self.number_of(1));
            let is_block = *format == Format::Table && matches!(self.place(), Place::Text(_));
            let apart = if is_block { ", separated by blank lines" } else { "" };
            let fault = Fault::new(format!(
                "took the first of {records} records{apart}; pick another as in {name}#{next}"
            ));
            cloud.warnings.push(content.warning(WarningKind::MoreRecords, &fault, name));
        }
        Ok(cloud)
    }

    /// The picked record, or else every record. A bad one does not keep the rest from being read.
    pub fn clouds(&self, options: &Options) -> impl ExactSizeIterator<Item = Result<Cloud, Error>> {
        self.each().map(|record| record.cloud(options))
    }

    /// All of the record that [`cloud`](Self::cloud) takes its points from.
    pub(crate) fn record(&self, options: &Options) -> Result<Record<'_>, Error> {
        self.locate(dispatch::parse(self.format(), &self.file.content, self.place(), options))
    }

    pub(crate) fn place(&self) -> &Place {
        &self.file.places[self.chosen().start]
    }

    pub(crate) fn text(&self) -> &str {
        self.file.content.text()
    }

    pub(crate) fn locate<T>(&self, outcome: Parsed<T>) -> Result<T, Error> {
        let File { name, format, content, .. } = &*self.file;
        outcome.map_err(|fault| {
            content.error(explained(fault, Path::new(name), *format), &self.name())
        })
    }

    fn error(&self, fault: Fault) -> Error {
        self.file.content.error(fault, &self.file.name)
    }

    fn chosen(&self) -> Range<usize> {
        self.picked.map_or(0..self.file.places.len(), |index| index..index + 1)
    }

    fn number_of(&self, index: usize) -> usize {
        self.file.places[index].label().unwrap_or(self.beside[0] + index + 1)
    }

    fn name(&self) -> String {
        match self.records() {
            1 => self.file.name.clone(),
            _ => format!("{}#{}", self.file.name, self.number_of(self.chosen().start)),
        }
    }
}
