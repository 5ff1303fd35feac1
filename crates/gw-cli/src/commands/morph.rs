//! `gw morph`.

use std::path::{Path, PathBuf};

use clap::Args;
use gw_io::Frames;
use gw_plot::{Cloud, Page};
use gw_solve::deform::{self, FRAMES};
use gw_solve::{Settings, Shape, distance_with};

use crate::ctrl_c::CtrlC;
use crate::failure::{Failure, Result};
use crate::flags::{ReadFlags, SolveFlags};
use crate::input::{Input, about_pair};
use crate::number::counted;
use crate::output::comparison::Comparison;
use crate::output::files::first_failure;
use crate::output::flags::OutputFlags;
use crate::output::plot::caption;
use crate::output::shapes::frames_of;
use crate::reader::Reader;
use crate::report::warn_if_open;
use crate::terminal;
use crate::watch::follow;

const EXAMPLES: &str = "\
Examples:
  gw morph a.sdf b.sdf --match-bonds --cost procrustes --out way.sdf
  gw morph open.pdb closed.pdb --features sequence --out way.pdb --frames 30 --plot way.html

The frames lie in A's pose. They keep A's bonds or faces if each point of A stays whole, which
needs as many points in B, and equal weights or --match-bonds.";

/// The shapes on the way from one to another, as the records of one file
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Morph {
    /// The first shape: FILE, FILE#RECORD, or - for standard input
    a: PathBuf,
    /// The last shape
    b: PathBuf,
    /// Write the frames, in the format of the extension
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// How many frames, both ends included
    #[arg(long, value_name = "N", default_value_t = FRAMES, allow_negative_numbers = true)]
    frames: usize,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    solve: SolveFlags,
}

impl Morph {
    pub(crate) fn run(&self, ctrl_c: &CtrlC) -> Result {
        let settings = &self.solve.settings()?;
        let [a, b] =
            &Reader::for_solving(&self.read, &self.solve, settings).pair([&self.a, &self.b])?;
        let sources: Vec<&Path> =
            [&*self.a, &*self.b].into_iter().chain(self.solve.form_file()).collect();
        self.output.check(Some(&self.out), &sources, b)?;
        deform::Morph::check_frames(&a.shape, &b.shape, self.frames)?;
        gw_io::check_shape_output(&self.out, self.frames)?;
        deform::Morph::check(&a.shape, &b.shape, settings).map_err(about_pair([a, b]))?;

        let mut history = self.output.history();
        let morph = &follow("distance", &mut history, |watch| {
            distance_with(&a.shape, &b.shape, settings, ctrl_c.interrupt(), watch)
        })
        .and_then(|solution| deform::Morph::new(&a.shape, &b.shape, solution))
        .map_err(about_pair([a, b]))?;
        let frames: &Vec<_> = &morph.frames(self.frames)?.collect();
        warn_if_open("the distance", morph.solution(), settings);

        let page = || page([a, b], morph, frames);
        let mut comparison = Comparison::new([a, b], morph.solution(), settings).after(history);
        comparison.page = Some(&page);
        let mut report = comparison.report();
        let points = counted(frames[0].len() as u64, "points");
        report
            .line("frames", format_args!("{} of {points}, in {}", self.frames, self.out.display()));
        let mut outcome = comparison.outcome(comparison.json(), report);
        if morph.solution().alignment.reflected {
            outcome.note(
                "the last frame is the mirror image of B, as the cost is blind to reflection",
            );
        }
        if let Some(caveat) = caveat(a, morph, settings) {
            outcome.note(caveat);
        }
        let frames: Frames =
            frames_of(frames).like(&a.document, &a.options, morph.sources().into());
        let written =
            frames.write(&self.out).map(|warnings| warnings.iter().for_each(terminal::warn));
        let delivered = self.output.deliver(outcome, Some(&self.out), &comparison);
        first_failure([written.map_err(Failure::from), delivered].map(Some))
    }
}

/// What the frames lack, or have only from A.
fn caveat(a: &Input, morph: &deform::Morph, settings: &Settings) -> Option<&'static str> {
    let has_bonds = !a.bonds().is_empty();
    if settings.partial.is_some() {
        Some("the frames hold only the matched part")
    } else if !morph.is_whole() && (has_bonds || !a.cloud.faces.is_empty()) {
        Some(
            "points of A split on the way, so the frames lack its bonds or faces; they stay whole \
             between equal counts, under --weights uniform",
        )
    } else if has_bonds && !settings.match_bonds {
        Some(
            "every frame has A's elements and bonds, which need not be B's; --match-bonds keeps both",
        )
    } else {
        None
    }
}

/// The frames under a slider.
fn page([a, b]: [&Input; 2], morph: &deform::Morph, frames: &[Shape]) -> Page {
    let (from, to) = (a.name(), b.name());
    let name = |frame: usize| {
        let percent = 100.0 * frame as f64 / (frames.len() - 1) as f64;
        format!("{percent:.0}% of the way from {} to {}", caption(&from), caption(&to))
    };
    let captions: Vec<_> = (0..frames.len()).map(name).collect();
    let of_source = |names: &[String]| morph.sources().iter().map(|&i| names[i].clone()).collect();
    let names: Vec<_> = a.cloud.names.as_deref().map_or(Vec::new(), of_source);
    let clouds = frames.iter().zip(&captions).map(|(frame, caption)| match morph.is_whole() {
        true => a.drawn(caption, frame.points()),
        false => Cloud::new(caption, frame.points())
            .labels(frame.labels().unwrap_or_default())
            .names(&names),
    });
    Page::frames(&clouds.collect::<Vec<_>>())
}
