//! One finished comparison: its lines in a report, and its files.

use std::path::Path;

use gw_io::Moved;
use gw_plot::{Figure, Page};
use gw_solve::ndarray::Array2;
use gw_solve::{Progress, Settings, Solution};
use serde::Serialize;

use crate::failure::Result;
use crate::input::Input;
use crate::number::ranges;
use crate::output::outcome::Outcome;
use crate::output::plot::{caption, write_plot};
use crate::report::{Report, Wording};
use crate::terminal;
use crate::watch::History;

/// A comparison of A with B, or with the mirror image of B.
pub(crate) struct Comparison<'a> {
    inputs: [&'a Input; 2],
    solution: &'a Solution,
    settings: &'a Settings,
    steps: Vec<Progress>,
    /// Whether the solution is for the mirror image of B.
    pub(crate) mirrored: bool,
    /// Makes the page of `--plot`, in place of the usual one.
    pub(crate) page: Option<&'a dyn Fn() -> Page>,
}

/// A solution as JSON.
#[derive(Serialize)]
pub(crate) struct Json<'a> {
    #[serde(flatten)]
    solution: &'a Solution,
    #[serde(skip_serializing_if = "Option::is_none")]
    left_out: Option<[Vec<usize>; 2]>,
}

impl<'a> Comparison<'a> {
    pub(crate) fn new(
        inputs: [&'a Input; 2],
        solution: &'a Solution,
        settings: &'a Settings,
    ) -> Self {
        Self { inputs, solution, settings, steps: Vec::new(), mirrored: false, page: None }
    }

    /// Keeps the steps that led to the solution, for the trace and the plot.
    pub(crate) fn after(self, history: History) -> Self {
        Self { steps: history.ending_on(self.solution), ..self }
    }

    pub(crate) fn wording(&self) -> Wording<'a> {
        Wording::new(self.solution, self.settings, self.inputs)
    }

    pub(crate) fn json(&self) -> Json<'a> {
        Json { solution: self.solution, left_out: self.solution.left_out() }
    }

    /// The report of `gw distance`.
    pub(crate) fn report(&self) -> Report {
        let ([a, b], wording) = (self.inputs, self.wording());
        let mut report = Report::default();
        report.line("A", a);
        report.line("B", b);
        report.line("cost", wording.cost());
        report.line("distance", wording.distance());
        report.line("proven", format_args!("{} {}", wording.interval(), wording.distance_unit()));
        report.line("RMSD", wording.rmsd(a.shape.radius()));
        self.list_left_out(&mut report);
        report.line("status", wording.status());
        report
    }

    /// Under `--partial`, adds the points of each shape that get no mass.
    pub(crate) fn list_left_out(&self, report: &mut Report) {
        let sides = self.solution.left_out().into_iter().flatten().zip(self.inputs);
        for ((points, input), (name, shape)) in sides.zip([("left out", "A"), ("", "B")]) {
            let which =
                if points.is_empty() { String::new() } else { format!(": {}", ranges(&points)) };
            report.line(
                name,
                format_args!("{} of {shape}'s {}{which}", points.len(), input.points()),
            );
        }
    }

    /// A result with this comparison's caveats.
    pub(crate) fn outcome<T: Serialize>(&self, json: T, report: Report) -> Outcome<T> {
        let mut outcome = Outcome::new(json, report, self.inputs[0]);
        outcome.heed(self.solution);
        outcome
    }

    fn plan(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.solution.plan.iter().map(|flow| (flow.source, flow.target, flow.mass))
    }

    pub(crate) fn write_plan(&self, path: &Path) -> Result {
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

    fn moved(&self) -> Moved<'a> {
        let Input { document, options, .. } = self.inputs[1];
        let translation = self.solution.alignment.translation.view();
        let moved = Moved::new(document, options, self.matrix().view(), translation);
        match self.solution.left_out() {
            Some([_, of_b]) => moved.left_out(of_b),
            None => moved,
        }
    }

    pub(crate) fn write_aligned(&self, path: &Path) -> Result {
        write_aligned(path, std::slice::from_ref(self))
    }

    pub(crate) fn write_trace(&self, path: &Path) -> Result {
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

    pub(crate) fn write_plot(&self, path: &Path) -> Result {
        let [a, b] = self.inputs;
        let [of_a, of_b] = self.inputs.map(|input| caption(&input.name()).to_owned());
        let of_b = if self.mirrored { format!("mirror image of {of_b}") } else { of_b };
        let moved = b.shape.points().dot(&self.matrix().t()) + &self.solution.alignment.translation;
        let (a, b) = (a.drawn(&of_a, a.shape.points()), b.drawn(&of_b, moved.view()));

        let (Solution { cost, status, .. }, wording) = (self.solution, self.wording());
        let (distance, interval) = (wording.distance(), wording.interval());
        let samples = if self.inputs[0].cloud.sampled { " for these samples" } else { "" };
        let heading = &format!("{cost} distance {distance}, proven {interval}{samples} ({status})");
        let picture = || {
            let bounds = |step: &Progress| [step.ot_calls as f64, step.lower_bound, step.distance];
            let steps: Vec<_> = self.steps.iter().map(bounds).collect();
            let mut charts = gw_plot::matching(a, b, self.plan());
            charts.extend(gw_plot::closing_bounds("transports solved", &steps));
            Figure::new(charts, 2).heading(heading).picture()
        };
        let page = || self.page.map_or_else(|| Page::matching(a, b, self.plan()), |page| page());
        write_plot(path, picture, || page().heading(heading))
    }
}

/// Writes the B of each comparison, moved onto its A, as the records of one file.
pub(crate) fn write_aligned(path: &Path, comparisons: &[Comparison]) -> Result {
    gw_io::write_moved(path, comparisons.iter().map(Comparison::moved))?
        .iter()
        .for_each(terminal::warn);
    Ok(())
}
