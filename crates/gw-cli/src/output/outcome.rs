//! A result in both its forms, plain and JSON, with the caveats that go with either.

use std::fmt::Display;
use std::path::Path;

use gw_solve::Solution;
use serde::Serialize;

use crate::failure::Result;
use crate::input::Input;
use crate::number::counted;
use crate::output::files::Outputs;
use crate::report::Report;
use crate::terminal;

const UNBONDED: &str = "Cα atoms have no bonds between them, so they were matched in any order; \
                        --atoms heavy keeps the chain, and --features sequence prefers it";

#[derive(Serialize)]
pub(crate) struct Outcome<T> {
    #[serde(flatten)]
    json: T,
    /// The N of `--sample`.
    #[serde(skip_serializing_if = "Option::is_none")]
    sample: Option<u64>,
    #[serde(skip)]
    report: Report,
    #[serde(skip)]
    notes: Vec<String>,
}

impl<T: Serialize> Outcome<T> {
    /// The result for `first` and other shapes that were read as it was.
    pub(crate) fn new(json: T, report: Report, first: &Input) -> Self {
        let sample = first.options.sample.map(|count| count as u64);
        let mut notes = Vec::from_iter(sample.map(sample_caveat));
        if first.is_backbone() && first.shape.bonds().is_some() {
            notes.push(UNBONDED.into());
        }
        Self { json, sample, report, notes }
    }

    /// Adds a remark to the report, or to standard error if the report will not be shown.
    pub(crate) fn note(&mut self, remark: impl Display) {
        let remark = remark.to_string();
        if !self.notes.contains(&remark) {
            self.notes.push(remark);
        }
    }

    /// Passes on what the solver has to say about its bounds.
    pub(crate) fn heed(&mut self, solution: &Solution) {
        solution.caveats.iter().for_each(|caveat| self.note(caveat));
    }

    /// Prints one of the forms. The report gives way to a file that goes to standard output.
    pub(crate) fn print(mut self, json: bool, outputs: &Outputs) -> Result {
        if json {
            self.notes.iter().for_each(|note| terminal::tell(format_args!("note: {note}")));
            return terminal::print_json(&self);
        }
        self.notes.iter().for_each(|note| self.report.line("note", note));
        if outputs.iter().any(|&(_, path)| path == Some(Path::new("-"))) {
            terminal::tell(self.report);
            return Ok(());
        }
        terminal::print(self.report)
    }
}

pub(crate) fn sample_caveat(count: u64) -> String {
    let points = counted(count, "points");
    format!("the bounds are for samples of {points}, not for the whole shapes")
}
