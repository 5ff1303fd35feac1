//! The output flags of the commands that compare two shapes.

use std::path::{Path, PathBuf};

use clap::Args;
use serde::Serialize;

use crate::failure::Result;
use crate::input::Input;
use crate::output::comparison::Comparison;
use crate::output::files::{check_files, first_failure};
use crate::output::outcome::Outcome;
use crate::output::plot::Plot;
use crate::watch::History;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputFlags {
    /// Print the result as one JSON object
    #[arg(long)]
    pub(crate) json: bool,
    /// Write which point goes where, as CSV: i,j,mass with indices from 0
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    /// Write all of B moved onto A, in the format of the extension
    #[arg(long, value_name = "FILE")]
    pub(crate) aligned: Option<PathBuf>,
    /// Draw the matched shapes: .html to turn them, or .svg or .png with the bounds closing
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Write both bounds, the transports and the seconds at each iteration, as CSV
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
}

impl OutputFlags {
    /// The files of these flags, and the `out` of a command that has one.
    pub(crate) fn files<'a>(
        &'a self,
        out: Option<&'a Path>,
    ) -> [(&'static str, Option<&'a Path>); 5] {
        [
            ("--plan", self.plan.as_deref()),
            ("--aligned", self.aligned.as_deref()),
            ("--plot", self.plot.as_deref()),
            ("--trace", self.trace.as_deref()),
            ("--out", out),
        ]
    }

    /// Refuses, before any work, the files that could not be written after it.
    pub(crate) fn check(&self, out: Option<&Path>, sources: &[&Path], b: &Input) -> Result {
        check_files(&self.files(out), self.json, sources)?;
        self.plot.as_deref().map(Plot::from_path).transpose()?;
        if let Some(path) = &self.aligned {
            b.document.check_moved(path, &b.options)?;
        }
        Ok(())
    }

    pub(crate) fn history(&self) -> History {
        History::new(self.plot.is_some() || self.trace.is_some())
    }

    /// Prints the result and writes the files.
    pub(crate) fn deliver(
        &self,
        outcome: Outcome<impl Serialize>,
        out: Option<&Path>,
        comparison: &Comparison,
    ) -> Result {
        let _span = tracing::debug_span!("write").entered();
        first_failure([
            Some(outcome.print(self.json, &self.files(out))),
            self.plan.as_deref().map(|path| comparison.write_plan(path)),
            self.aligned.as_deref().map(|path| comparison.write_aligned(path)),
            self.trace.as_deref().map(|path| comparison.write_trace(path)),
            self.plot.as_deref().map(|path| comparison.write_plot(path)),
        ])
    }
}
