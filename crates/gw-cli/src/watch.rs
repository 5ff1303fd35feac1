//! Follows the work: progress on a terminal, and the history of one search's bounds.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::time::Duration;

use gw_solve::{Progress, Solution};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::number::{Precision, counted};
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
        if self.0.is_some() {
            let Progress { lower_bound, distance, scale, .. } = *progress;
            let interval = Precision::of_distance(distance, scale).interval(lower_bound, distance);
            self.say(format!("{subject} {interval}, gap {}", gap(lower_bound, distance)));
        }
    }

    pub(crate) fn say(&self, message: String) {
        if let Some(line) = &self.0 {
            line.set_message(message);
        }
    }
}

/// Runs one `search`, whose steps show on a line of progress and go into `history`.
pub(crate) fn follow<T>(
    subject: &str,
    history: &mut History,
    search: impl FnOnce(&mut (dyn FnMut(&Progress) -> ControlFlow<()> + Send)) -> T,
) -> T {
    let line = ProgressLine::start();
    search(&mut |step| {
        line.show(subject, step);
        history.record(step)
    })
}

/// A bar for a pass over files whose number of records is not known until its end.
pub(crate) struct ReadingBar {
    bar: ProgressBar,
    verb: &'static str,
    shapes: u64,
}

impl ReadingBar {
    const STEPS: u64 = 10_000;

    pub(crate) fn start(verb: &'static str) -> Self {
        let bar = bar("{wide_bar} {percent}%, {msg}, {elapsed} gone, {eta} left", 0, Self::STEPS);
        Self { bar: bar.with_message("reading"), verb, shapes: 0 }
    }

    pub(crate) fn restart(&mut self) {
        self.shapes = 0;
        self.bar.reset();
    }

    /// Counts some more `shapes`, with which `share` of the files is done.
    pub(crate) fn advance(&mut self, shapes: usize, share: f64) {
        self.shapes += shapes as u64;
        self.bar.set_message(format!("{} {}", counted(self.shapes, "shapes"), self.verb));
        self.bar.set_position((share * Self::STEPS as f64) as u64);
    }
}

/// A bar for many searches, with the time left. Like the line, it is there only on a terminal.
pub(crate) fn progress_bar(noun: &'static str, done: u64, total: u64) -> ProgressBar {
    let template = "{wide_bar} {human_pos} of {human_len} {msg}, {elapsed} gone, {eta} left";
    bar(template, done, total).with_message(noun)
}

fn bar(template: &str, done: u64, total: u64) -> ProgressBar {
    if !io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let bar = ProgressBar::new(total)
        .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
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
