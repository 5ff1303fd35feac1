//! Errors and warnings, and how they come to name a file and a line.
//!
//! Parsers do not count lines. A [`Fault`] remembers which slice of the text it is about, and the
//! line is worked out from that only when somebody is to be told.

use std::path::Path;
use std::{fmt, io};

/// Why a file could not be read or written.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    report: Report,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is missing, unreadable or malformed.
    Input,
    /// The input is past one of the limits.
    Limit,
    /// What was asked cannot be done: an absent chain, an unknown extension, an output that is
    /// also an input.
    Usage,
    /// Writing failed, as on a full disk.
    Output,
    /// The reader of the output has gone.
    ClosedPipe,
}

impl Error {
    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Whether the input or the request is at fault, rather than the machine.
    pub fn is_bad_input(&self) -> bool {
        matches!(self.kind, ErrorKind::Input | ErrorKind::Limit | ErrorKind::Usage)
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.report.line
    }

    pub(crate) fn usage(path: &Path, message: impl Into<String>) -> Self {
        Fault::usage(message).in_file(path)
    }

    pub(crate) fn on_line(mut self, line: usize) -> Self {
        self.report.line = Some(line);
        self
    }

    pub(crate) fn writing(path: &Path, cause: io::Error) -> Self {
        let kind = match cause.kind() {
            io::ErrorKind::BrokenPipe => ErrorKind::ClosedPipe,
            _ => ErrorKind::Output,
        };
        Fault::from_io("cannot write the file", cause).of_kind(kind).in_file(path)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report.fmt(f)
    }
}

impl std::error::Error for Error {}

/// Something the user should know about a shape that was read all the same.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    report: Report,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningKind {
    /// The first of several records was taken.
    MoreRecords,
    /// The molecule is a flat drawing, which has no handedness.
    FlatDrawing,
    /// The file could be read in another way too.
    Ambiguous,
    /// Something was left out of a shape, or of a file that cannot hold it.
    LeftOut,
}

impl Warning {
    /// What the warning is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report.fmt(f)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Report {
    file: String,
    line: Option<usize>,
    message: String,
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            _ if self.file.is_empty() => f.write_str(&self.message),
            Some(line) => write!(f, "{}, line {line}: {}", self.file, self.message),
            None => write!(f, "{}: {}", self.file, self.message),
        }
    }
}

pub(crate) type Parsed<T> = Result<T, Fault>;

/// An error or a warning that does not yet know its file.
#[derive(Debug)]
pub(crate) struct Fault {
    kind: ErrorKind,
    message: String,
    /// The address of the text that it is about.
    address: Option<usize>,
}

impl Fault {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Input, message: message.into(), address: None }
    }

    /// A fault in `place`, a slice of the file's text.
    pub(crate) fn at(place: &str, message: impl Into<String>) -> Self {
        Self::new(message).on(place)
    }

    /// `place` holds something other than `wanted`.
    pub(crate) fn expected(wanted: &str, place: &str) -> Self {
        Self::at(place, format!("expected {wanted}, found {}; correct this line", quoted(place)))
    }

    /// The text stops, at the end of `place`, before `wanted`.
    pub(crate) fn cut_short(wanted: &str, place: &str) -> Self {
        let end = place.trim_end();
        let message = format!(
            "the data end before {wanted}; the file is cut short or a count in it is wrong, so \
             save it again"
        );
        Self::at(&end[end.len()..], message)
    }

    /// A binary file is not as long as its header says.
    pub(crate) fn wrong_size(declared: usize, found: usize) -> Self {
        Self::new(format!(
            "the header calls for {declared} bytes, but the file has {found}; it is cut short or \
             a count in it is wrong, so save it again"
        ))
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(message).of_kind(ErrorKind::Usage)
    }

    pub(crate) fn from_io(what: &str, cause: io::Error) -> Self {
        Self::new(format!("{what}: {cause}"))
    }

    pub(crate) fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// Sets the advice, which follows the message's semicolon.
    pub(crate) fn advising(self, advice: &str) -> Self {
        let cause = self.message.rsplit_once(';').map_or(&*self.message, |(cause, _)| cause);
        Self { message: format!("{cause}; {advice}"), ..self }
    }

    /// The same, if the input itself is to blame.
    pub(crate) fn if_input(self, advice: &str) -> Self {
        if self.kind == ErrorKind::Input { self.advising(advice) } else { self }
    }

    pub(crate) fn on(self, place: &str) -> Self {
        Self { address: Some(place.as_ptr().addr()), ..self }
    }

    /// The address of the text that it is about, from which its line can be found.
    pub(crate) fn address(&self) -> Option<usize> {
        self.address
    }

    pub(crate) fn in_file(self, path: &Path) -> Error {
        self.into_error(&path.display().to_string(), None)
    }

    pub(crate) fn into_error(self, file: &str, line: Option<usize>) -> Error {
        Error { kind: self.kind, report: Report { file: file.into(), line, message: self.message } }
    }

    pub(crate) fn to_warning(&self, kind: WarningKind, file: &str, line: Option<usize>) -> Warning {
        Warning { kind, report: Report { file: file.into(), line, message: self.message.clone() } }
    }
}

/// Text from a file, made short and safe for a terminal.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 48;
    let text = text.trim();
    if text.is_empty() {
        return "nothing".into();
    }
    let shown: String = printable(text).take(LONGEST).collect();
    let more = if text.chars().nth(LONGEST).is_some() { "…" } else { "" };
    format!("`{shown}{more}`")
}

/// The characters of `text`, with spaces for those that would command a terminal.
pub(crate) fn printable(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|c| if c.is_control() { ' ' } else { c })
}
