//! `gw distance`.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::ctrl_c::CtrlC;
use crate::failure::Result;
use crate::flags::{ReadFlags, SolveFlags};
use crate::input::about_pair;
use crate::output::comparison::Comparison;
use crate::output::flags::OutputFlags;
use crate::reader::Reader;
use crate::report::warn_if_open;
use crate::watch::follow;

const EXAMPLES: &str = "\
Examples:
  gw distance a.sdf b.sdf --match-labels --aligned b_on_a.sdf
  gw distance poses.sdf#1 poses.sdf#2 --cost procrustes
  gw distance open.pdb closed.cif --chain A --plot domains.png
  gw distance cell1.csv cell2.csv --cost gw2 --normalize --json --plan plan.csv
  gw distance a.ply b.ply --sample 1000 --plot match.html
  gw distance part.sdf whole.sdf --cost procrustes --partial 1 --features label

The true distance always lies in the proven interval, whatever stopped the search.";

/// How different are two shapes, and which point goes where?
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Distance {
    /// The first shape: FILE, FILE#RECORD, or - for standard input
    a: PathBuf,
    /// The second shape
    b: PathBuf,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    solve: SolveFlags,
}

impl Distance {
    pub(crate) fn run(&self, ctrl_c: &CtrlC) -> Result {
        let settings = &self.solve.settings()?;
        let [a, b] =
            &Reader::for_solving(&self.read, &self.solve, settings).pair([&self.a, &self.b])?;
        let sources: Vec<&Path> =
            [&*self.a, &*self.b].into_iter().chain(self.solve.form_file()).collect();
        self.output.check(None, &sources, b)?;

        let mut history = self.output.history();
        let solution = &follow("distance", &mut history, |watch| {
            gw_solve::distance_with(&a.shape, &b.shape, settings, ctrl_c.interrupt(), watch)
        })
        .map_err(about_pair([a, b]))?;
        warn_if_open("the distance", solution, settings);

        let comparison = Comparison::new([a, b], solution, settings).after(history);
        let outcome = comparison.outcome(comparison.json(), comparison.report());
        self.output.deliver(outcome, None, &comparison)
    }
}
