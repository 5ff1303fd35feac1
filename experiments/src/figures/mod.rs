//! `reproduce-figures`: each experiment of the paper, one to a file, and the page of their results.

mod beyond;
mod boxes;
mod convergence;
mod directions;
mod fit;
mod frank_wolfe;
mod growth;
mod hand;
mod penicillamine;
mod printed;
mod report;
mod runs;
mod shapes;
mod theory;

use std::fs;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::builder::PossibleValuesParser;
use gw_plot::Format;
use xtask::root;

use report::{Finding, Outcome};

/// An experiment's name, its title, and how to run it.
type Experiment = (&'static str, &'static str, fn(Size) -> Result<Outcome>);

const EXPERIMENTS: [Experiment; 9] = [
    ("boxes", "The sandwich at work (Figure 1B)", boxes::run),
    ("hand", "A hand, turned and mirrored (Figure 2A)", hand::run),
    ("penicillamine", "Penicillamine under noise (Figure 2B)", penicillamine::run),
    ("convergence", "Both bounds on the hand (Figure 3)", convergence::run),
    ("growth", "Growth of the boxes (Figure 4)", growth::run),
    ("frank-wolfe", "Frank-Wolfe (Figure 5)", frank_wolfe::run),
    ("directions", "The facet direction against Ryner's (Figure 6)", directions::run),
    ("theory", "Convexity and stability (Table 1, Theorem 1)", theory::run),
    ("beyond", "Beyond the paper", beyond::run),
];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Run one experiment.
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(EXPERIMENTS.map(|e| e.0)))]
    only: Option<String>,
    /// Run at small sizes, which tests the code rather than the paper.
    #[arg(long)]
    quick: bool,
    /// Where to write the page, the pictures and the numbers [default: target/figures].
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy)]
enum Size {
    Quick,
    Full,
}

impl Size {
    fn pick<T>(self, quick: T, full: T) -> T {
        match self {
            Self::Quick => quick,
            Self::Full => full,
        }
    }
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let size = if options.quick { Size::Quick } else { Size::Full };
    let folder = options.out.clone().unwrap_or_else(|| root().join("target").join("figures"));
    fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let write = |file: &str, contents: &[u8]| {
        let path = folder.join(file);
        fs::write(&path, contents).with_context(|| format!("cannot write {}", path.display()))
    };

    let wanted = |(name, ..): &Experiment| options.only.as_ref().is_none_or(|only| only == name);
    let experiments: Vec<_> = EXPERIMENTS.into_iter().filter(wanted).collect();
    let (began, mut sections, mut findings) = (Instant::now(), Vec::new(), Vec::new());
    for (number, (name, title, run)) in (1..).zip(&experiments) {
        let seconds = began.elapsed().as_secs_f64();
        eprintln!("[{number}/{}, {seconds:.0} s] {name}: {title}", experiments.len());
        let outcome = run(size).with_context(|| format!("the experiment {name} failed"))?;
        let picture = outcome.figure.picture();
        write(&format!("{name}.svg"), &picture.encode(Format::Svg))?;
        write(&format!("{name}.png"), &picture.encode(Format::Png))?;
        for table in &outcome.tables {
            write(&table.file, table.text.as_bytes())?;
        }
        for finding in &outcome.findings {
            eprintln!("  {:8}{}\n          {}", finding.verdict(), finding.claim, finding.measured);
        }
        sections.push(report::section(name, title, &outcome));
        findings.extend(outcome.findings);
    }
    let sizes = size.pick("small sizes, not the paper's", "full size");
    let note = format!(
        "This run was at {sizes}, and took {:.0} s. It agrees with {} of {} claims.",
        began.elapsed().as_secs_f64(),
        findings.iter().filter(|finding| finding.agrees).count(),
        findings.len()
    );
    write("index.html", report::page(&note, &sections).as_bytes())?;
    eprintln!("{note} Open {}", folder.join("index.html").display());
    let broken = findings.iter().any(Finding::breaks_a_promise);
    ensure!(!broken, "a claim that is marked as ours does not hold");
    Ok(())
}
