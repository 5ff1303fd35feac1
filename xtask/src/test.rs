//! The one test command.

use anyhow::Result;
use xtask::cargo;

use crate::python;

pub(crate) fn run() -> Result<()> {
    cargo("fmt --all --check")?;
    cargo("clippy --workspace --all-targets --features gw-py/python --locked -- -D warnings")?;
    cargo("test --workspace --locked")?;
    python::test()
}
