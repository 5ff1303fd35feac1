//! `gw info`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::Args;
use gw_solve::Settings;
use indicatif::HumanCount;
use serde::Serialize;

use crate::failure::Result;
use crate::flags::ReadFlags;
use crate::input::Input;
use crate::number::length;
use crate::reader::Reader;
use crate::report::Report;
use crate::terminal;

/// The bonds of more atoms than this are not worth their time and memory here.
const MOST_BONDED: usize = 100_000;

const EXAMPLES: &str = "\
Examples:
  gw info ligands.sdf#3
  gw info protein.cif --chain B --atoms heavy --json";

/// Show what is read from a file: its format, records, points, labels and radius
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Info {
    /// FILE, FILE#RECORD, or - for standard input
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadFlags,
}

#[derive(Serialize)]
struct Summary<'a> {
    schema: u32,
    format: String,
    records: usize,
    points: usize,
    dimension: usize,
    radius: f64,
    /// How many points have each label.
    labels: BTreeMap<&'a str, usize>,
    /// What the coordinates are, where the format leaves a choice.
    axes: Option<&'a str>,
    threshold: Option<f64>,
    sample: Option<usize>,
}

impl Info {
    pub(crate) fn run(&self) -> Result {
        let input = Reader::new(&self.read, &Settings::default()).one(&self.file)?;
        let mut summary = Summary {
            schema: 1,
            format: input.document.format().to_string(),
            records: input.document.records(),
            points: input.shape.len(),
            dimension: input.shape.dimension(),
            radius: input.shape.radius(),
            labels: BTreeMap::new(),
            axes: input.cloud.axes.as_deref(),
            threshold: input.cloud.threshold,
            sample: input.options.sample,
        };
        for label in input.shape.labels().unwrap_or_default() {
            *summary.labels.entry(label).or_default() += 1;
        }
        if self.json {
            terminal::print_json(&summary)
        } else {
            terminal::print(summary.report(&input))
        }
    }
}

impl Summary<'_> {
    fn report(&self, input: &Input) -> Report {
        let mut report = Report::default();
        report.line("shape", input.name());
        if let Some(title) = &input.cloud.title {
            report.line("title", title);
        }
        report.line("format", &self.format);
        report.line("records", self.records);
        report.line("points", input.points());
        report.line("dimension", self.dimension);
        if let Some(axes) = self.axes {
            report.line("axes", axes);
        }
        report.line("labels", self.composition());
        let bonds = if self.points <= MOST_BONDED { input.bonds().len() } else { 0 };
        if bonds > 0 {
            report.line("bonds", HumanCount(bonds as u64));
        }
        let weights = input.shape.weights();
        let uniform = weights.iter().all(|&weight| weight == weights[0]);
        report.line("weights", if uniform { "uniform" } else { "unequal" });
        report.line("radius", length(self.radius, input.cloud.unit));
        report
    }

    fn composition(&self) -> String {
        const MOST_SHOWN: usize = 12;
        let shown = self.labels.iter().take(MOST_SHOWN);
        let list =
            shown.map(|(label, count)| format!("{label} ×{count}")).collect::<Vec<_>>().join(", ");
        match self.labels.len() {
            0 => "none".into(),
            1..=MOST_SHOWN => list,
            kinds => format!("{list} and {} others", kinds - MOST_SHOWN),
        }
    }
}
