//! Every record of many files.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use gw_io::Cloud;
use gw_io::journal::is_journal;
use gw_solve::{Collection, Error, Settings, Shape};

use crate::failure::{Failure, Result};
use crate::flags::ReadFlags;
use crate::input::shape_of;
use crate::outputs::place;
use crate::terminal;

#[derive(Args)]
pub(crate) struct MemberFlags {
    /// The collection: every record of each FILE, or one FILE#RECORD
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Leave out the records that cannot be read, instead of stopping
    #[arg(long)]
    skip_bad: bool,
}

/// A collection, with what the files say about each of its shapes.
pub(crate) struct Members {
    pub(crate) collection: Collection,
    pub(crate) names: Vec<String>,
    pub(crate) titles: Vec<Option<String>>,
    /// The unit of length, if all files agree on one.
    pub(crate) unit: Option<&'static str>,
}

/// The files of a collection.
pub(crate) struct Files<'a> {
    sources: Vec<&'a Path>,
    skip_bad: bool,
}

impl MemberFlags {
    /// The files that hold shapes. When a command is given again, a pattern such as `*.csv` also
    /// catches the journals and the `matrix` that it wrote, and those are left out.
    pub(crate) fn files(&self, matrix: Option<&Path>) -> Files<'_> {
        let matrix = matrix.filter(|path| is_matrix(path)).map(place);
        let is_result = |path: &&Path| {
            is_journal(path) || matrix.as_ref().is_some_and(|matrix| *matrix == place(path))
        };
        let (results, sources): (Vec<_>, _) =
            self.files.iter().map(PathBuf::as_path).partition(is_result);
        for path in results {
            terminal::tell(format_args!(
                "note: left out {}, which gw matrix wrote",
                path.display()
            ));
        }
        Files { sources, skip_bad: self.skip_bad }
    }
}

/// Whether the file starts as a matrix of distances does in CSV: its first row has the first
/// column's name, and a 0 under it.
fn is_matrix(path: &Path) -> bool {
    let check = || {
        let file = path.is_file().then(|| File::open(path).ok())??;
        let mut lines = BufReader::new(file.take(64 << 20)).lines().map_while(Result::ok);
        let (header, row) = (lines.next()?, lines.next()?);
        let (name, _) = row.split_once(",0,")?;
        Some(header.starts_with(&format!("name,{name},")))
    };
    check().unwrap_or(false)
}

impl Files<'_> {
    pub(crate) fn sources(&self) -> impl Iterator<Item = &Path> {
        self.sources.iter().copied()
    }

    /// Reads the files one at a time. A `query` gives one shape, which comes first.
    pub(crate) fn read(
        &self,
        query: Option<&Path>,
        flags: &ReadFlags,
        settings: &Settings,
    ) -> Result<Members> {
        if self.sources().chain(query).filter(|&source| source == Path::new("-")).count() > 1 {
            return Err(Failure::BadInput("standard input can be read only once".into()));
        }
        let options = flags.unchecked_options()?;
        let (mut formats, mut records) = (Vec::new(), Vec::new());
        if let Some(query) = query {
            let document = gw_io::read(query)?;
            formats.push(document.format());
            records.push(Record::new(document.cloud(&options))?);
        }
        for source in self.sources() {
            let Some(document) = self.unless_bad(gw_io::read(source).map_err(Failure::from))?
            else {
                continue;
            };
            formats.push(document.format());
            for cloud in document.clouds(&options) {
                records.extend(self.unless_bad(Record::new(cloud))?);
            }
        }
        if records.len() == usize::from(query.is_some()) {
            return Err(Failure::BadInput("no record of the collection could be read".into()));
        }
        options.check(&formats)?;

        let unit = records[0].unit.filter(|&unit| records.iter().all(|r| r.unit == Some(unit)));
        let (shapes, names, titles): (_, Vec<_>, _) =
            records.into_iter().map(|record| (record.shape, record.name, record.title)).collect();
        let collection = Collection::new(shapes, settings).map_err(|error| named(&names, error))?;
        Ok(Members { collection, names, titles, unit })
    }

    fn unless_bad<T>(&self, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Err(Failure::BadInput(fault)) if self.skip_bad => {
                terminal::warn(format_args!("skipped {fault}"));
                Ok(None)
            }
            Err(Failure::BadInput(fault)) => Err(Failure::BadInput(format!(
                "{fault}\n--skip-bad leaves out what cannot be read"
            ))),
            _ => outcome.map(Some),
        }
    }
}

impl Members {
    /// The solver's complaint, with the shapes called by their names.
    pub(crate) fn about(&self, error: Error) -> Failure {
        named(&self.names, error)
    }
}

fn named(names: &[String], error: Error) -> Failure {
    match error {
        Error::InPair { pair: [i, j], cause } => {
            Failure::about(&format!("{} and {}", names[i], names[j]), *cause)
        }
        _ => error.into(),
    }
}

struct Record {
    shape: Shape,
    name: String,
    title: Option<String>,
    unit: Option<&'static str>,
}

impl Record {
    fn new(cloud: Result<Cloud, gw_io::Error>) -> Result<Self> {
        let cloud = cloud?;
        Ok(Self {
            shape: shape_of(&cloud)?,
            name: cloud.name,
            title: cloud.title,
            unit: cloud.unit,
        })
    }
}
