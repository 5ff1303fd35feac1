//! What one comparison leaves behind: its report, and the files that the user asked for.

use std::path::{self, Path, PathBuf};

use clap::Args;
use gw_plot::{Figure, Page};
use gw_solve::ndarray::Array2;
use gw_solve::{Progress, Solution};
use serde::Serialize;

use crate::failure::{Failure, Result};
use crate::input::Input;
use crate::plot::{Plot, caption, write_plot};
use crate::report::{Report, Wording};
use crate::terminal;
use crate::watch::History;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputFlags {
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Write which point goes where, as CSV: i,j,mass with indices from 0
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    /// Write all of B moved onto A, in the format of the extension
    #[arg(long, value_name = "FILE")]
    aligned: Option<PathBuf>,
    /// Draw the matched shapes: .html to turn them, or .svg or .png with the bounds closing
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Write both bounds, the transports and the seconds at each iteration, as CSV
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
}

/// A finished comparison of A with B, or with the mirror image of B.
pub(crate) struct Comparison<'a> {
    pub(crate) inputs: [&'a Input; 2],
    pub(crate) mirrored: bool,
    pub(crate) solution: &'a Solution,
    pub(crate) wording: &'a Wording<'a>,
    pub(crate) steps: Vec<Progress>,
}

impl OutputFlags {
    /// Refuses, before any work, the files that could not be written after it.
    pub(crate) fn check(&self, sources: &[&Path], b: &Input) -> Result {
        check_files(self.files(), self.json, sources)?;
        self.plot.as_deref().map(Plot::from_path).transpose()?;
        if let Some(path) = &self.aligned {
            b.document.check_moved(path, &b.options)?;
        }
        Ok(())
    }

    pub(crate) fn history(&self) -> History {
        History::new(self.plot.is_some() || self.trace.is_some())
    }

    /// Adds a remark to the report, or gives it as a warning if the report will not be shown.
    pub(crate) fn note(&self, report: &mut Report, remark: String) {
        if self.json { terminal::warn(remark) } else { report.line("note", remark) }
    }

    /// Prints the result and writes the files. One that fails does not cost the others.
    pub(crate) fn deliver(
        &self,
        result: &impl Serialize,
        report: &Report,
        comparison: &Comparison,
    ) -> Result {
        let _span = tracing::debug_span!("write").entered();
        let printed = if self.json {
            terminal::print_json(result)
        } else if self.files().any(|(_, path)| path == Path::new("-")) {
            terminal::tell(report);
            Ok(())
        } else {
            terminal::print(report)
        };
        let written = [
            self.plan.as_deref().map(|path| comparison.write_plan(path)),
            self.aligned.as_deref().map(|path| comparison.write_aligned(path)),
            self.trace.as_deref().map(|path| comparison.write_trace(path)),
            self.plot.as_deref().map(|path| comparison.write_plot(path)),
        ];
        first_failure(written.into_iter().flatten().chain([printed]))
    }

    fn files(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        let flags = [
            ("--plan", &self.plan),
            ("--aligned", &self.aligned),
            ("--plot", &self.plot),
            ("--trace", &self.trace),
        ];
        flags.into_iter().filter_map(|(flag, path)| Some((flag, path.as_deref()?)))
    }
}

/// Refuses an output that is one of the `sources`, cannot be made, or is named by two flags.
pub(crate) fn check_files<'a>(
    files: impl Iterator<Item = (&'static str, &'a Path)>,
    json: bool,
    sources: &[&Path],
) -> Result {
    let mut taken = Vec::from_iter(json.then(|| ("--json", place(Path::new("-")))));
    for (flag, path) in files {
        gw_io::check_output(path, sources)?;
        let place = place(path);
        if let Some((other, _)) = taken.iter().find(|(_, taken)| *taken == place) {
            return Err(Failure::BadInput(format!(
                "{other} and {flag} both write to {}; give each its own file",
                path.display()
            )));
        }
        taken.push((flag, place));
    }
    Ok(())
}

/// What to report of several outputs. A closed pipe does not hide a real failure.
pub(crate) fn first_failure(mut outcomes: impl Iterator<Item = Result>) -> Result {
    outcomes.find(|outcome| !matches!(outcome, Ok(()) | Err(Failure::ClosedPipe))).unwrap_or(Ok(()))
}

/// One name for all the ways to spell the path of a file that need not exist yet.
pub(crate) fn place(path: &Path) -> PathBuf {
    let in_real_folder = || {
        let path = path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    path.canonicalize()
        .ok()
        .filter(|file| file.is_file())
        .or_else(in_real_folder)
        .unwrap_or_else(|| path.into())
}

impl Comparison<'_> {
    fn plan(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.solution.plan.iter().map(|flow| (flow.source, flow.target, flow.mass))
    }

    fn write_plan(&self, path: &Path) -> Result {
        let [a, b] = self.inputs.map(|input| input.shape.labels());
        Ok(gw_io::write_plan(path, self.plan(), a.zip(b))?)
    }

    /// The alignment's matrix, as it applies to the points in B's file.
    fn matrix(&self) -> Array2<f64> {
        let mut matrix = self.solution.alignment.matrix.clone();
        if self.mirrored {
            matrix.column_mut(0).mapv_inplace(|entry| -entry);
        }
        matrix
    }

    fn write_aligned(&self, path: &Path) -> Result {
        let (b, translation) = (self.inputs[1], self.solution.alignment.translation.view());
        Ok(b.document.write_moved(path, self.matrix().view(), translation, &b.options)?)
    }

    fn write_trace(&self, path: &Path) -> Result {
        let iterations = self.steps.chunk_by(|step, next| step.iteration == next.iteration);
        Ok(gw_io::write_whole(path, |out| {
            writeln!(out, "iteration,lower_bound,distance,ot_calls,seconds")?;
            for step in iterations.filter_map(<[_]>::last) {
                let Progress { iteration, lower_bound, distance, ot_calls, seconds, .. } = step;
                writeln!(out, "{iteration},{lower_bound:?},{distance:?},{ot_calls},{seconds:.6}")?;
            }
            Ok(())
        })?)
    }

    fn write_plot(&self, path: &Path) -> Result {
        let [a, b] = self.inputs;
        let [of_a, of_b] = self.inputs.map(|input| caption(&input.name()).to_owned());
        let of_b = if self.mirrored { format!("mirror image of {of_b}") } else { of_b };
        let moved = b.shape.points().dot(&self.matrix().t()) + &self.solution.alignment.translation;
        let (a, b) = (a.drawn(&of_a, a.shape.points()), b.drawn(&of_b, moved.view()));

        let Solution { cost, status, .. } = self.solution;
        let (distance, interval) = (self.wording.distance(), self.wording.interval());
        let heading = &format!("{cost} distance {distance}, proven {interval} ({status})");
        let picture = || {
            let bounds = |step: &Progress| [step.ot_calls as f64, step.lower_bound, step.distance];
            let steps: Vec<_> = self.steps.iter().map(bounds).collect();
            let mut charts = gw_plot::matching(a, b, self.plan());
            charts.extend(gw_plot::closing_bounds("transports solved", &steps));
            Figure::new(charts, 2).heading(heading).picture()
        };
        write_plot(path, picture, || Page::matching(a, b, self.plan()).heading(heading))
    }
}
