//! `gw` beside POT: the same inputs and thread count, each measurement in a process of its own.

mod contests;
mod job;
mod ours;

use std::path::PathBuf;

use anyhow::{Result, ensure};

use contests::{Contest, Task};
use job::{Job, Measurement};
pub(crate) use ours::answer;

/// Two exact transports must agree to this share of their value.
const AGREEMENT: f64 = 1e-9;

const COLUMNS: [&str; 9] =
    ["POT s", "gw s", "ratio", "POT MiB", "gw MiB", "POT value", "gw value", "bound", "warm ms"];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Run only the rows whose name contains one of these.
    filters: Vec<String>,
    /// Threads for each side. With one, times are processor time; with more, elapsed time.
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    threads: u16,
    /// Leave POT out.
    #[arg(long)]
    alone: bool,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let mut contests = contests::all();
    contests.retain(|contest| {
        let name = contest.to_string();
        options.filters.is_empty() || options.filters.iter().any(|filter| name.contains(filter))
    });
    ensure!(!contests.is_empty(), "no row has such a name; docs/performance.md lists them");
    let has_peer = |contest: &Contest| !options.alone && contest.pot_fits();
    let python = contests.iter().any(has_peer).then(python_with_pot).transpose()?;

    println!("| case | {} |\n|---|{}", COLUMNS.join(" | "), "--:|".repeat(COLUMNS.len()));
    // POT has one Gromov-Wasserstein solver, which faces both of ours.
    let mut last: Option<(Contest, Measurement)> = None;
    for contest in contests {
        let job = Job::new(contest, options.threads.into());
        let pot = match (&python, last) {
            (_, Some((earlier, pot))) if earlier.is_same_for_pot(contest) => Some(pot),
            (Some(python), _) if has_peer(&contest) => {
                Some(job.measure(xtask::command(python).arg("experiments/src/compare/pot.py"))?)
            }
            _ => None,
        };
        last = pot.map(|pot| (contest, pot));
        let ours = job.measure(xtask::command(std::env::current_exe()?).arg("compare-job"))?;
        println!("{}", row(contest, pot, ours));
        if let (Task::Transport, Some(pot)) = (contest.task, pot) {
            let (theirs, ours) = (pot.value, ours.value);
            ensure!((theirs - ours).abs() <= AGREEMENT * theirs, "{theirs} differs from {ours}");
        }
    }
    Ok(())
}

/// The interpreter of a virtual environment under `target`, in which POT has been installed.
fn python_with_pot() -> Result<PathBuf> {
    let folder = xtask::root().join("target/compare");
    let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    if !python.exists() {
        xtask::run(xtask::command("python3").args(["-m", "venv"]).arg(&folder))?;
    }
    let install = "-m pip install --quiet --disable-pip-version-check POT>=0.9.7";
    xtask::run(xtask::command(&python).args(install.split(' ')))?;
    Ok(python)
}

fn row(contest: Contest, pot: Option<Measurement>, ours: Measurement) -> String {
    let cells: [_; COLUMNS.len()] = [
        (pot.map(|pot| pot.seconds), 3),
        (Some(ours.seconds), 3),
        (pot.map(|pot| pot.seconds / ours.seconds), 2),
        (pot.and_then(|pot| pot.mebibytes), 2),
        (ours.mebibytes, 1),
        (pot.map(|pot| pot.value), 5),
        (Some(ours.value), 5),
        (ours.lower_bound, 5),
        (ours.per_transport.map(|seconds| 1e3 * seconds), 2),
    ];
    let cells = cells.map(|(number, digits)| number.map_or("".into(), |x| rounded(x, digits)));
    format!("| {contest} | {} |", cells.join(" | "))
}

/// A number with at least this many significant digits.
fn rounded(number: f64, digits: i32) -> String {
    let whole = if number > 0.0 { number.log10().floor() as i32 + 1 } else { digits };
    format!("{number:.*}", (digits - whole).max(0) as usize)
}
