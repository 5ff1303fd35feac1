//! The sizes past which input is refused.

use crate::error::{ErrorKind, Fault, Parsed};

/// The most points in one shape.
pub const MAX_POINTS: usize = 5_000_000;
/// The most coordinates of a point.
pub const MAX_DIMENSION: usize = 64;
/// The most bytes in a file, after decompression.
pub const MAX_BYTES: u64 = 2 << 30;
/// The most bytes in a line of text.
pub const MAX_LINE_BYTES: usize = 1 << 20;

pub(crate) fn check_points(count: usize) -> Parsed<()> {
    if count <= MAX_POINTS {
        return Ok(());
    }
    Err(past("the shape has more points than the limit of 5,000,000; thin it out first"))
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

pub(crate) fn check_line(line: &str) -> Parsed<()> {
    if line.len() <= MAX_LINE_BYTES {
        return Ok(());
    }
    Err(past("the line is longer than the limit of 1 MiB; give one point per line").on(line))
}

fn past(message: impl Into<String>) -> Fault {
    Fault::new(message).of_kind(ErrorKind::Limit)
}
