//! What a file holds once it is decompressed: binary data, or text in one encoding.
//!
//! However it was saved, text becomes UTF-8 with `\n` line ends and no byte-order mark.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::base::error::{Error, Fault, Parsed, Warning, WarningKind};
use crate::base::limits::check_memory;

#[derive(Debug)]
pub(crate) struct Content {
    data: Data,
    /// The line ends before each [`BLOCK`], so that a warning in every record does not count the
    /// file's lines again and again.
    line_ends: OnceLock<Vec<usize>>,
    /// The lines of the file that came before, when this is one piece of it.
    lines_before: usize,
}

#[derive(Debug)]
enum Data {
    /// With the folder in which the files that it refers to may be found.
    Binary(Vec<u8>, Option<PathBuf>),
    Unicode(String),
    /// Text whose code page had to be guessed.
    Legacy(String),
}

const BLOCK: usize = 1 << 14;

impl Content {
    pub(crate) fn binary(bytes: Vec<u8>, folder: Option<&Path>) -> Self {
        Self {
            data: Data::Binary(bytes, folder.map(PathBuf::from)),
            line_ends: OnceLock::new(),
            lines_before: 0,
        }
    }

    /// Decodes UTF-8, UTF-16 or a legacy code page.
    pub(crate) fn decode(bytes: Vec<u8>, lines_before: usize) -> Parsed<Self> {
        let bytes = match bytes[..] {
            [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => utf16(&bytes, u16::from_le_bytes)?,
            [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => utf16(&bytes, u16::from_be_bytes)?,
            _ => bytes,
        };
        let bytes = tidy(bytes, lines_before)?;
        let data = match String::from_utf8(bytes) {
            Ok(text) => Data::Unicode(text),
            Err(error) => Data::Legacy(legacy(error.as_bytes())?),
        };
        Ok(Self { data, line_ends: OnceLock::new(), lines_before })
    }

    pub(crate) fn is_binary(&self) -> bool {
        matches!(self.data, Data::Binary(..))
    }

    pub(crate) fn folder(&self) -> Option<&Path> {
        if let Data::Binary(_, folder) = &self.data { folder.as_deref() } else { None }
    }

    pub(crate) fn is_legacy(&self) -> bool {
        matches!(self.data, Data::Legacy(_))
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        match &self.data {
            Data::Unicode(text) | Data::Legacy(text) => text.as_bytes(),
            Data::Binary(bytes, _) => bytes,
        }
    }

    /// The text that a record's place is counted in; none for a binary file.
    pub(crate) fn text(&self) -> &str {
        match &self.data {
            Data::Unicode(text) | Data::Legacy(text) => unfenced(text),
            Data::Binary(..) => "",
        }
    }

    pub(crate) fn error(&self, fault: Fault, file: &str) -> Error {
        let line = self.line_of(&fault);
        fault.into_error(file, line)
    }

    pub(crate) fn warning(&self, kind: WarningKind, fault: &Fault, file: &str) -> Warning {
        fault.to_warning(kind, file, self.line_of(fault))
    }

    /// The line, counted from 1, that `fault` is about, if that is one of these.
    fn line_of(&self, fault: &Fault) -> Option<usize> {
        let bytes = self.bytes();
        let before = bytes.get(..fault.address()?.checked_sub(bytes.as_ptr().addr())?)?;
        let totals = self.line_ends.get_or_init(|| {
            let mut totals = vec![0];
            for (k, block) in bytes.chunks(BLOCK).enumerate() {
                totals.push(totals[k] + line_ends(block));
            }
            totals
        });
        let block = before.len() / BLOCK;
        Some(self.lines_before + 1 + totals[block] + line_ends(&before[block * BLOCK..]))
    }
}

pub(crate) fn line_ends(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', bytes).count()
}

/// Makes every line end a `\n` and drops byte-order marks, which files joined by `cat` have in the
/// middle too. It works in place, because there may be no room for a second copy.
fn tidy(mut bytes: Vec<u8>, lines_before: usize) -> Parsed<Vec<u8>> {
    if let Some(at) = memchr::memchr(0, &bytes) {
        return Err(Fault::new(format!(
            "line {} holds a zero byte, so this is neither text nor a known binary format",
            lines_before + 1 + line_ends(&bytes[..at])
        )));
    }
    let (mut kept, mut read) = (0, 0);
    while let Some(plain) = memchr::memchr2(b'\r', 0xef, &bytes[read..]) {
        let (length, replacement): (_, &[u8]) = match bytes[read + plain..] {
            [b'\r', b'\r', b'\n', ..] => (3, b"\n"),
            [b'\r', b'\n', ..] => (2, b"\n"),
            [b'\r', ..] => (1, b"\n"),
            [0xef, 0xbb, 0xbf, ..] => (3, b""),
            _ => (1, b"\xef"),
        };
        if kept < read {
            bytes.copy_within(read..read + plain, kept);
        }
        bytes[kept + plain..][..replacement.len()].copy_from_slice(replacement);
        kept += plain + replacement.len();
        read += plain + length;
    }
    bytes.drain(kept..read);
    // DOS ends a file with Ctrl-Z.
    while bytes.pop_if(|byte| *byte == 0x1a).is_some() {}
    Ok(bytes)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Parsed<Vec<u8>> {
    let (pairs, odd) = bytes.as_chunks();
    let chars = char::decode_utf16(pairs.iter().map(|&pair| unit(pair)));
    let cut = odd.iter().map(|_| char::REPLACEMENT_CHARACTER);
    let text = gather(chars.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).chain(cut))?;
    Ok(text.into_bytes())
}

/// Reads each byte that is not UTF-8 as Windows-1252. Under another code page a name then looks
/// wrong, but numbers are untouched and different names stay different.
fn legacy(bytes: &[u8]) -> Parsed<String> {
    /// The bytes from 0x80 on, where that code page is not Latin-1.
    const WINDOWS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let letter = |&byte: &u8| WINDOWS.chars().nth((byte & 0x7f).into()).unwrap_or(byte.into());
    let chunks = bytes.utf8_chunks();
    gather(chunks.flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(letter))))
}

/// Collects `chars`, with an error rather than an abort when memory is short.
fn gather(chars: impl Iterator<Item = char> + Clone) -> Parsed<String> {
    let mut text = String::new();
    let length = chars.clone().map(char::len_utf8).sum();
    check_memory(length)?;
    text.reserve_exact(length);
    chars.for_each(|c| text.push(c));
    Ok(text)
}

/// `text` without the Markdown code fence that it may have been copied with.
fn unfenced(text: &str) -> &str {
    let inner = text.trim().strip_prefix("```").and_then(|rest| rest.strip_suffix("```"));
    inner.and_then(|inner| inner.split_once('\n')).map_or(text, |(_, body)| body)
}
