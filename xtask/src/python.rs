//! The checks of the Python package, in a virtual environment of their own under `target/`.

use anyhow::Result;
use xtask::{command, root, run};

pub(crate) fn test() -> Result<()> {
    let environment = root().join("target/venv");
    let programs = environment.join(if cfg!(windows) { "Scripts" } else { "bin" });
    let inside = |program: &str, arguments: &str| {
        let mut command = command(programs.join(program));
        run(command.env("VIRTUAL_ENV", &environment).args(arguments.split_whitespace()))
    };

    // An environment stops working when it is moved, or when its Python is replaced.
    if inside("pip", "--version").is_err() {
        let system = std::env::var_os("PYTHON").unwrap_or("python3".into());
        run(command(system).args(["-m", "venv", "--clear"]).arg(&environment))?;
    }
    // Dependency groups came with pip 25.1.
    inside("python", "-m pip install --quiet pip>=25.1")?;
    inside("pip", "install --quiet --group test")?;
    inside("ruff", "format --check")?;
    inside("ruff", "check")?;
    inside("maturin", "develop --locked")?;
    inside("mypy", "")?;
    inside("pytest", "--quiet")
}
