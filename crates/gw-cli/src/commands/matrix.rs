//! `gw matrix`.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use clap::Args;
use gw_io::journal::{Header, Journal, Row};
use gw_solve::{Collection, Shard, Solution};
use indicatif::HumanCount;
use serde::Serialize;

use crate::collection::matrix::{MatrixFlags, Tally};
use crate::collection::members::{MemberFlags, named};
use crate::ctrl_c::CtrlC;
use crate::failure::{Failure, Result};
use crate::flags::{ReadFlags, SolveFlags};
use crate::input::Input;
use crate::number::counted;
use crate::reader::Reader;
use crate::terminal;
use crate::watch::progress_bar;

const EXAMPLES: &str = "\
Examples:
  gw matrix ligands.sdf --titles --out distances.csv --plot clusters.png
  gw matrix cells/*.csv --cost gw2 --pairs pairs.csv --out distances.npy
  gw matrix cells/*.csv --cost gw2 --shard 2/8 --pairs part2.csv

With --pairs, a run that was stopped goes on where it was when the same command is given again.
A higher --time-limit or --max-iterations keeps the proven pairs, and solves the others again.";

/// All pairwise distances of a collection
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Matrix {
    #[command(flatten)]
    members: MemberFlags,
    /// Label shapes with their records' titles, where they have one, instead of FILE#RECORD
    #[arg(long)]
    titles: bool,
    /// The journal: a CSV row for each pair as it finishes, with both bounds and the status
    #[arg(long, value_name = "FILE")]
    pairs: Option<PathBuf>,
    /// Solve only the I-th of N shares of the pairs, for `gw merge` to join
    #[arg(long, value_name = "I/N", requires = "pairs")]
    shard: Option<Shard>,
    #[command(flatten)]
    output: MatrixFlags,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    solve: SolveFlags,
}

/// What a journal says of its run. With `sample`, whoever merges it is told what the bounds are for.
#[derive(Serialize)]
struct Recorded<T> {
    #[serde(flatten)]
    settings: T,
    sample: Option<usize>,
}

impl Matrix {
    pub(crate) fn run(&self, ctrl_c: &CtrlC) -> Result {
        let settings = self.solve.settings()?;
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        let sources = self.members.sources(self.output.out());
        self.check_outputs(shard, &sources)?;
        let reader = Reader::for_solving(&self.read, &self.solve, &settings);
        let sample = reader.options()?.sample;
        let parts = |Input { shape, cloud, .. }| (shape, cloud.name, cloud.title);
        let (shapes, names, titles): (_, Vec<_>, Vec<_>) =
            self.members.read(sources, reader, parts)?.into_iter().collect();
        let collection = &Collection::new(shapes, &settings).map_err(named(|i| &names[i]))?;
        let recorded = Recorded { settings: collection.fingerprint(), sample };
        let header = Header::new(self.labels(&names, titles), &recorded);

        let mut matrix = (shard == Shard::WHOLE).then(|| self.output.blank(&header)).transpose()?;
        let mut tally = Tally::default();
        let mut take_in = |row: Row| {
            if let Some(matrix) = &mut matrix {
                matrix.insert(&row);
            }
            tally.count(row);
        };
        let journal = self.pairs.as_ref().map(|path| Journal::open(path, &header, &mut take_in));
        let unsolved = solve(collection, &names, shard, journal.transpose()?, ctrl_c, take_in)?;

        tally.tell(&header);
        if unsolved > 0 {
            let advice = match self.pairs {
                Some(_) => "give the same command again to go on",
                None => "with --pairs a run can be resumed",
            };
            let unsolved = counted(unsolved, "pairs");
            terminal::warn(format_args!("interrupted with {unsolved} unsolved; {advice}"));
        }
        matrix.map_or(Ok(()), |matrix| self.output.deliver(&header, &matrix, &tally))
    }

    fn check_outputs(&self, shard: Shard, sources: &[&Path]) -> Result {
        if let Some(flag) = self.output.given().filter(|_| shard != Shard::WHOLE) {
            return Err(Failure::BadInput(format!(
                "{flag} needs all pairs, but --shard {shard} solves a share; give {flag} to gw merge"
            )));
        }
        let sources: Vec<_> = sources.iter().copied().chain(self.solve.form_file()).collect();
        self.output.check(self.pairs.as_deref(), &sources)
    }

    fn labels(&self, names: &[String], titles: Vec<Option<String>>) -> Vec<String> {
        let titles = titles.into_iter().map(|title| title.filter(|_| self.titles));
        titles.zip(names).map(|(title, name)| title.unwrap_or_else(|| name.clone())).collect()
    }
}

/// Solves the pairs of `shard` that the journal lacks. Returns how many an interrupt left unsolved.
fn solve(
    collection: &Collection,
    names: &[String],
    shard: Shard,
    mut journal: Option<Journal>,
    ctrl_c: &CtrlC,
    mut take_in: impl FnMut(Row) + Send,
) -> Result<u64> {
    let earlier = journal.as_ref().map(|journal| journal.pairs().clone()).unwrap_or_default();
    let share = shard.pairs(names.len());
    let pairs = share.clone().filter(|&pair| !earlier.contains(pair));
    let total = share.count() as u64;
    let mut done = total - pairs.clone().count() as u64;
    let dropped = journal.as_ref().map_or(0, Journal::dropped);
    if done + dropped > 0 {
        let (done, total) = (HumanCount(done), counted(total, "pairs"));
        let again = match dropped {
            0 => String::new(),
            _ => format!(
                "; solving {} again under the higher limit",
                counted(dropped, "unproven pairs")
            ),
        };
        terminal::tell(format_args!("resuming: the journal has {done} of {total}{again}"));
    }

    let bar = progress_bar("pairs", done, total);
    let (mut saved, mut caveats) = (Ok(()), BTreeSet::new());
    let report = |pair, solution: Solution| {
        caveats.extend(solution.caveats.iter().map(ToString::to_string));
        let Solution { distance, lower_bound, status, ot_calls, seconds, .. } = solution;
        let row = Row::new(pair, distance, lower_bound, status).with_work(ot_calls, seconds);
        saved = journal.as_mut().map_or(Ok(()), |journal| journal.append(&row));
        if saved.is_err() {
            return ControlFlow::Break(());
        }
        take_in(row);
        done += 1;
        bar.set_position(done);
        ControlFlow::Continue(())
    };
    collection.solve(pairs, ctrl_c.interrupt(), report).map_err(named(|i| &names[i]))?;
    drop(bar);
    caveats.iter().for_each(|caveat| terminal::warn(format_args!("for some pairs, {caveat}")));
    saved.and_then(|()| journal.map_or(Ok(()), Journal::close)).map_err(|error| {
        Failure::System(format!(
            "{error}; its rows are kept, so mend that and give the same command again"
        ))
    })?;
    Ok(total - done)
}
