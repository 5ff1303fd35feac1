//! `gw rmsd`.

use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::Args;
use gw_solve::chemistry::{RmsdOptions, rmsd_with};
use gw_solve::{Cost, Settings, Solution, Status};
use serde::Serialize;

use crate::collection::ranking::Member;
use crate::ctrl_c::CtrlC;
use crate::failure::{Failure, Result};
use crate::flags::{MatchFlags, ReadFlags, SearchFlags};
use crate::input::{Input, about_pair};
use crate::number::counted;
use crate::output::comparison::{Comparison, write_aligned};
use crate::output::files::first_failure;
use crate::output::flags::OutputFlags;
use crate::output::outcome::Outcome;
use crate::reader::Reader;
use crate::report::{Report, warn_if_open};
use crate::terminal;
use crate::watch::{follow, progress_bar};

const EXAMPLES: &str = "\
Examples:
  gw rmsd a.sdf b.sdf --aligned b_on_a.sdf
  gw rmsd crystal.sdf poses.sdf --no-fit           a line for each docking pose, where it lies
  gw rmsd a.xyz b.xyz --atoms all --ignore-bonds   clusters, with their hydrogens

The atoms may come in any order. Only maps that keep elements and bonds are tried, and hydrogens
count only under --atoms all. If B has several records and none is picked, each is compared with A.";

/// The least RMSD of two molecules, with no atom order given, and its proof
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Rmsd {
    /// The first molecule: FILE, FILE#RECORD, or - for standard input
    a: PathBuf,
    /// The second molecule, or a file of many
    b: PathBuf,
    /// Keep only the elements, so that bonds may break
    #[arg(long, conflicts_with = "match_bonds")]
    ignore_bonds: bool,
    /// Leave the coordinates where they are, as for docking poses
    #[arg(long)]
    no_fit: bool,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    matching: MatchFlags,
    #[command(flatten)]
    search: SearchFlags,
}

#[derive(Serialize)]
struct Json<'a> {
    schema: u32,
    results: Vec<Member<'a>>,
}

impl Rmsd {
    pub(crate) fn run(&self, ctrl_c: &CtrlC) -> Result {
        let settings = &self.settings()?;
        let reader = Reader::new(&self.read, settings).of_whole_molecules();
        let inputs = reader.first_and_each([&self.a, &self.b])?;
        let (a, others) = inputs.split_first().expect("A comes first");
        self.output.check(None, &[&self.a, &self.b], &others[0])?;
        match others {
            [b] => self.of_pair([a, b], settings, ctrl_c),
            _ => self.of_many(a, others, settings, ctrl_c),
        }
    }

    fn settings(&self) -> Result<Settings> {
        let mut settings = Settings::default();
        self.matching.apply(&mut settings);
        self.search.apply(&mut settings);
        settings.cost = Cost::Procrustes;
        settings.match_labels = true;
        settings.match_bonds = !self.ignore_bonds;
        if settings.match_bonds && settings.partial.is_some() {
            return Err(Failure::BadInput(
                "--partial cannot keep bonds; add --ignore-bonds".into(),
            ));
        }
        settings.validate()?;
        Ok(settings)
    }

    fn options(&self) -> RmsdOptions {
        let mut options = RmsdOptions::default();
        (options.ignore_bonds, options.no_fit) = (self.ignore_bonds, self.no_fit);
        options
    }

    fn of_pair(&self, inputs: [&Input; 2], settings: &Settings, ctrl_c: &CtrlC) -> Result {
        let ([a, b], mut history) = (inputs.map(|input| &input.shape), self.output.history());
        let solution = &follow("RMSD", &mut history, |watch| {
            rmsd_with(a, b, self.options(), settings, ctrl_c.interrupt(), watch)
        })
        .map_err(about_pair(inputs))?;
        warn_if_open("the RMSD", solution, settings);

        let comparison = Comparison::new(inputs, solution, settings).after(history);
        let mut report = Report::default();
        report.table(&[cells(&comparison, solution, inputs[0].points())]);
        comparison.list_left_out(&mut report);
        self.output.deliver(comparison.outcome(comparison.json(), report), None, &comparison)
    }

    fn of_many(&self, a: &Input, others: &[Input], settings: &Settings, ctrl_c: &CtrlC) -> Result {
        self.check_many(others.len())?;
        let bar = progress_bar("records", 0, others.len() as u64);
        let mut solutions = Vec::new();
        for b in others {
            let (interrupt, go_on) = (ctrl_c.interrupt(), |_: &_| ControlFlow::Continue(()));
            let solution =
                rmsd_with(&a.shape, &b.shape, self.options(), settings, interrupt, go_on);
            solutions.push(solution.map_err(about_pair([a, b]))?);
            bar.inc(1);
            if ctrl_c.was_pressed() {
                break;
            }
        }
        drop(bar);

        let (mut rows, mut results, mut comparisons) = (vec![], vec![], vec![]);
        for (index, (b, solution)) in others.iter().zip(&solutions).enumerate() {
            let comparison = Comparison::new([a, b], solution, settings);
            warn_if_open(&format!("the RMSD of {}", b.name()), solution, settings);
            rows.push(cells(&comparison, solution, b.titled()));
            results.push(Member::new(index, b).at(&comparison));
            comparisons.push(comparison);
        }
        if solutions.len() < others.len() {
            let left = counted((others.len() - solutions.len()) as u64, "records");
            terminal::warn(format_args!("{} with {left} not compared", Status::Interrupted));
        }
        let mut report = Report::default();
        report.table(&rows);
        let mut outcome = Outcome::new(Json { schema: 1, results }, report, a);
        solutions.iter().for_each(|solution| outcome.heed(solution));
        first_failure([
            Some(outcome.print(self.output.json, &self.output.files(None))),
            self.output.aligned.as_deref().map(|path| write_aligned(path, &comparisons)),
        ])
    }

    /// Refuses the files that show one pair.
    fn check_many(&self, records: usize) -> Result {
        for (flag, path) in self.output.files(None) {
            match path {
                Some(path) if flag == "--aligned" => gw_io::check_shape_output(path, records)?,
                Some(_) => {
                    let b = self.b.display();
                    return Err(Failure::BadInput(format!(
                        "{flag} shows one pair, but {b} has {records} records; pick one, as in {b}#1"
                    )));
                }
                None => {}
            }
        }
        Ok(())
    }
}

/// The number, the interval, the status, and what they are for.
fn cells(comparison: &Comparison, solution: &Solution, subject: String) -> [String; 4] {
    let wording = comparison.wording();
    let reflected = if solution.alignment.reflected { ", reflected" } else { "" };
    let status = format!("{}{reflected}", solution.status);
    [wording.distance(), format!("proven {}", wording.interval()), status, subject]
}
