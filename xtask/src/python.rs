//! The checks of the Python package, in a virtual environment of their own under `target/`.

use anyhow::Result;

use crate::shell::{command, root, run};

pub(crate) fn test() -> Result<()> {
    let environment = root().join("target/venv");
    let python = environment.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    if !python.exists() {
        let system = std::env::var_os("PYTHON").unwrap_or("python3".into());
        run(command(system).args(["-m", "venv"]).arg(&environment))?;
    }
    let inside = |program: &std::ffi::OsStr, arguments: &str| {
        let mut command = command(program);
        command.env("VIRTUAL_ENV", &environment).env("PYO3_PYTHON", &python);
        run(command.args(arguments.split(' ')))
    };
    let module = |arguments: &str| inside(python.as_ref(), &format!("-m {arguments}"));

    // Dependency groups came with pip 25.1.
    module("pip install --quiet pip>=25.1")?;
    module("pip install --quiet --group test")?;
    module("ruff format --check")?;
    module("ruff check")?;
    inside("cargo".as_ref(), "clippy --package gw-py --features python --locked -- -D warnings")?;
    inside(python.with_file_name("maturin").as_ref(), "develop --quiet")?;
    module("mypy")?;
    module("pytest --quiet")
}
