//! Appending to a journal, under a lock that keeps a second writer out.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::header::Header;
use super::pair_set::PairSet;
use super::reader::Reader;
use super::row::Row;
use crate::base::error::Error;
use crate::input::source::is_standard_stream;
use crate::write::file::write_whole;

/// A journal that is open for writing. Each row reaches the operating system as it is appended.
#[derive(Debug)]
pub struct Journal {
    file: File,
    path: PathBuf,
    names: Vec<String>,
    pairs: PairSet,
    /// Where the last whole row ends.
    end: u64,
    dropped: u64,
}

impl Journal {
    /// Starts a journal, or resumes one and hands `each` the rows that it has. If `header`
    /// raises a limit, the journal takes the new limits and keeps only its proven rows.
    ///
    /// A file that is no journal, belongs to another run or has a writer is refused, and left as
    /// it is.
    pub fn open(
        path: impl AsRef<Path>,
        header: &Header,
        mut each: impl FnMut(Row),
    ) -> Result<Self, Error> {
        let path = path.as_ref();
        let failed = |cause| Error::writing(path, cause);
        let file = claim(path)?;
        let names = header.names.clone();
        let mut journal = Self {
            file,
            path: path.to_owned(),
            names,
            pairs: PairSet::default(),
            end: 0,
            dropped: 0,
        };

        let text = header.text();
        if journal.holds_only_a_start_of(&text).map_err(failed)? {
            journal.write(&text)?;
            return Ok(journal);
        }
        let mut reader = Reader::new(journal.file.try_clone().map_err(failed)?, path)?;
        let found = reader.header();
        if found.difference(header).is_none() && found.limits() != header.limits() {
            if let Some(lowered) = found.lowered_limit(header) {
                let message =
                    format!("{lowered}; a journal goes on only under the same or higher limits");
                return Err(Error::usage(path, message));
            }
            // `journal` holds the lock on the old file until the new one is claimed.
            let dropped = keep_proven_rows(reader, header, path)?;
            return Ok(Self { dropped, ..Self::open(path, header, each)? });
        }
        reader.read(header, &mut journal.pairs, |row| {
            each(row);
            Ok(())
        })?;
        journal.names.clone_from(&reader.header().names);
        journal.end = reader.whole_bytes();
        journal.file.set_len(journal.end).map_err(failed)?;
        Ok(journal)
    }

    /// The pairs that have a row.
    pub fn pairs(&self) -> &PairSet {
        &self.pairs
    }

    /// How many unproven rows were dropped on opening, because a limit was raised.
    pub fn dropped(&self) -> u64 {
        self.dropped
    }

    /// Adds a row, unless its pair has one. If that fails, the earlier rows are safe.
    pub fn append(&mut self, row: &Row) -> Result<(), Error> {
        if !row.is_sound(self.names.len()) {
            return Err(Error::usage(&self.path, format!("{row:?} is not the result of a pair")));
        }
        if !self.pairs.contains(row.pair) {
            self.write(&row.line(&self.names))?;
            self.pairs.insert(row.pair);
        }
        Ok(())
    }

    /// Waits until the rows are on the disk. Some file systems only now say that they are full.
    pub fn close(self) -> Result<(), Error> {
        self.file.sync_data().map_err(|cause| Error::writing(&self.path, cause))
    }

    /// Whether the file is new, or its first writer was stopped within the header.
    fn holds_only_a_start_of(&mut self, header: &str) -> io::Result<bool> {
        let mut start = Vec::new();
        (&self.file).take(header.len() as u64).read_to_end(&mut start)?;
        self.file.rewind()?;
        Ok(start.len() < header.len() && header.as_bytes().starts_with(&start))
    }

    /// Writes after the last whole row, and so over whatever a failed write left there.
    fn write(&mut self, lines: &str) -> Result<(), Error> {
        let written = self.file.seek(SeekFrom::Start(self.end));
        let written = written.and_then(|_| self.file.write_all(lines.as_bytes()));
        written.map_err(|cause| Error::writing(&self.path, cause))?;
        self.end += lines.len() as u64;
        Ok(())
    }
}

/// Replaces the journal, whole or not at all, by its proven rows under `header`. Returns how many
/// others it had.
fn keep_proven_rows(mut reader: Reader, header: &Header, path: &Path) -> Result<u64, Error> {
    let mut outcome = Ok(());
    let mut dropped = 0;
    let written = write_whole(path, |out| {
        out.write_all(header.text().as_bytes())?;
        outcome = reader.read(header, &mut PairSet::default(), |row| {
            if !row.is_proven() {
                dropped += 1;
                return Ok(());
            }
            let line = row.line(&header.names);
            out.write_all(line.as_bytes()).map_err(|cause| Error::writing(path, cause))
        });
        if outcome.is_ok() { Ok(()) } else { Err(io::ErrorKind::InvalidData.into()) }
    });
    outcome.and(written).map(|()| dropped)
}

/// Opens and locks the file. The lock ends with the process, however that ends.
fn claim(path: &Path) -> Result<File, Error> {
    let packed = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    if packed || is_standard_stream(path) || (path.exists() && !path.is_file()) {
        let message = "a journal is read back and added to, so name a plain file such as pairs.csv";
        return Err(Error::usage(path, message));
    }
    let file = File::options().read(true).write(true).create(true).truncate(false).open(path);
    let file = file.map_err(|cause| Error::writing(path, cause))?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(Error::usage(
            path,
            "another run is writing this journal; wait for it, or give each shard its own",
        )),
        // Some cluster file systems have no locks, and a lone writer needs none.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}
