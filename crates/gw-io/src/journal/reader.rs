//! Reading a journal line by line, since it can be far larger than memory.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use serde_json::Deserializer;

use super::header::{COLUMNS, FORMAT, Header, MAGIC, NAMES, SETTINGS};
use super::pair_set::PairSet;
use super::row::Row;
use crate::base::error::{Error, Fault, quoted};
use crate::base::limits::MAX_LINE_BYTES;

/// The names of all shapes share one line, and a form can be long too.
const MAX_HEADER_LINE_BYTES: usize = 256 * MAX_LINE_BYTES;

/// Whether `path` is a plain file that starts as a journal does.
pub fn is_journal(path: impl AsRef<Path>) -> bool {
    let mut start = [0; MAGIC.len()];
    // Reading from a pipe would take its first bytes away.
    path.as_ref().is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == MAGIC.as_bytes()
}

/// A journal that is open for reading. Its writer may still be at work.
#[derive(Debug)]
pub struct Reader {
    lines: Lines,
    header: Header,
}

impl Reader {
    /// Opens a journal and reads its header.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let file = File::open(path).map_err(|cause| unreadable(path, cause))?;
        Self::new(file, path)
    }

    pub(super) fn new(file: File, path: &Path) -> Result<Self, Error> {
        let input = BufReader::new(file);
        let mut lines = Lines { input, path: path.to_owned(), number: 0, whole_bytes: 0 };
        let first = lines.next(MAX_LINE_BYTES)?;
        match first.as_deref().and_then(|line| line.strip_prefix(MAGIC)) {
            Some(FORMAT) => {}
            Some(other) if other.parse::<u32>().is_ok() => {
                let fault = format!("this journal has format {other}; a later release reads it");
                return Err(lines.fault(fault));
            }
            _ => {
                return Err(lines.fault(format!(
                    "this is not a journal as gw writes it: expected `{MAGIC}{FORMAT}`, found {}; \
                     name another file",
                    quoted(first.as_deref().unwrap_or("no whole line")),
                )));
            }
        }
        let settings = lines.header(SETTINGS, |text| serde_json::from_str(text).ok())?;
        let names = lines.header(NAMES, |text| {
            Deserializer::from_str(text).into_iter().collect::<Result<_, _>>().ok()
        })?;
        lines.header(COLUMNS, |rest| rest.is_empty().then_some(()))?;
        Ok(Self { lines, header: Header { names, settings } })
    }

    /// The shapes' names and the settings.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Hands `each` the rows whose pairs are not yet in `seen`, and adds those pairs to it.
    /// A journal of other shapes or settings than `wanted` is refused; its limits may differ.
    pub fn read(
        &mut self,
        wanted: &Header,
        seen: &mut PairSet,
        mut each: impl FnMut(Row) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if let Some(difference) = self.header.difference(wanted) {
            let message = format!("this journal belongs to another run: {difference}");
            return Err(Error::usage(&self.lines.path, message));
        }
        while let Some(line) = self.lines.next(MAX_LINE_BYTES)? {
            if line.is_empty() {
                continue;
            }
            let row = Row::parse(&line).filter(|row| row.is_sound(self.header.names.len()));
            let row = row.ok_or_else(|| {
                self.lines.fault(format!(
                    "expected the result of a pair, found {}; delete this line, and the pair will \
                     be solved again",
                    quoted(&line)
                ))
            })?;
            if seen.insert(row.pair) {
                each(row)?;
            }
        }
        Ok(())
    }

    /// Where the last whole line that was read ends.
    pub(super) fn whole_bytes(&self) -> u64 {
        self.lines.whole_bytes
    }
}

#[derive(Debug)]
struct Lines {
    input: BufReader<File>,
    path: PathBuf,
    number: usize,
    whole_bytes: u64,
}

impl Lines {
    /// The next line, unless the file ends before the line does.
    fn next(&mut self, limit: usize) -> Result<Option<String>, Error> {
        let mut line = Vec::new();
        let read = self.input.by_ref().take(limit as u64).read_until(b'\n', &mut line);
        let length = read.map_err(|cause| unreadable(&self.path, cause))?;
        self.number += 1;
        if line.ends_with(b"\n") {
            self.whole_bytes += length as u64;
            Ok(Some(String::from_utf8_lossy(&line).trim_end_matches(['\r', '\n']).into()))
        } else if length == limit {
            let limit = limit >> 20;
            Err(self.fault(format!("the line is past a journal's limit of {limit} MiB")))
        } else {
            Ok(None)
        }
    }

    fn header<T>(&mut self, start: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T, Error> {
        let line = self.next(MAX_HEADER_LINE_BYTES)?.unwrap_or_default();
        line.strip_prefix(start).and_then(parse).ok_or_else(|| {
            self.fault(format!(
                "the journal's header is damaged: expected `{start}…`, found {}; restore the \
                 file, or start another journal",
                quoted(&line)
            ))
        })
    }

    fn fault(&self, message: String) -> Error {
        Fault::new(message).in_file(&self.path).on_line(self.number)
    }
}

fn unreadable(path: &Path, cause: std::io::Error) -> Error {
    Fault::from_io("cannot read the journal", cause).in_file(path)
}
