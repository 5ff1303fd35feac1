//! `gw completions`.

use clap::{Args, Command};
use clap_complete::{Generator, Shell};

use crate::failure::Result;

const EXAMPLES: &str = "\
Examples:
  gw completions bash > ~/.local/share/bash-completion/completions/gw
  gw completions zsh > ~/.zfunc/_gw
  gw completions fish > ~/.config/fish/completions/gw.fish";

/// Print a script that lets a shell complete gw's commands and flags
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(crate) fn run(&self, mut command: Command) -> Result {
        command.build();
        Ok(gw_io::write_whole("-", |out| self.shell.try_generate(&command, out))?)
    }
}
