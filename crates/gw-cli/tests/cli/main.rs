//! The command, run as a user runs it. Snapshots hold no timings and no counts of work; update them
//! with `INSTA_UPDATE=always cargo test -p gw-cli`.

mod collections;
mod errors;
mod files;
mod guide;
#[cfg(unix)]
mod process;
mod promises;
mod reading;
mod results;
mod support;
