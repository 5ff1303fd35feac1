//! `gw distance`.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::ctrl_c::CtrlC;
use crate::failure::Result;
use crate::flags::{ReadFlags, SolveFlags};
use crate::input::{Input, about_pair};
use crate::outputs::{Comparison, OutputFlags};
use crate::report::{Report, Wording, warn_if_open};
use crate::watch::ProgressLine;

const EXAMPLES: &str = "\
Examples:
  gw distance a.sdf b.sdf --match-labels --aligned b_on_a.sdf
  gw distance poses.sdf#1 poses.sdf#2 --cost procrustes
  gw distance open.pdb closed.cif --chain A --plot domains.png
  gw distance cell1.csv cell2.csv --cost gw2 --normalize --json --plan plan.csv
  gw distance a.ply b.ply --max-points 500 --time-limit 10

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
        let settings = self.solve.settings()?;
        let [a, b] = &Input::read_pair([&self.a, &self.b], &self.read)?;
        let sources: Vec<&Path> =
            [&*self.a, &*self.b].into_iter().chain(self.solve.form_file()).collect();
        self.output.check(&sources, b)?;

        let (line, mut history) = (ProgressLine::start(), self.output.history());
        let outcome =
            gw_solve::distance_with(&a.shape, &b.shape, &settings, ctrl_c.interrupt(), |step| {
                line.show("distance", step);
                history.record(step)
            });
        drop(line);
        let solution = &outcome.map_err(about_pair([a, b]))?;

        let wording = &Wording::new(solution, &settings, [a, b]);
        let mut report = Report::default();
        report.line("A", a);
        report.line("B", b);
        report.line("cost", wording.cost());
        report.line("distance", wording.distance());
        report.line("proven", format_args!("{} {}", wording.interval(), wording.distance_unit()));
        report.line("RMSD", wording.rmsd(a.shape.radius()));
        report.line("status", wording.status());
        warn_if_open("the distance", solution, &settings);

        let steps = history.ending_on(solution);
        let comparison = Comparison { inputs: [a, b], mirrored: false, solution, wording, steps };
        self.output.deliver(solution, &report, &comparison)
    }
}
