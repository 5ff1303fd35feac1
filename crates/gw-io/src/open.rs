//! From a name to documents: a file at once, or a library of molecules piece by piece.

use std::io::{self, BufReader, Cursor, Read};
use std::iter;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use flate2::bufread::MultiGzDecoder;

use crate::base::error::{Error, Fault, Parsed};
use crate::base::limits::{check_bytes, check_memory};
use crate::document::Document;
use crate::formats::detect::detect;
use crate::formats::dispatch;
use crate::input::content::{Content, line_ends};
use crate::input::source::{self, GZIP_MAGIC};
use crate::model::format::Format;
use crate::model::options::Options;

/// About the bytes in a piece. A record that is kept keeps its piece.
const PIECE: usize = 1 << 16;

/// Reads a file of any [`Format`], gzipped or not.
///
/// `FILE#3` picks the third record, unless a file has that very name, and `-` is standard input.
/// The format is told from the extension and the content.
pub fn read(source: impl AsRef<Path>) -> Result<Document, Error> {
    read_with(source, &Options::default())
}

/// As [`read`], under the `options` that decide what the records are: a table's group, an array's
/// columns, an image's threshold.
pub fn read_with(source: impl AsRef<Path>, options: &Options) -> Result<Document, Error> {
    let (path, number) = source::split_record(source.as_ref());
    let Some(number) = number else { return read_whole(&path, options) };
    let mut pieces = Pieces::open(&path, options)?;
    let (mut found, mut last) = (None, None);
    loop {
        let before = pieces.records;
        let Some(piece) = pieces.next().transpose()? else { break };
        found = found.or_else(|| Some((piece.pick(number)?, before, pieces.records)));
        last = Some(piece);
    }
    let picked = found.map(|(record, before, end)| record.between(before, pieces.records - end));
    picked.ok_or_else(|| last.expect("a file has a piece").lacks(number))
}

fn read_whole(path: &Path, options: &Options) -> Result<Document, Error> {
    let name = source::name(path);
    let bytes = source::load(path).map_err(|fault| fault.in_file(name))?;
    Document::whole(name, bytes, options, path.parent())
}

/// The picked record of a file, or else every record, as [`Document::each`] gives them.
///
/// SDF and MOL2 files are read piece by piece, so they may be of any size.
pub fn stream(source: impl AsRef<Path>, options: &Options) -> Result<Stream, Error> {
    let (path, number) = source::split_record(source.as_ref());
    Ok(match number {
        Some(_) => Stream::new(Box::new(read_with(source, options)?.each()), None),
        None => Stream::new(Box::new(iter::empty()), Some(Pieces::open(&path, options)?)),
    })
}

type Records = Box<dyn ExactSizeIterator<Item = Document> + Send + Sync>;

/// The records of a file, one after another. It ends after an error.
pub struct Stream {
    at_hand: Records,
    pieces: Option<Pieces>,
}

impl Stream {
    fn new(at_hand: Records, pieces: Option<Pieces>) -> Self {
        Self { at_hand, pieces }
    }

    /// The share of the file that has been given out, unless its size is unknown.
    pub fn progress(&self) -> Option<f64> {
        let Some(pieces) = &self.pieces else { return Some(1.0) };
        let given = 1.0 - self.at_hand.len() as f64 / pieces.records.max(1) as f64;
        let read = pieces.consumed.load(Ordering::Relaxed) as f64 / pieces.size as f64;
        (pieces.size > 0).then_some(given * read.min(1.0))
    }
}

impl Iterator for Stream {
    type Item = Result<Document, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.at_hand.len() == 0 {
            match self.pieces.as_mut()?.next()? {
                Ok(piece) => self.at_hand = Box::new(piece.each()),
                Err(error) => return Some(Err(error)),
            }
        }
        self.at_hand.next().map(Ok)
    }
}

/// A file as one or more runs of whole records.
struct Pieces {
    path: PathBuf,
    options: Options,
    /// `None` at the end.
    reader: Option<Box<dyn Read + Send + Sync>>,
    is_gzipped: bool,
    /// What was read and is in no piece yet.
    rest: Vec<u8>,
    /// Known once the file has been cut.
    format: Option<Format>,
    /// The lines and the records in the pieces so far.
    lines: usize,
    records: usize,
    /// The bytes of the file as it is stored, or 0, and how many of them were read.
    size: u64,
    consumed: Arc<AtomicU64>,
}

struct Counted<R>(R, Arc<AtomicU64>);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| _ = self.1.fetch_add(count as u64, Ordering::Relaxed))
    }
}

impl Pieces {
    fn open(path: &Path, options: &Options) -> Result<Self, Error> {
        let locate = |fault: Fault| fault.in_file(source::name(path));
        let (mut reader, size) = source::open(path).map_err(locate)?;
        let mut magic = Vec::new();
        reader
            .by_ref()
            .take(2)
            .read_to_end(&mut magic)
            .map_err(source::unreadable)
            .map_err(locate)?;
        let (is_gzipped, consumed) = (magic == GZIP_MAGIC, Arc::default());
        let reader = Counted(Cursor::new(magic).chain(reader), Arc::clone(&consumed));
        let reader: Box<dyn Read + Send + Sync> = match is_gzipped {
            true => Box::new(MultiGzDecoder::new(BufReader::new(reader))),
            false => Box::new(reader),
        };
        let (path, options, rest) = (path.into(), options.clone(), Vec::new());
        let reader = Some(reader);
        Ok(Self {
            path,
            options,
            reader,
            is_gzipped,
            rest,
            format: None,
            lines: 0,
            records: 0,
            size,
            consumed,
        })
    }

    /// Reads on to the next cut, and returns where in `rest` that is; `None` at the end of the file.
    fn advance(&mut self) -> Parsed<Option<usize>> {
        while let Some(reader) = &mut self.reader {
            let more = PIECE.max(self.rest.len() / 2);
            check_memory(more)?;
            self.rest.reserve_exact(more);
            let outcome = reader.take(more as u64).read_to_end(&mut self.rest);
            let explain = if self.is_gzipped { source::damaged_gzip } else { source::unreadable };
            if outcome.map_err(explain)? < more {
                break;
            }
            check_bytes(self.rest.len() as u64)?;
            let format = self.format.or_else(|| self.library_format());
            if let Some(cut) = format.and_then(|format| dispatch::last_cut(format, &self.rest)) {
                self.format = format;
                return Ok(Some(cut));
            }
        }
        Ok(None)
    }

    /// The format that the first bytes show, if they are text that can be cut between its lines.
    fn library_format(&self) -> Option<Format> {
        let start = &self.rest[..PIECE];
        let is_plain =
            memchr::memchr(0, start).is_none() && !start.trim_ascii_start().starts_with(b"```");
        Some(is_plain.then(|| detect(&self.path, start.into(), None))?.ok()?.0)
    }

    fn piece(&mut self) -> Result<Document, Error> {
        let cut = self.advance();
        let name = source::name(&self.path);
        let cut = cut.map_err(|fault| fault.in_file(name))?;
        let rest = self.rest.split_off(cut.unwrap_or(self.rest.len()));
        let bytes = std::mem::replace(&mut self.rest, rest);
        self.reader.take_if(|_| cut.is_none());
        let Some(format) = self.format else {
            let whole = Document::whole(name, bytes, &self.options, self.path.parent())?;
            self.records = whole.records();
            return Ok(whole);
        };
        let (lines, before) = (self.lines, self.records);
        let content = Content::decode(bytes, lines).map_err(|fault| fault.in_file(name))?;
        self.lines += line_ends(content.bytes());
        let piece = Document::piece(name, format, content, &self.options)?;
        self.records += piece.records();
        Ok(piece.between(before, cut.map_or(0, |_| 1)))
    }
}

impl Iterator for Pieces {
    type Item = Result<Document, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.reader.as_ref()?;
        Some(self.piece().inspect_err(|_| self.reader = None))
    }
}
