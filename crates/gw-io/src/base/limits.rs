//! The sizes past which input is refused.

use crate::base::error::{ErrorKind, Fault, Parsed};

/// The most points in one shape.
pub(crate) const MAX_POINTS: usize = 5_000_000;
/// The most records in one file.
const MAX_RECORDS: usize = 5_000_000;
/// The most coordinates of a point.
pub(crate) const MAX_DIMENSION: usize = 64;
/// The most bytes in a file, after decompression.
pub(crate) const MAX_BYTES: u64 = 2 << 30;
/// The most bytes in a line of text.
pub(crate) const MAX_LINE_BYTES: usize = 1 << 20;

pub(crate) fn check_points(count: usize) -> Parsed<()> {
    if count <= MAX_POINTS { Ok(()) } else { Err(too_many_points()) }
}

fn too_many_points() -> Fault {
    past("the shape has more points than the limit of 5,000,000; thin it out first")
}

/// Counts `points` only as far as the limit, before any memory is spent on them.
pub(crate) fn check_listed<'a>(mut points: impl Iterator<Item = &'a str>) -> Parsed<()> {
    points.nth(MAX_POINTS).map_or(Ok(()), |one_more| Err(too_many_points().on(one_more)))
}

pub(crate) fn check_records(count: usize) -> Parsed<()> {
    if count <= MAX_RECORDS {
        return Ok(());
    }
    Err(past("the file has more records than the limit of 5,000,000; split it"))
}

pub(crate) fn check_dimension(dimension: usize) -> Parsed<()> {
    if dimension <= MAX_DIMENSION {
        return Ok(());
    }
    Err(past(format!(
        "found {dimension} coordinates per point, past the limit of {MAX_DIMENSION} dimensions; \
         give one point per row"
    )))
}

pub(crate) fn check_bytes(count: u64) -> Parsed<()> {
    if count <= MAX_BYTES {
        return Ok(());
    }
    Err(past("the file is larger than the limit of 2 GiB after decompression; split it"))
}

/// Hops from one line end to the farthest within reach, so that few bytes are looked at.
pub(crate) fn check_lines(mut text: &str) -> Parsed<()> {
    while let Some(reach) = text.as_bytes().get(..=MAX_LINE_BYTES) {
        let Some(end) = memchr::memrchr(b'\n', reach) else {
            let message = "the line is longer than the limit of 1 MiB; give one point per line";
            return Err(past(message).on(text));
        };
        text = &text[end + 1..];
    }
    Ok(())
}

fn past(message: impl Into<String>) -> Fault {
    Fault::new(message).of_kind(ErrorKind::Limit)
}
