//! Tasks for developers, run as `cargo xtask NAME`.
//!
//! The experiments are a package of their own, so that the test command starts without an optimised
//! build of the whole product.

mod python;
mod test;

fn main() -> anyhow::Result<()> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    if arguments == ["test"] {
        return test::run();
    }
    let experiments = "run --quiet --release --package gw-experiments --".split(' ');
    let status = std::process::Command::new("cargo").args(experiments).args(arguments).status()?;
    std::process::exit(status.code().unwrap_or(1))
}
