//! The standard streams: results go to standard output, and all else to standard error.

use std::fmt::Display;
use std::io::{self, Write};

use serde::Serialize;

use crate::failure::Result;

/// Prints a result and a line end.
pub(crate) fn print(result: impl Display) -> Result {
    Ok(gw_io::write_whole("-", |out| writeln!(out, "{result}"))?)
}

/// Prints a result as one line of JSON.
pub(crate) fn print_json(result: &impl Serialize) -> Result {
    Ok(gw_io::write_whole("-", |out| {
        serde_json::to_writer(&mut *out, result)?;
        writeln!(out)
    })?)
}

/// Prints a line on standard error. If that is closed, the work goes on.
pub(crate) fn tell(message: impl Display) {
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

pub(crate) fn warn(message: impl Display) {
    tell(format_args!("warning: {message}"));
}
