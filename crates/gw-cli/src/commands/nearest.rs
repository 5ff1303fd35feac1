//! `gw nearest`.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use gw_solve::{Cost, Screen, Settings};

use crate::collection::library::Sink;
use crate::collection::members::{MemberFlags, named};
use crate::collection::ranking::Ranking;
use crate::ctrl_c::CtrlC;
use crate::failure::Result;
use crate::flags::{ReadFlags, SolveFlags};
use crate::input::Input;
use crate::output::comparison::write_aligned;
use crate::output::files::{check_files, first_failure};
use crate::output::plot::Plot;
use crate::reader::Reader;
use crate::report::advice;
use crate::terminal;
use crate::watch::{ReadingBar, progress_bar};

const EXAMPLES: &str = "\
Examples:
  gw nearest lead.sdf library.sdf --top 10
  gw nearest lead.sdf library.sdf.gz --cost procrustes --features pharmacophore --aligned hits.sdf
  gw nearest cell.csv cells/*.csv --cost gw2 --normalize --json

A shape is searched only until its lower bound rules it out, so most cost little. The library is
read as it is searched, and may be larger than memory.";

/// The shapes closest to a query, with proof that the rest are farther
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Nearest {
    /// The shape to look for: FILE, FILE#RECORD, or - for standard input
    query: PathBuf,
    #[command(flatten)]
    members: MemberFlags,
    /// How many shapes to find
    #[arg(long, value_name = "K", default_value_t = 5, allow_negative_numbers = true)]
    top: usize,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Write the shapes found, the closest first, moved onto the query, as one file
    #[arg(long, value_name = "FILE")]
    aligned: Option<PathBuf>,
    /// Draw the query beside the closest shape, as .html, .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    solve: SolveFlags,
}

impl Nearest {
    pub(crate) fn run(&self, ctrl_c: &CtrlC) -> Result {
        let given = self.solve.settings()?;
        let sources = self.members.sources(None);
        let outputs = [("--aligned", self.aligned.as_deref()), ("--plot", self.plot.as_deref())];
        let inputs = sources.iter().copied().chain([&*self.query]).chain(self.solve.form_file());
        check_files(&outputs, self.json, &inputs.collect::<Vec<&Path>>())?;
        if let Some(path) = &self.aligned {
            gw_io::check_shape_output(path, self.top)?;
        }
        self.plot.as_deref().map(Plot::from_path).transpose()?;

        let reader = Reader::for_solving(&self.read, &self.solve, &given);
        let mut library = self.members.library(sources, Some(&self.query), reader)?;
        let mut settings = given.clone();
        if given.cost == Cost::Cgw && given.length.is_none() {
            let bar = ReadingBar::start("measured");
            let mut measuring = Measuring { settings: &given, length: None, bar };
            library.pour(&mut measuring)?;
            settings.length = measuring.length.or(Some(1.0));
        } else {
            library.read_once();
        }

        let began = Instant::now();
        let mut screening = Screening::new(&settings, self.top, ctrl_c);
        library.pour(&mut screening)?;
        let ranking = screening.finish(began)?;

        let status = ranking.nearest.status;
        if let Some(advice) = advice(status, &settings) {
            terminal::warn(format_args!("{status}: the ranking is not proven; {advice}"));
        }
        let hits = ranking.comparisons();
        first_failure([
            Some(ranking.outcome().print(self.json, &outputs)),
            self.aligned.as_deref().map(|path| write_aligned(path, &hits)),
            self.plot.as_deref().zip(hits.first()).map(|(path, closest)| closest.write_plot(path)),
        ])
    }
}

/// The pass that finds CGW's length, which all pairs must share before the first is solved.
struct Measuring<'a> {
    settings: &'a Settings,
    length: Option<f64>,
    bar: ReadingBar,
}

impl Sink for Measuring<'_> {
    fn begin(&mut self, query: Option<Input>) -> Result {
        self.length = None;
        self.bar.restart();
        self.add(query.into_iter().collect(), 0.0).map(drop)
    }

    fn add(&mut self, batch: Vec<Input>, share: f64) -> Result<ControlFlow<()>> {
        let shapes = batch.iter().map(|input| &input.shape).filter(|shape| shape.radius() > 0.0);
        let lengths = shapes.filter_map(|shape| self.settings.length_for([shape]));
        self.length = lengths.chain(self.length).reduce(f64::max);
        self.bar.advance(batch.len(), share);
        Ok(ControlFlow::Continue(()))
    }
}

/// The pass that rules shapes out. The query is shape 0.
struct Screening<'a> {
    settings: &'a Settings,
    top: usize,
    ctrl_c: &'a CtrlC,
    screen: Option<Screen>,
    /// The query, and the shapes that are not out.
    held: BTreeMap<usize, Input>,
    count: usize,
    is_whole: bool,
    bar: ReadingBar,
}

impl<'a> Screening<'a> {
    fn new(settings: &'a Settings, top: usize, ctrl_c: &'a CtrlC) -> Self {
        let (held, bar) = (BTreeMap::new(), ReadingBar::start("screened"));
        Self { settings, top, ctrl_c, screen: None, held, count: 0, is_whole: true, bar }
    }

    fn finish(self, began: Instant) -> Result<Ranking<'a>> {
        let Self { settings, ctrl_c, screen, held, count, is_whole, bar, .. } = self;
        drop(bar);
        let bar = progress_bar("searches", 0, 1);
        let nearest =
            screen.expect("a pass has begun").finish(ctrl_c.interrupt(), |done, total| {
                bar.set_length(total as u64);
                bar.set_position(done as u64);
            });
        let nearest = nearest.map_err(named(|index| &held[&index].cloud.name))?;
        let seconds = began.elapsed().as_secs_f64();
        Ok(Ranking { nearest, held, count, is_whole, settings, seconds })
    }
}

impl Sink for Screening<'_> {
    fn begin(&mut self, query: Option<Input>) -> Result {
        let query = query.expect("the library has a query");
        self.screen = Some(Screen::new(&query.shape, self.settings, self.top)?);
        (self.held, self.count) = (BTreeMap::from([(0, query)]), 0);
        self.bar.restart();
        Ok(())
    }

    fn add(&mut self, batch: Vec<Input>, share: f64) -> Result<ControlFlow<()>> {
        let screen = self.screen.as_mut().expect("a pass has begun");
        let shapes: Vec<_> = batch.iter().map(|input| input.shape.clone()).collect();
        let added = shapes.len();
        self.held.extend((self.count + 1..).zip(batch));
        self.count += added;
        let outcome = screen.add(shapes, self.ctrl_c.interrupt());
        outcome.map_err(named(|index| &self.held[&index].cloud.name))?;
        self.held.retain(|&index, _| index == 0 || screen.holds(index));
        self.bar.advance(added, share);
        self.is_whole = share >= 1.0 || !self.ctrl_c.was_pressed();
        Ok(if self.is_whole { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    }
}
