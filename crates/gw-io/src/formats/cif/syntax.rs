//! The tokens, items and loops of any CIF file.

use std::collections::HashMap;
use std::iter::{self, Peekable};

use crate::base::error::{Fault, Parsed};
use crate::base::limits::check_growth;
use crate::base::text::{span, starts_with, strip_keyword};
use crate::model::part::Part;

/// The tokens of `text`, with their quotes. One that is never closed runs to the end of its line,
/// or for a text field to the end of the file.
pub(super) fn tokens(text: &str) -> Peekable<impl Iterator<Item = &str> + Clone> {
    let mut rest = text;
    let line_end = |rest: &str| rest.find('\n').unwrap_or(rest.len());
    iter::from_fn(move || {
        rest = rest.trim_ascii_start();
        while rest.starts_with('#') {
            rest = rest[line_end(rest)..].trim_ascii_start();
        }
        let bytes = rest.as_bytes();
        let is_gap = |at: usize| bytes.get(at).is_none_or(u8::is_ascii_whitespace);
        let length = match *bytes.first()? {
            b';' if text[..span(text, rest).start].ends_with('\n') => {
                rest.find("\n;").map_or(rest.len(), |at| at + 2)
            }
            quote @ (b'\'' | b'"') => (2..bytes.len())
                .find(|&at| bytes[at] == b'\n' || bytes[at - 1] == quote && is_gap(at))
                .unwrap_or(bytes.len()),
            _ => (1..).find(|&at| is_gap(at))?,
        };
        let token;
        (token, rest) = rest.split_at(length);
        Some(token)
    })
    .peekable()
}

pub(super) fn is_value(token: &&str) -> bool {
    !token.starts_with('_') && !starts_with(token, "data_") && !starts_with(token, "loop_")
}

/// A value without its quotes; empty for `.` and `?`, which stand for none.
pub(super) fn value(token: &str) -> &str {
    let unquoted = ['\'', '"'].iter().find_map(|&q| token.strip_prefix(q)?.strip_suffix(q));
    unquoted.unwrap_or(if matches!(token, "." | "?") { &token[..0] } else { token })
}

pub(super) fn blocks(text: &str) -> Parsed<Vec<Part>> {
    let blocks = tokens(text).filter(|token| starts_with(token, "data_"));
    Part::starting_at(
        iter::once(0).chain(blocks.map(|token| span(text, token).start).skip(1)),
        text,
    )
}

pub(super) fn block_name(text: &str) -> &str {
    tokens(text).find_map(|token| strip_keyword(token, "data_")).unwrap_or("")
}

/// Some of a block's tags, each with its values. A tag is in lower case, and has `_` for its `.`.
pub(super) struct Items<'a>(HashMap<String, Vec<&'a str>>);

impl<'a> Items<'a> {
    /// Those in `texts` whose tags start with one of `prefixes`.
    pub(super) fn of(texts: &[&'a str], prefixes: &[&str]) -> Parsed<Self> {
        let mut items = HashMap::new();
        let key = |tag: &str| {
            Some(tag.to_ascii_lowercase().replace('.', "_"))
                .filter(|key| prefixes.iter().any(|prefix| key.starts_with(prefix)))
        };
        for text in texts {
            let mut tokens = tokens(text);
            while let Some(first) = tokens.next() {
                let tags: Vec<_> = match first {
                    _ if starts_with(first, "loop_") => {
                        iter::from_fn(|| tokens.next_if(|t| t.starts_with('_'))).collect()
                    }
                    _ if first.starts_with('_') => vec![first],
                    _ => continue,
                };
                let mut columns: Vec<_> =
                    tags.iter().map(|tag| key(tag).map(|key| (key, Vec::new()))).collect();
                if columns.iter().all(Option::is_none) {
                    continue;
                }
                let mut count = 0;
                while let Some(token) = tokens.next_if(is_value) {
                    columns[count % tags.len()]
                        .iter_mut()
                        .for_each(|(_, values)| values.push(value(token)));
                    count += 1;
                    check_growth(count, 16)?;
                }
                if count % tags.len() != 0 {
                    let message = format!(
                        "a row of this loop does not have {} values; correct it",
                        tags.len()
                    );
                    return Err(Fault::at(first, message));
                }
                items.extend(columns.into_iter().flatten());
            }
        }
        Ok(Self(items))
    }

    /// The values of the first of `tags` that there is.
    pub(super) fn column(&self, tags: &[&str]) -> &[&'a str] {
        tags.iter().find_map(|&tag| self.0.get(tag)).map_or(&[], Vec::as_slice)
    }

    /// The rows of some columns, as many as the first has. An absent value is empty.
    pub(super) fn rows<const N: usize>(
        &self,
        category: &str,
        names: [&str; N],
    ) -> impl Iterator<Item = [&'a str; N]> + Clone + use<'a, '_, N> {
        let columns = names.map(|name| self.column(&[&format!("{category}_{name}")]));
        (0..columns[0].len())
            .map(move |row| columns.map(|column| column.get(row).copied().unwrap_or("")))
    }
}
