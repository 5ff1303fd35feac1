//! The commands, one file each.

mod chirality;
mod completions;
mod distance;
mod info;
mod matrix;
mod merge;
mod nearest;

use clap::Subcommand;

use crate::ctrl_c::CtrlC;
use crate::failure::Result;

#[derive(Subcommand)]
pub(crate) enum Command {
    Distance(distance::Distance),
    Chirality(chirality::Chirality),
    Matrix(matrix::Matrix),
    Nearest(nearest::Nearest),
    Merge(merge::Merge),
    Info(info::Info),
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn run(&self, ctrl_c: &CtrlC) -> Result {
        match self {
            Self::Distance(command) => command.run(ctrl_c),
            Self::Chirality(command) => command.run(ctrl_c),
            Self::Matrix(command) => command.run(ctrl_c),
            Self::Nearest(command) => command.run(ctrl_c),
            Self::Merge(command) => command.run(),
            Self::Info(command) => command.run(),
            Self::Completions(command) => command.run(),
        }
    }
}
