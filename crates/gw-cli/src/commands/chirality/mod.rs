//! `gw chirality`.

mod molecule;
mod one;
mod two;

use std::path::{Path, PathBuf};

use clap::Args;

use crate::ctrl_c::CtrlC;
use crate::failure::Result;
use crate::flags::{ReadFlags, SolveFlags};
use crate::output::flags::OutputFlags;
use crate::reader::Reader;

const EXAMPLES: &str = "\
Examples:
  gw chirality a.sdf                                  chiral or achiral?
  gw chirality a.sdf b.sdf                            the same stereoisomer?
  gw chirality a.sdf --ccm --atoms all                its continuous chirality measure
  gw chirality left.ply right.ply                     same or opposite?
  gw chirality pair.pdb pair.pdb --chain A --chain B

The configuration is that of a molecule's stereocentres and double bonds, in any conformer. The
verdict is about the geometry of these coordinates: a twisted conformer of an achiral molecule is
chiral there.

With one shape, the output files compare it with its mirror image. With two, they compare A with B
or with the mirror image of B, whichever is closer.";

/// Does a shape differ from its mirror image? Do two shapes have the same handedness?
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Chirality {
    /// The shape: FILE, FILE#RECORD, or - for standard input
    a: PathBuf,
    /// A second shape, to compare the handedness of the two
    b: Option<PathBuf>,
    /// The largest chirality index that still counts as achiral
    #[arg(long, value_name = "INDEX", default_value_t = gw_solve::CHIRALITY_TOLERANCE)]
    #[arg(allow_negative_numbers = true)]
    tolerance: f64,
    /// Also find the continuous chirality measure of one shape, from 0 to 100
    #[arg(long, conflicts_with = "b")]
    ccm: bool,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    solve: SolveFlags,
}

impl Chirality {
    pub(crate) fn run(&self, ctrl_c: &CtrlC) -> Result {
        let Self { tolerance, ccm, ref output, .. } = *self;
        let settings = &self.solve.settings()?;
        let reader = Reader::for_solving(&self.read, &self.solve, settings);
        let sources = [Some(&*self.a), self.b.as_deref(), self.solve.form_file()];
        let sources: Vec<&Path> = sources.into_iter().flatten().collect();
        match &self.b {
            None => {
                let a = &reader.one(&self.a)?;
                output.check(None, &sources, a)?;
                one::run(a, settings, tolerance, ccm, output, ctrl_c)
            }
            Some(b) => {
                let [a, b] = &reader.pair([&self.a, b])?;
                output.check(None, &sources, b)?;
                two::run([a, b], settings, tolerance, output, ctrl_c)
            }
        }
    }
}
