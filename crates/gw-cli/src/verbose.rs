//! `-v`: the libraries' `tracing` events as they happen, and at the end the time in each span.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use indicatif::HumanCount;
use tracing::span::{Attributes, Id};
use tracing::{Level, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::registry::LookupSpan;
use tracing_subscriber::util::SubscriberInitExt;

use crate::terminal;

/// The time spent in each kind of span, in the order in which they first opened.
#[derive(Clone, Default)]
pub(crate) struct Timings(Arc<Mutex<Vec<Phase>>>);

struct Phase {
    name: &'static str,
    /// The place of the phase that this one is a part of.
    parent: Option<usize>,
    runs: u64,
    time: Duration,
}

/// What an open span carries.
struct Opened {
    phase: usize,
    at: Instant,
}

impl Timings {
    /// Sends events to standard error, for each `-v` in more detail, and starts timing spans.
    pub(crate) fn start(verbosity: u8) -> Self {
        let timings = Self::default();
        let level = match verbosity {
            0 => return timings,
            1 => Level::DEBUG,
            _ => Level::TRACE,
        };
        let events = tracing_subscriber::fmt()
            .with_max_level(level)
            .with_timer(tracing_subscriber::fmt::time::uptime())
            .with_writer(io::stderr)
            .log_internal_errors(false);
        // A program that embeds the command may have a subscriber already, which then gets it all.
        let _ = events.finish().with(timings.clone()).try_init();
        timings
    }

    /// Says on standard error where the time went, if any span was timed.
    pub(crate) fn tell(&self) {
        let phases = self.phases();
        if !phases.is_empty() {
            terminal::tell("  seconds      runs  phase (runs in parallel add up)");
            tell_parts(&phases, None, 0);
        }
    }

    fn phases(&self) -> MutexGuard<'_, Vec<Phase>> {
        self.0.lock().expect("nothing panics under this lock")
    }
}

fn tell_parts(phases: &[Phase], whole: Option<usize>, indent: usize) {
    for (place, Phase { name, parent, runs, time }) in phases.iter().enumerate() {
        if *parent == whole {
            let (seconds, runs) = (time.as_secs_f64(), HumanCount(*runs).to_string());
            terminal::tell(format_args!("{seconds:9.4} {runs:>9}  {:indent$}{name}", ""));
            tell_parts(phases, Some(place), indent + 2);
        }
    }
}

impl<S: Subscriber + for<'a> LookupSpan<'a>> Layer<S> for Timings {
    fn on_new_span(&self, _: &Attributes<'_>, id: &Id, context: Context<'_, S>) {
        let Some(span) = context.span(id) else { return };
        let name = span.name();
        let parent = span.parent().and_then(|span| Some(span.extensions().get::<Opened>()?.phase));
        let mut phases = self.phases();
        let known = phases.iter().position(|phase| (phase.name, phase.parent) == (name, parent));
        let phase = known.unwrap_or_else(|| {
            phases.push(Phase { name, parent, runs: 0, time: Duration::ZERO });
            phases.len() - 1
        });
        span.extensions_mut().insert(Opened { phase, at: Instant::now() });
    }

    fn on_close(&self, id: Id, context: Context<'_, S>) {
        let opened = context.span(&id).and_then(|span| span.extensions_mut().remove());
        if let Some(Opened { phase, at }) = opened {
            let phase = &mut self.phases()[phase];
            phase.runs += 1;
            phase.time += at.elapsed();
        }
    }
}
