//! The command, run as a user runs it. Snapshots hold no timings and no counts of work; update them
//! with `INSTA_UPDATE=always cargo test -p gw-cli`.

mod chemistry;
mod collections;
mod deform;
mod errors;
mod files;
mod guide;
mod matching;
#[cfg(unix)]
mod process;
mod promises;
mod reading;
mod results;
mod support;
