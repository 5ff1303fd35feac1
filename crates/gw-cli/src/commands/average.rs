//! `gw average`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use gw_plot::{Cloud, Figure, Page};
use gw_solve::deform::{self, average_with};
use gw_solve::{Settings, Solution};

use crate::collection::members::{MemberFlags, named};
use crate::ctrl_c::CtrlC;
use crate::failure::Result;
use crate::flags::{ReadFlags, SolveFlags};
use crate::input::Input;
use crate::number::{Precision, counted};
use crate::output::files::{check_files, first_failure};
use crate::output::outcome::Outcome;
use crate::output::plot::{Plot, caption, write_plot};
use crate::output::shapes::frames_of;
use crate::reader::Reader;
use crate::report::{Report, Wording, advice};
use crate::terminal;
use crate::watch::ProgressLine;

const EXAMPLES: &str = "\
Examples:
  gw average cells/*.csv --sample 100 --normalize --out mean.csv --plot mean.png
  gw average conformers.sdf --cost procrustes --match-bonds --out mean.sdf

Each distance from the average is proven, but the average itself is a local optimum.";

/// The shape whose mean squared distance to some others is least
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Average {
    #[command(flatten)]
    members: MemberFlags,
    /// Write the average, in the format of the extension
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Give it N points of equal weight [default: the points of a shape of the median count]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    points: Option<usize>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Draw the average beside the shape closest to it, as .html, .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    solve: SolveFlags,
}

impl Average {
    pub(crate) fn run(&self, ctrl_c: &CtrlC) -> Result {
        let settings = &self.solve.settings()?;
        let sources = self.members.sources(None);
        let outputs = [("--out", Some(&*self.out)), ("--plot", self.plot.as_deref())];
        let read: Vec<_> = sources.iter().copied().chain(self.solve.form_file()).collect();
        check_files(&outputs, self.json, &read)?;
        gw_io::check_shape_output(&self.out, 1)?;
        self.plot.as_deref().map(Plot::from_path).transpose()?;
        let reader = Reader::for_solving(&self.read, &self.solve, settings);
        let inputs = &self.members.read(sources, reader, |input| input)?;

        let shapes: Vec<_> = inputs.iter().map(|input| input.shape.clone()).collect();
        let (line, began) = (ProgressLine::start(), Instant::now());
        let outcome = average_with(&shapes, self.points, settings, ctrl_c.interrupt(), |history| {
            let mean = history[history.len() - 1];
            let mean = Precision::new(mean, 5).nearest(mean);
            line.say(format!("round {}: mean squared distance {mean}", history.len()));
        });
        drop(line);
        let average = &outcome.map_err(named(|index| &inputs[index].cloud.name))?;
        if let Some(advice) = advice(average.status, settings) {
            terminal::warn(format_args!(
                "{}: not every distance is proven; {advice}",
                average.status
            ));
        }

        let found = Found { average, inputs, settings };
        let mut outcome = Outcome::new(average, found.report(&self.out, began), &inputs[0]);
        average.solutions.iter().for_each(|solution| outcome.heed(solution));
        if !average.converged {
            outcome.note("the rounds stopped while the average was still moving");
        }
        if average.shape.labels().is_none() && inputs[0].shape.labels().is_some() {
            outcome.note("the average has no labels or elements; --match-labels keeps them");
        }
        first_failure([
            Some(found.write(&self.out)),
            Some(outcome.print(self.json, &outputs)),
            self.plot.as_deref().map(|path| found.write_plot(path)),
        ])
    }
}

/// An average, with what it is the average of.
struct Found<'a> {
    average: &'a deform::Average,
    inputs: &'a [Input],
    settings: &'a Settings,
}

impl Found<'_> {
    /// The shapes with their distances from the average, the closest first.
    fn ranked(&self) -> Vec<(&Input, &Solution)> {
        let mut ranked: Vec<_> = self.inputs.iter().zip(&self.average.solutions).collect();
        ranked.sort_by(|(_, a), (_, b)| a.distance.total_cmp(&b.distance));
        ranked
    }

    /// The shape whose points the average has, if they keep their labels, and so their bonds.
    fn model(&self) -> Option<&Input> {
        let Self { average, inputs, .. } = self;
        let template = &inputs[average.template];
        (average.keeps_template && template.shape.labels() == average.shape.labels())
            .then_some(template)
    }

    fn report(&self, out: &Path, began: Instant) -> Report {
        let Self { average, inputs, settings } = *self;
        let ranked = self.ranked();
        let ends = [("closest", ranked[0]), ("farthest", ranked[ranked.len() - 1])];
        let wording = |(input, solution)| Wording::new(solution, settings, [&inputs[0], input]);
        let mean = average.mean_squared_distance;
        let root = Precision::of_distance(mean.sqrt(), ranked[0].1.scale).nearest(mean.sqrt());
        let points = counted(average.shape.len() as u64, "points");

        let mut report = Report::default();
        report.line("shapes", indicatif::HumanCount(inputs.len() as u64));
        report.line("cost", wording(ranked[0]).cost());
        report.line("average", format_args!("{points}, in {}", out.display()));
        let unit = wording(ranked[0]).distance_unit();
        report.line("distance", format_args!("{root} {unit}, root-mean-square over the shapes"));
        for (name, end) in ends {
            report.line(name, format_args!("{}  {}", wording(end).distance(), end.0.titled()));
        }
        let rounds = counted(average.history.len() as u64, "rounds");
        let seconds = began.elapsed().as_secs_f64();
        report.line(
            "status",
            format_args!("{} for the distances ({rounds}, {seconds:.3} s)", average.status),
        );
        report
            .line("note", "an average is a local optimum: another shape may be closer to them all");
        report
    }

    fn write(&self, path: &Path) -> Result {
        let shape = &self.average.shape;
        let mut frames = frames_of(std::slice::from_ref(shape));
        if let Some(Input { document, options, .. }) = self.model() {
            frames = frames.like(document, options, (0..shape.len()).collect());
        }
        frames.write(path)?.iter().for_each(terminal::warn);
        Ok(())
    }

    fn write_plot(&self, path: &Path) -> Result {
        let (shape, (closest, solution)) = (&self.average.shape, self.ranked()[0]);
        let average = match self.model() {
            Some(model) => model.drawn("the average", shape.points()),
            None => {
                Cloud::new("the average", shape.points()).labels(shape.labels().unwrap_or_default())
            }
        };
        let alignment = &solution.alignment;
        let moved = closest.shape.points().dot(&alignment.matrix.t()) + &alignment.translation;
        let name = format!("the closest, {}", caption(&closest.name()));
        let closest = closest.drawn(&name, moved.view());
        let plan = || solution.plan.iter().map(|flow| (flow.source, flow.target, flow.mass));
        let shapes = counted(self.inputs.len() as u64, "shapes");
        let heading = &format!("{} average of {shapes} (a local optimum)", solution.cost);
        write_plot(
            path,
            || {
                Figure::new(gw_plot::matching(average, closest, plan()), 2)
                    .heading(heading)
                    .picture()
            },
            || Page::matching(average, closest, plan()).heading(heading),
        )
    }
}
