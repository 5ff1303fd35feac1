//! The small steps that every text format takes through its lines and words.
//!
//! Every helper returns slices of its argument, also empty ones, so that a fault can be traced to
//! its line.

use std::ops::Range;

use crate::base::error::{Fault, Parsed, quoted};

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

/// The lines that have `part` in them, found without looking at each line.
pub(crate) fn lines_with<'a>(text: &'a str, part: &'static str) -> impl Iterator<Item = &'a str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        let at = memchr::memmem::find(rest.as_bytes(), part.as_bytes())?;
        let start = rest[..at].rfind('\n').map_or(0, |end| end + 1);
        let line;
        (line, rest) = rest[start..].split_once('\n').unwrap_or((&rest[start..], ""));
        Some(line)
    })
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

/// A number, also with a decimal comma, a typographic minus, Fortran's `D` exponent, or thousands
/// marks that can be nothing else.
pub(crate) fn float(word: &str) -> Option<f64> {
    let word = word.trim();
    word.parse().ok().or_else(|| {
        let plain = |c| match c {
            ',' => '.',
            '−' => '-',
            'd' | 'D' => 'e',
            other => other,
        };
        // In `1 ,2` the comma separates.
        let numeric = word.ends_with(|c: char| c.is_ascii_digit()) && !word.starts_with(',');
        let grouped = || ungrouped(word, thousands_mark(word)?)?.parse().ok();
        numeric
            .then(|| word.chars().map(plain).collect::<String>().parse().ok().or_else(grouped))?
    })
}

/// The first mark in a number such as `1,200.5`, `1.200.300` or `1'200`, where it cannot be the
/// decimal one.
pub(crate) fn thousands_mark(word: &str) -> Option<char> {
    let mut marks = word.chars().filter(|c| !matches!(c, '0'..='9' | '+' | '-' | '−'));
    match (marks.next()?, marks.next()) {
        (mark @ ('.' | ','), Some('.' | ',')) | (mark @ ' ', Some(',')) => Some(mark),
        (mark @ ('\'' | '’' | '\u{a0}' | '\u{202f}'), _) => Some(mark),
        _ => None,
    }
}

/// A number as Rust reads it, if `mark` stands between its groups of three digits and nowhere else.
pub(crate) fn ungrouped(word: &str, mark: char) -> Option<String> {
    let (whole, decimals) =
        word.split_once(|c| matches!(c, '.' | ',') && c != mark).unwrap_or((word, ""));
    let mut groups = whole.trim_start_matches(['+', '-', '−']).split(mark);
    let leads = groups
        .next()
        .is_some_and(|group| (1..=3).contains(&group.len()) && !group.starts_with('0'));
    (leads && groups.all(|group| group.len() == 3))
        .then(|| format!("{}.{decimals}", whole.replace(mark, "").replace('−', "-")))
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
    rest: &'a str,
}

impl<'a> Words<'a> {
    pub(crate) fn of(line: &'a str) -> Self {
        Self { rest: line }
    }

    pub(crate) fn word(&mut self) -> &'a str {
        // Most of the time of reading goes here, so plain words are found byte by byte.
        let rest = self.rest.trim_ascii_start();
        let end = rest.bytes().position(|byte| !byte.is_ascii_graphic()).unwrap_or(rest.len());
        let word;
        (word, self.rest) = if rest.as_bytes().get(end).is_none_or(u8::is_ascii_whitespace) {
            rest.split_at(end)
        } else {
            let rest = rest.trim_start();
            rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len()))
        };
        word
    }

    pub(crate) fn take<const N: usize>(&mut self) -> [&'a str; N] {
        std::array::from_fn(|_| self.word())
    }
}

/// The position that three words spell.
pub(crate) fn position([x, y, z]: [&str; 3]) -> Parsed<[f64; 3]> {
    Ok([number(x, "x")?, number(y, "y")?, number(z, "z")?])
}
