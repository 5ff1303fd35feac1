//! The `gw` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(gw_cli::run(std::env::args_os()))
}
