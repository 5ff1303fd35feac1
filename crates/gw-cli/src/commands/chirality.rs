//! `gw chirality`.

use std::path::{Path, PathBuf};

use clap::Args;
use gw_solve::{Image, Settings, Verdict};

use crate::ctrl_c::CtrlC;
use crate::failure::{Failure, Result};
use crate::flags::{ReadFlags, SolveFlags};
use crate::input::{Input, about_pair};
use crate::number::Precision;
use crate::outputs::{Comparison, OutputFlags};
use crate::report::{Report, Wording, warn_if_open};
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
        [Some(&*self.a), self.b.as_deref()].into_iter().flatten().collect()
    }

    fn of_one(&self, a: &Input, settings: &Settings, ctrl_c: &CtrlC) -> Result {
        self.output.check(&self.sources(), a)?;
        let (line, mut history) = (ProgressLine::start(), self.output.history());
        let outcome = gw_solve::chirality_with(
            &a.shape,
            settings,
            self.tolerance,
            ctrl_c.interrupt(),
            |step| {
                line.show("distance to the mirror image", step);
                history.record(step)
            },
        );
        drop(line);
        let result = outcome.map_err(|error| Failure::about(&a.name(), error))?;

        let solution = &result.mirrored;
        let wording = &Wording::new(solution, settings, [a, a]);
        let meaning = match result.verdict {
            Verdict::Chiral => "the index is proven above",
            Verdict::Achiral => "the index is at most",
            _ => "the index may lie on either side of",
        };
        let digits = Precision::new(result.index.max(self.tolerance), 3);
        let (index, interval) =
            (digits.nearest(result.index), digits.interval(result.index_lower_bound, result.index));
        let mut report = Report::default();
        report.line("shape", a);
        report.line("cost", wording.cost());
        report.line(
            "distance",
            format_args!(
                "{} to its mirror image (proven {})",
                wording.distance(),
                wording.interval()
            ),
        );
        report.line("index", format_args!("{index} (proven {interval})"));
        report.line("status", wording.status());
        report.line(
            "verdict",
            format_args!("{}: {meaning} the tolerance of {}", result.verdict, self.tolerance),
        );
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
        let outcome = gw_solve::handedness_with(
            &a.shape,
            &b.shape,
            settings,
            self.tolerance,
            ctrl_c.interrupt(),
            watch,
        );
        drop(line);
        let result = outcome.map_err(about_pair(inputs))?;

        let [direct, mirrored] = [&result.direct, &result.mirrored]
            .map(|solution| Wording::new(solution, settings, inputs));
        let meaning = match result.reason {
            Some(reason) => reason.to_string(),
            None if result.verdict == Verdict::Same => {
                "A is at least twice as close to B as to its mirror image".into()
            }
            None => "A is at least twice as close to the mirror image of B as to B".into(),
        };
        let mut report = Report::default();
        report.line("A", a);
        report.line("B", b);
        report.line("cost", direct.cost());
        for (name, wording, target) in
            [("direct", &direct, "B"), ("mirrored", &mirrored, "the mirror image of B")]
        {
            report.line(name, format_args!("{} from A to {target}", wording.distance()));
            report.line("", format_args!("proven {}, {}", wording.interval(), wording.status()));
        }
        report.line("verdict", format_args!("{}: {meaning}", result.verdict));
        warn_if_open("the direct distance", &result.direct, settings);
        warn_if_open("the mirrored distance", &result.mirrored, settings);
        if result.verdict == Verdict::Undecided && a.shape.len() != b.shape.len() {
            let (of_a, of_b) = (a.points(), b.points());
            let hint =
                if a.document.format().has_chains() { " with --chain ID:FIRST-LAST" } else { "" };
            self.output.note(&mut report, format!("the counts differ, {of_a} against {of_b}; compare only the part that they share{hint}"));
        }

        let is_mirrored = result.mirrored.distance < result.direct.distance;
        let (solution, wording, history) = match is_mirrored {
            true => (&result.mirrored, &mirrored, mirrored_steps),
            false => (&result.direct, &direct, direct_steps),
        };
        let steps = history.ending_on(solution);
        let comparison = Comparison { inputs, mirrored: is_mirrored, solution, wording, steps };
        self.output.deliver(&result, &report, &comparison)
    }
}
