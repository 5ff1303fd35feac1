//! `gw merge`.

use std::path::{Path, PathBuf};

use clap::Args;
use gw_io::journal::{Header, Journal, PairSet, Reader, Row};
use gw_solve::Shard;
use indicatif::HumanCount;

use crate::collection::matrix::{MatrixFlags, Tally};
use crate::failure::{Failure, Result};

const EXAMPLES: &str = "\
Examples:
  gw merge part*.csv --out distances.npy --plot clusters.png
  gw merge part*.csv --pairs all.csv --out distances.csv

If pairs are missing there is no matrix, but --pairs is still written, and gw matrix can finish it.";

/// Join the journals of `gw matrix --shard` into one matrix
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Merge {
    /// The files that gw matrix --pairs wrote, in any order
    #[arg(required = true)]
    journals: Vec<PathBuf>,
    /// Also gather all rows in this journal
    #[arg(long, value_name = "FILE")]
    pairs: Option<PathBuf>,
    #[command(flatten)]
    output: MatrixFlags,
}

impl Merge {
    pub(crate) fn run(&self) -> Result {
        let sources: Vec<_> = self.journals.iter().map(PathBuf::as_path).collect();
        self.output.check(self.pairs.as_deref(), &sources)?;
        let (header, sources) = by_limits(&sources)?;

        let (mut matrix, mut tally) = (self.output.blank(&header)?, Tally::default());
        let mut take_in = |row: Row| {
            matrix.insert(&row);
            tally.count(row);
        };
        let joined = self.pairs.as_ref().map(|path| Journal::open(path, &header, &mut take_in));
        let mut joined = joined.transpose()?;
        let mut seen =
            joined.as_ref().map_or_else(PairSet::default, |joined| joined.pairs().clone());
        for source in sources {
            Reader::open(source)?.read(&header, &mut seen, |row| {
                joined.as_mut().map_or(Ok(()), |joined| joined.append(&row))?;
                take_in(row);
                Ok(())
            })?;
        }
        joined.map_or(Ok(()), Journal::close)?;

        let names = header.names();
        let mut missing = Shard::WHOLE.pairs(names.len()).filter(|&pair| !seen.contains(pair));
        if let Some([i, j]) = missing.next() {
            let missing = 1 + missing.count() as u64;
            return Err(Failure::BadInput(format!(
                "the journals lack {} of {} pairs, first that of {:?} and {:?}; name every shard's \
                 journal, and run any unfinished shard again",
                HumanCount(missing),
                HumanCount(missing + tally.pairs()),
                names[i],
                names[j],
            )));
        }
        tally.tell(&header);
        self.output.deliver(&header, &matrix, &tally)
    }
}

/// The header that all the journals' rows go under, and the journals with the highest limits first,
/// since of two rows for one pair the first is kept.
fn by_limits<'a>(journals: &[&'a Path]) -> Result<(Header, Vec<&'a Path>)> {
    let mut header = Reader::open(journals[0])?.header().clone();
    let mut ranked = Vec::new();
    for &journal in journals {
        let reader = Reader::open(journal)?;
        header.keep_least_limits(reader.header());
        ranked.push((reader.header().limits(), journal));
    }
    ranked.sort_by(|(a, _), (b, _)| b[0].total_cmp(&a[0]).then(b[1].total_cmp(&a[1])));
    Ok((header, ranked.into_iter().map(|(_, journal)| journal).collect()))
}
