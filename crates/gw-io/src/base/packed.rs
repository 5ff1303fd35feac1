//! Arrays inside XML and JSON: as words, or in base 64 and perhaps compressed.

use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;
use roxmltree::{Document, Node, ParsingOptions};

use super::error::{Fault, Parsed};
use super::limits::{check_bytes, check_growth, check_memory};
use super::scalar::Scalar;
use super::text::number;

pub(crate) fn xml(bytes: &[u8]) -> Parsed<Document<'_>> {
    let damaged = |cause: &dyn std::fmt::Display| {
        Fault::new(format!("the XML is damaged or cut short: {cause}; save the file again"))
    };
    let text = str::from_utf8(bytes).map_err(|cause| damaged(&cause))?;
    check_memory(bytes.len() + 256 * memchr::memchr_iter(b'<', bytes).count())?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|cause| damaged(&cause))
}

pub(crate) fn children<'a, 'b>(
    node: Node<'a, 'b>,
    name: &str,
) -> impl Iterator<Item = Node<'a, 'b>> {
    node.children().filter(move |child| child.has_tag_name(name))
}

/// Whether the root of an XML file, which is near its start, is `tag`.
pub(crate) fn has_root(bytes: &[u8], tag: &str) -> bool {
    let start = &bytes[..bytes.len().min(1024)];
    let text = start.strip_prefix(b"\xef\xbb\xbf").unwrap_or(start).trim_ascii_start();
    text.starts_with(b"<") && memchr::memmem::find(text, format!("<{tag}").as_bytes()).is_some()
}

/// Decodes `text`, which may be several padded pieces in a row, and may have line breaks.
pub(crate) fn base64(text: &[u8]) -> Parsed<Vec<u8>> {
    check_memory(2 * text.len())?;
    let letters: Vec<_> = text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
    let (mut rest, mut bytes) = (&letters[..], Vec::new());
    while !rest.is_empty() {
        let end = memchr::memchr(b'=', rest)
            .map_or(rest.len(), |at| (at + 1).next_multiple_of(4).min(rest.len()));
        let outcome = STANDARD_PAD_INDIFFERENT.decode_vec(&rest[..end], &mut bytes);
        outcome.map_err(|cause| {
            Fault::new(format!("an array's base 64 is damaged: {cause}; save the file again"))
        })?;
        rest = &rest[end..];
    }
    Ok(bytes)
}

/// Adds to `out` the zlib or gzip stream in `packed`, which is said to hold at most `size` bytes.
pub(crate) fn inflate(packed: &[u8], size: usize, out: &mut Vec<u8>) -> Parsed<()> {
    check_bytes(out.len().saturating_add(size) as u64)?;
    if out.capacity() - out.len() < size {
        check_memory(2 * (out.len() + size))?;
    }
    let outcome = match packed {
        [0x1f, 0x8b, ..] => {
            flate2::bufread::GzDecoder::new(packed).take(size as u64).read_to_end(out)
        }
        _ => flate2::bufread::ZlibDecoder::new(packed).take(size as u64).read_to_end(out),
    };
    outcome.map(drop).map_err(|cause| {
        Fault::from_io("an array is damaged", cause).advising("save the file again")
    })
}

pub(crate) fn binary_values(bytes: &[u8], scalar: Scalar) -> Parsed<Vec<f64>> {
    let count = bytes.len() / scalar.size();
    check_memory(8 * count)?;
    Ok((0..count).map(|k| scalar.at(bytes, k)).collect())
}

pub(crate) fn text_values(text: &str) -> Parsed<Vec<f64>> {
    let value = |(k, word)| check_growth(k, 8).and_then(|()| number(word, "an array"));
    text.split_ascii_whitespace().enumerate().map(value).collect()
}

/// Checks that an array has the `declared` number of values.
pub(crate) fn counted(values: Vec<f64>, declared: usize) -> Parsed<Vec<f64>> {
    if values.len() == declared {
        return Ok(values);
    }
    Err(Fault::new(format!(
        "an array has {} values, but should have {declared}; save the file again",
        values.len()
    )))
}
