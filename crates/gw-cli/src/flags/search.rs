//! The flags that choose the search and when it stops.

use std::time::Duration;

use clap::Args;
use gw_solve::{Backend, Direction, Method, Settings, Start};

use super::choice::one_of;

#[derive(Args)]
#[command(next_help_heading = "Search")]
pub(crate) struct SearchFlags {
    /// How to search
    ///
    /// auto takes the fastest method that proves its answer. local is quicker, but proves only a
    /// rough lower bound.
    #[arg(long, default_value = "auto", value_parser = one_of::<Method>(Method::NAMES))]
    method: Method,
    /// For the sandwich: where to cut next [default: facet]
    #[arg(long, value_parser = one_of::<Direction>(Direction::NAMES))]
    direction: Option<Direction>,
    /// For the sandwich: the first outer box [default: simplex]
    #[arg(long, value_parser = one_of::<Start>(Start::NAMES))]
    start: Option<Start>,
    /// The optimal transport solver
    #[arg(long, default_value = "exact", value_parser = one_of::<Backend>(Backend::NAMES))]
    transport: Backend,
    /// Stop when distance − lower bound ≤ R · distance [default: 1e-3]
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    rtol: Option<f64>,
    /// Or when distance² − lower bound² ≤ A · (Q(A) + Q(B)) [default: 1e-9]
    #[arg(long, value_name = "A", allow_negative_numbers = true)]
    atol: Option<f64>,
    /// Seconds for each pair, or inf [default: 60]
    #[arg(long, value_name = "S", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<f64>,
    /// Steps of the search for each pair
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_iterations: Option<u64>,
    /// Coarsen each shape to N points first; the bounds still hold for the full shapes
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_points: Option<usize>,
    /// Threads to use; the result does not depend on them [default: all cores]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    threads: Option<usize>,
}

impl SearchFlags {
    pub(crate) fn apply(&self, settings: &mut Settings) {
        settings.method = self.method;
        settings.direction = self.direction;
        settings.start = self.start;
        settings.transport = self.transport;
        settings.rtol = self.rtol.unwrap_or(settings.rtol);
        settings.atol = self.atol.unwrap_or(settings.atol);
        if let Some(seconds) = self.time_limit {
            settings.time_limit = Duration::try_from_secs_f64(seconds).ok();
        }
        settings.max_iterations = self.max_iterations;
        settings.max_points = self.max_points;
        settings.threads = self.threads;
    }
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&seconds| seconds >= 0.0)
        .ok_or("expected seconds, such as 2.5 or inf")
}
