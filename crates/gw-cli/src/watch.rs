//! Follows the work: progress on a terminal, and the history of one search's bounds.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::time::Duration;

use gw_solve::{Progress, Solution};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::number::Precision;
use crate::report::gap;

/// The line of progress. It is there only on a terminal, and goes when it is dropped.
pub(crate) struct ProgressLine(Option<ProgressBar>);

impl ProgressLine {
    pub(crate) fn start() -> Self {
        // The spinner has its own thread, so the time runs on during a long transport.
        Self(io::stderr().is_terminal().then(|| {
            let style = ProgressStyle::with_template("{spinner} {elapsed:>3}  {wide_msg}");
            let line = ProgressBar::new_spinner()
                .with_style(style.expect("the template is valid"))
                .with_message("looking for a first plan")
                .with_finish(ProgressFinish::AndClear);
            line.enable_steady_tick(Duration::from_millis(100));
            line
        }))
    }

    pub(crate) fn show(&self, subject: &str, progress: &Progress) {
        let Some(line) = &self.0 else { return };
        let Progress { lower_bound, distance, scale, .. } = *progress;
        let interval = Precision::of_distance(distance, scale).interval(lower_bound, distance);
        line.set_message(format!("{subject} {interval}, gap {}", gap(lower_bound, distance)));
    }
}

/// A bar for many searches, with the time left. Like the line, it is there only on a terminal.
pub(crate) fn progress_bar(noun: &'static str, done: u64, total: u64) -> ProgressBar {
    if !io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let template = "{wide_bar} {human_pos} of {human_len} {msg}, {elapsed} gone, {eta} left";
    let bar = ProgressBar::new(total)
        .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
        .with_message(noun)
        .with_position(done)
        .with_finish(ProgressFinish::AndClear);
    // What an earlier run did says nothing of the pace.
    bar.tick();
    bar.reset_eta();
    bar.enable_steady_tick(Duration::from_millis(250));
    bar
}

/// The steps of a search, kept only if a file will show them.
pub(crate) struct History(Option<Vec<Progress>>);

impl History {
    pub(crate) fn new(wanted: bool) -> Self {
        Self(wanted.then(Vec::new))
    }

    pub(crate) fn record(&mut self, progress: &Progress) -> ControlFlow<()> {
        if let Some(steps) = &mut self.0 {
            steps.push(*progress);
        }
        ControlFlow::Continue(())
    }

    /// The steps, ending on the bounds of `solution`.
    pub(crate) fn ending_on(self, solution: &Solution) -> Vec<Progress> {
        let mut steps = self.0.unwrap_or_default();
        if let Some(last) = steps.last_mut() {
            (last.lower_bound, last.distance) = (solution.lower_bound, solution.distance);
        }
        steps
    }
}
