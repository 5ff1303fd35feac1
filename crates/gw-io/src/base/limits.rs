//! The sizes past which input is refused.
//!
//! Within them a file may still need more memory than the process may have, and a failed
//! allocation aborts. So whatever grows with the input asks [`check_memory`] first.

use std::fs;
use std::hint::black_box;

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
        return check_growth(count, 256);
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

/// Refuses to go on unless `bytes` more can be had.
pub(crate) fn check_memory(bytes: usize) -> Parsed<()> {
    /// Left for all that is too small to ask for.
    const SPARE: usize = 32 << 20;
    if bytes < SPARE / 8 {
        return Ok(());
    }
    let wanted = bytes.saturating_add(SPARE);
    // The pages are never touched, so this costs only a system call.
    let mut trial = Vec::<u8>::new();
    let granted = black_box(&mut trial).try_reserve_exact(wanted).is_ok();
    if granted && room_in_container().is_none_or(|room| wanted <= room) {
        return Ok(());
    }
    Err(past(format!(
        "reading needs {} MiB more, which is past the memory limit of this process; raise that \
         limit, or thin the shape out first",
        wanted >> 20
    )))
}

/// A Linux control group grants any allocation, and kills the process that uses too much of it.
fn room_in_container() -> Option<usize> {
    let read = |name: &str| fs::read_to_string(format!("/sys/fs/cgroup/memory.{name}")).ok();
    let cap: usize = read("max")?.trim().parse().ok()?;
    let used = read("stat")?.lines().find_map(|line| line.strip_prefix("anon ")?.parse().ok())?;
    Some(cap.saturating_sub(used))
}

/// Now and then, checks that a list of `count` things of `size` bytes has room to double.
pub(crate) fn check_growth(count: usize, size: usize) -> Parsed<()> {
    const EVERY: usize = 1 << 14;
    if count.is_multiple_of(EVERY) { check_memory(count.saturating_mul(size)) } else { Ok(()) }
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

pub(crate) fn past(message: impl Into<String>) -> Fault {
    Fault::new(message).of_kind(ErrorKind::Limit)
}
