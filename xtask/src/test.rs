//! The one test command.

use anyhow::Result;

use crate::python;
use crate::shell::cargo;

pub(crate) fn run() -> Result<()> {
    cargo("fmt --all --check")?;
    cargo("clippy --workspace --all-targets --features gw-py/python --locked -- -D warnings")?;
    cargo("test --workspace --locked")?;
    cargo("xtask reproduce-figures --quick --out target/figures-quick")?;
    python::test()
}
