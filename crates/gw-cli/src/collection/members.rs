//! The files of a collection, and all their shapes at once.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use clap::Args;
use gw_io::journal::is_journal;
use gw_solve::Error;

use crate::collection::library::{Library, Sink};
use crate::failure::{Failure, Result};
use crate::input::Input;
use crate::output::files::place;
use crate::reader::Reader;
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

impl MemberFlags {
    /// The files that hold shapes. When a command is given again, a pattern such as `*.csv` also
    /// catches the journals and the `matrix` that it wrote, and those are left out.
    pub(crate) fn sources(&self, matrix: Option<&Path>) -> Vec<&Path> {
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
        sources
    }

    pub(crate) fn library<'a>(
        &self,
        sources: Vec<&'a Path>,
        query: Option<&'a Path>,
        reader: Reader<'a>,
    ) -> Result<Library<'a>> {
        Library::new(sources, query, reader, self.skip_bad)
    }

    /// What `keep` makes of each shape of the `sources`, of which there is at least one.
    pub(crate) fn read<T>(
        &self,
        sources: Vec<&Path>,
        reader: Reader,
        keep: fn(Input) -> T,
    ) -> Result<Vec<T>> {
        let mut gathered = Gathered { keep, kept: Vec::new() };
        self.library(sources, None, reader)?.pour(&mut gathered)?;
        Ok(gathered.kept)
    }
}

struct Gathered<T> {
    keep: fn(Input) -> T,
    kept: Vec<T>,
}

impl<T> Sink for Gathered<T> {
    fn begin(&mut self, _: Option<Input>) -> Result {
        self.kept.clear();
        Ok(())
    }

    fn add(&mut self, batch: Vec<Input>, _: f64) -> Result<ControlFlow<()>> {
        self.kept.extend(batch.into_iter().map(self.keep));
        Ok(ControlFlow::Continue(()))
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

/// The solver's complaint, with the shapes of a collection called by their names.
pub(crate) fn named<'a>(name: impl Fn(usize) -> &'a str) -> impl Fn(Error) -> Failure {
    move |error| match error {
        Error::InPair { pair: [i, j], cause } => {
            Failure::about(&format!("{} and {}", name(i), name(j)), *cause)
        }
        _ => error.into(),
    }
}
