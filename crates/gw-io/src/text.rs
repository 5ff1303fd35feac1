//! Text as people save it, and the small steps that every text format takes through it.
//!
//! After [`decode`], text is UTF-8 with `\n` line ends. Every helper returns slices of its
//! argument, also empty ones, so that a fault can be traced to its line.

use std::ops::Range;
use std::str::SplitWhitespace;

use crate::error::{Fault, Parsed, quoted};

/// Decodes UTF-8, UTF-16 or a legacy code page, and makes every line end a `\n`.
pub(crate) fn decode(bytes: Vec<u8>) -> String {
    let mut text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| legacy(error.as_bytes())),
    };
    // Files joined by `cat` have byte-order marks in the middle too.
    if !text.is_ascii() && text.contains('\u{feff}') {
        text.retain(|c| c != '\u{feff}');
    }
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS ends a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (pairs, odd) = bytes.as_chunks();
    let chars = char::decode_utf16(pairs.iter().map(|&pair| unit(pair)));
    let cut = odd.iter().map(|_| char::REPLACEMENT_CHARACTER);
    chars.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).chain(cut).collect()
}

/// Reads each byte that is not UTF-8 as Latin-1. Under another code page a name then looks wrong,
/// but numbers are untouched and different names stay different.
fn legacy(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    text
}

/// `text` without the Markdown code fence that it may have been copied with.
pub(crate) fn unfenced(text: &str) -> &str {
    let inner = text.trim().strip_prefix("```").and_then(|rest| rest.strip_suffix("```"));
    inner.and_then(|inner| inner.split_once('\n')).map_or(text, |(_, body)| body)
}

/// The characters of `text`, with spaces for those that would command a terminal.
pub(crate) fn printable(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|c| if c.is_control() { ' ' } else { c })
}

/// Where `part`, a slice of `text`, lies in it.
pub(crate) fn span(text: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    start..start + part.len()
}

/// Where the line after `line` starts in `text`.
pub(crate) fn after(text: &str, line: &str) -> usize {
    let end = span(text, line).end;
    text[end..].find('\n').map_or(text.len(), |rest| end + rest + 1)
}

/// The lines that hold anything, trimmed and without their `#` comments.
pub(crate) fn content_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let lines = text.lines().map(|line| line.split_once('#').map_or(line, |(content, _)| content));
    lines.map(str::trim).filter(|line| !line.is_empty())
}

/// Fixed-width columns, counted in characters from 0; shorter where the line is.
pub(crate) fn columns(line: &str, range: Range<usize>) -> &str {
    let ascii = line.is_ascii();
    let offset = |column: usize| match ascii {
        true => column.min(line.len()),
        false => line.char_indices().nth(column).map_or(line.len(), |(offset, _)| offset),
    };
    &line[offset(range.start)..offset(range.end)]
}

/// The rest of `text` after `prefix`, in any letter case.
pub(crate) fn strip_keyword<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

pub(crate) fn starts_with(text: &str, prefix: &str) -> bool {
    strip_keyword(text, prefix).is_some()
}

pub(crate) fn is_one_of(word: &str, choices: &[&str]) -> bool {
    choices.iter().any(|choice| word.eq_ignore_ascii_case(choice))
}

/// A number, also with a decimal comma, a typographic minus or Fortran's `D` exponent.
pub(crate) fn float(word: &str) -> Option<f64> {
    let word = word.trim();
    word.parse().ok().or_else(|| {
        let plain = |c| match c {
            ',' => '.',
            '−' => '-',
            'd' | 'D' => 'e',
            other => other,
        };
        let numeric = word.ends_with(|c: char| c.is_ascii_digit());
        numeric.then(|| word.chars().map(plain).collect::<String>().parse().ok())?
    })
}

/// A finite number; `what` names it in the error.
pub(crate) fn number(word: &str, what: &str) -> Parsed<f64> {
    float(word).filter(|value| value.is_finite()).ok_or_else(|| {
        let found = quoted(word);
        Fault::at(word, format!("expected a finite number for {what}, found {found}; correct it"))
    })
}

pub(crate) fn count(word: &str, what: &str) -> Parsed<usize> {
    word.trim().parse().map_err(|_| Fault::expected(what, word))
}

/// Checks that `word` counts the `found` things.
pub(crate) fn check_count(word: &str, found: usize, things: &str) -> Parsed<()> {
    let declared = count(word, &format!("the number of {things}"))?;
    if declared == found {
        return Ok(());
    }
    let message = format!(
        "the count says {declared} {things}, but {found} follow; correct it, or save the file \
         again if it is cut short"
    );
    Err(Fault::at(word, message))
}

/// The words of a line. Past the last one it yields the line's empty end, which no parser accepts
/// as a number.
pub(crate) struct Words<'a> {
    words: SplitWhitespace<'a>,
    end: &'a str,
}

impl<'a> Words<'a> {
    pub(crate) fn of(line: &'a str) -> Self {
        Self { words: line.split_whitespace(), end: &line[line.len()..] }
    }

    pub(crate) fn word(&mut self) -> &'a str {
        self.words.next().unwrap_or(self.end)
    }

    pub(crate) fn take<const N: usize>(&mut self) -> [&'a str; N] {
        std::array::from_fn(|_| self.word())
    }
}

/// The position that three words spell.
pub(crate) fn position([x, y, z]: [&str; 3]) -> Parsed<[f64; 3]> {
    Ok([number(x, "x")?, number(y, "y")?, number(z, "z")?])
}
