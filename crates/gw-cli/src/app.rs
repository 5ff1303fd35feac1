//! From arguments to an exit status.

use std::ffi::OsString;

use clap::{ArgAction, CommandFactory, Parser, Subcommand};

use crate::commands::{
    average, chirality, completions, distance, info, matrix, merge, morph, nearest, rmsd,
};
use crate::ctrl_c::{self, CtrlC};
use crate::failure::{Failure, Result};
use crate::terminal;
use crate::verbose::Timings;

const EXAMPLES: &str = "\
Examples:
  gw distance a.sdf b.sdf          how different are they, and which atom goes where?
  gw rmsd a.sdf b.sdf              the least RMSD that keeps elements and bonds
  gw chirality a.sdf               does it differ from its mirror image?
  gw chirality a.sdf b.sdf         the same stereoisomer? the same handedness?
  gw matrix all.sdf                all pairwise distances of a collection
  gw nearest a.sdf all.sdf         which of them are closest to this one?
  gw average *.csv --out mean.txt  what is their mean shape?
  gw info a.sdf                    what does gw read from this file?

Files may hold molecules (SDF, MOL2, XYZ, PDB, PDBQT, CIF, GRO), meshes (OBJ, PLY, STL, OFF, glTF,
GIFTI, VTK), tables, neurons (SWC), arrays (NPY, NPZ), maps (MRC) or masks (PNG, TIFF), gzipped or
not. FILE#3 is the third record of a file, and - is standard input.

Exit status: 0 with a result, 2 for bad input or usage, 1 for any other failure, 130 after Ctrl-C.";

/// Compare shapes: their Gromov-Wasserstein distance, which point goes where, and a proven lower
/// bound.
#[derive(Parser)]
#[command(name = "gw", bin_name = "gw", version, after_help = EXAMPLES, max_term_width = 100)]
struct App {
    #[command(subcommand)]
    command: Command,
    /// Show what the solver does, and where the time went; twice for more
    #[arg(short, long, global = true, action = ArgAction::Count, display_order = 900)]
    verbose: u8,
}

#[derive(Subcommand)]
enum Command {
    Distance(distance::Distance),
    Rmsd(rmsd::Rmsd),
    Chirality(chirality::Chirality),
    Matrix(matrix::Matrix),
    Nearest(nearest::Nearest),
    Merge(merge::Merge),
    Average(average::Average),
    Morph(morph::Morph),
    Info(info::Info),
    Completions(completions::Completions),
}

impl Command {
    fn run(&self, ctrl_c: &CtrlC) -> Result {
        match self {
            Self::Distance(command) => command.run(ctrl_c),
            Self::Rmsd(command) => command.run(ctrl_c),
            Self::Chirality(command) => command.run(ctrl_c),
            Self::Matrix(command) => command.run(ctrl_c),
            Self::Nearest(command) => command.run(ctrl_c),
            Self::Merge(command) => command.run(),
            Self::Average(command) => command.run(ctrl_c),
            Self::Morph(command) => command.run(ctrl_c),
            Self::Info(command) => command.run(),
            Self::Completions(command) => command.run(App::command()),
        }
    }
}

/// Runs the `gw` command and returns its exit status. The first of `args` is the program's name.
///
/// It acts as a program's `main` does: it uses the standard streams, and takes over Ctrl-C for good.
pub fn run(args: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    let app = match App::try_parse_from(args) {
        Ok(app) => app,
        Err(help_or_error) => {
            // A failure to print could only be reported by printing.
            let _ = help_or_error.print();
            return if help_or_error.use_stderr() { 2 } else { 0 };
        }
    };
    let timings = Timings::start(app.verbose);
    let ctrl_c = CtrlC::take_over();
    let status = app.command.run(&ctrl_c).map_or_else(report, |()| 0);
    timings.tell();
    if ctrl_c.was_pressed() { ctrl_c::STATUS } else { status }
}

/// Tells the user, and returns the exit status.
fn report(failure: Failure) -> u8 {
    let status = match failure {
        Failure::BadInput(_) => 2,
        Failure::System(_) => 1,
        Failure::ClosedPipe => return 0,
    };
    terminal::tell(format_args!("error: {failure}"));
    status
}
