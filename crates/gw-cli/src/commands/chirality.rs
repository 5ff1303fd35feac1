//! `gw chirality`.

use std::path::{Path, PathBuf};

use clap::Args;
use gw_solve::{
    Handedness, Image, Reason, Settings, Status, Verdict, chirality_with, handedness_with,
};

use crate::ctrl_c::CtrlC;
use crate::failure::{Failure, Result};
use crate::flags::{ReadFlags, SolveFlags};
use crate::input::{Input, about_pair};
use crate::number::Precision;
use crate::outputs::{Comparison, OutputFlags};
use crate::report::{Report, Wording, warn_if_open};
use crate::terminal;
use crate::watch::ProgressLine;

const EXAMPLES: &str = "\
Examples:
  gw chirality a.sdf                                  chiral or achiral?
  gw chirality a.sdf --atoms all --match-labels       with hydrogens, and elements told apart
  gw chirality a.sdf b.sdf                            same or opposite?
  gw chirality pair.pdb pair.pdb --chain A --chain B

The verdict is about the geometry of these coordinates. It is not an R/S label: a twisted conformer
of an achiral molecule is chiral here.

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
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    solve: SolveFlags,
}

impl Chirality {
    pub(crate) fn run(&self, ctrl_c: &CtrlC) -> Result {
        let settings = self.solve.settings()?;
        match &self.b {
            None => self.of_one(&Input::read(&self.a, &self.read)?, &settings, ctrl_c),
            Some(b) => {
                let inputs = Input::read_pair([&self.a, b], &self.read)?;
                self.of_two(inputs.each_ref(), &settings, ctrl_c)
            }
        }
    }

    fn sources(&self) -> Vec<&Path> {
        [Some(&*self.a), self.b.as_deref(), self.solve.form_file()].into_iter().flatten().collect()
    }

    fn of_one(&self, a: &Input, settings: &Settings, ctrl_c: &CtrlC) -> Result {
        self.output.check(&self.sources(), a)?;
        let (line, mut history) = (ProgressLine::start(), self.output.history());
        let watch = |step: &_| {
            line.show("distance to the mirror image", step);
            history.record(step)
        };
        let outcome = chirality_with(&a.shape, settings, self.tolerance, ctrl_c.interrupt(), watch);
        drop(line);
        let result = outcome.map_err(|error| Failure::about(&a.name(), error))?;

        let solution = &result.mirrored;
        let wording = &Wording::new(solution, settings, [a, a]);
        let meaning = match result.verdict {
            Verdict::Chiral => "the index is proven above",
            Verdict::Achiral => "the index is at most",
            _ => "the index may lie on either side of",
        };
        let digits = Precision::new(result.index.max(self.tolerance).max(0.01), 3);
        let index = digits.nearest(result.index);
        let interval = digits.interval(result.index_lower_bound, result.index);
        let verdict = format!("{}: {meaning} the tolerance of {}", result.verdict, self.tolerance);
        let mut report = Report::default();
        report.line("shape", a);
        report.line("cost", wording.cost());
        report.line("distance", format!("{} to its mirror image", wording.distance()));
        report.line("index", format!("{index} (proven {interval})"));
        report.line("status", wording.status());
        report.line("verdict", verdict);
        warn_if_open("the index", solution, settings);

        let steps = history.ending_on(solution);
        let comparison = Comparison { inputs: [a, a], mirrored: true, solution, wording, steps };
        self.output.deliver(&result, &report, &comparison)
    }

    fn of_two(&self, inputs: [&Input; 2], settings: &Settings, ctrl_c: &CtrlC) -> Result {
        let [a, b] = inputs;
        self.output.check(&self.sources(), b)?;
        let line = ProgressLine::start();
        let (mut direct_steps, mut mirrored_steps) = (self.output.history(), self.output.history());
        let watch = |image, step: &_| {
            let (subject, history) = match image {
                Image::Direct => ("direct distance", &mut direct_steps),
                Image::Mirrored => ("mirrored distance", &mut mirrored_steps),
            };
            line.show(subject, step);
            history.record(step)
        };
        let (tolerance, interrupt) = (self.tolerance, ctrl_c.interrupt());
        let outcome = handedness_with(&a.shape, &b.shape, settings, tolerance, interrupt, watch);
        drop(line);
        let result = outcome.map_err(about_pair(inputs))?;

        let mut report = report_of_two(&result, inputs, settings);
        tell_of_open_gaps(&result, settings);
        let both_chiral =
            matches!(result.reason, Some(Reason::ConformationsDiffer | Reason::Unproven));
        if both_chiral && a.shape.len() != b.shape.len() {
            self.output.note(&mut report, counts_differ(inputs));
        }

        let mirrored = result.mirrored.distance < result.direct.distance;
        let (solution, history) = match mirrored {
            true => (&result.mirrored, mirrored_steps),
            false => (&result.direct, direct_steps),
        };
        let wording = &Wording::new(solution, settings, inputs);
        let steps = history.ending_on(solution);
        let comparison = Comparison { inputs, mirrored, solution, wording, steps };
        self.output.deliver(&result, &report, &comparison)
    }
}

fn report_of_two(result: &Handedness, inputs: [&Input; 2], settings: &Settings) -> Report {
    let mut report = Report::default();
    report.line("A", inputs[0]);
    report.line("B", inputs[1]);
    report.line("cost", Wording::new(&result.direct, settings, inputs).cost());
    for (name, solution, target) in
        [("direct", &result.direct, "B"), ("mirrored", &result.mirrored, "the mirror image of B")]
    {
        let wording = Wording::new(solution, settings, inputs);
        report.line(name, format!("{} from A to {target}", wording.distance()));
        report.line("", format!("proven {}, {}", wording.interval(), wording.status()));
    }
    let meaning = match (result.reason, result.verdict) {
        (Some(reason), _) => &reason.to_string(),
        (_, Verdict::Same) => "A is at least twice as close to B as to the mirror image of B",
        _ => "A is at least twice as close to the mirror image of B as to B",
    };
    report.line("verdict", format!("{}: {meaning}", result.verdict));
    report
}

/// Says why each open gap is open. One that the verdict did not need closed is no cause for alarm.
fn tell_of_open_gaps(result: &Handedness, settings: &Settings) {
    let settled = result.reason != Some(Reason::Unproven) && settings.max_iterations.is_none();
    for (subject, solution) in
        [("the direct distance", &result.direct), ("the mirrored distance", &result.mirrored)]
    {
        if settled && solution.status == Status::IterationLimit {
            terminal::tell(format_args!(
                "note: {}: the verdict was settled before {subject} was; give --max-iterations to \
                 search longer",
                solution.status
            ));
        } else {
            warn_if_open(subject, solution, settings);
        }
    }
}

fn counts_differ([a, b]: [&Input; 2]) -> String {
    let how = if a.document.format().has_chains() { ", with --chain ID:FIRST-LAST" } else { "" };
    let (of_a, of_b) = (a.points(), b.points());
    format!("the counts differ ({of_a} against {of_b}); compare only what they share{how}")
}
