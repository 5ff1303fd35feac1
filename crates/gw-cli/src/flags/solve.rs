//! The flags that choose the cost, the search and when it stops.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use gw_solve::{Backend, Cost, Direction, Family, Method, Settings, Start};

use super::one_of;
use crate::failure::{Failure, Result};

#[derive(Args)]
pub(crate) struct SolveFlags {
    #[command(flatten)]
    cost: CostFlags,
    #[command(flatten)]
    search: SearchFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Cost")]
struct CostFlags {
    /// What counts as a difference
    ///
    /// cgw is blind to rotation only, so it tells mirror images apart. igw and gw2 are blind to
    /// reflection too, and dgw to every volume-preserving linear map. procrustes is the least RMSD
    /// over rotations and matchings.
    #[arg(long, default_value = "cgw", value_parser = one_of::<Cost>(Cost::NAMES))]
    cost: Cost,
    /// A custom multilinear form or weighted family, as JSON
    #[arg(long, value_name = "FILE", conflicts_with = "cost")]
    form: Option<PathBuf>,
    /// For cgw: the mix, 0 < T < 1; lower gives handedness more weight [default: 0.8]
    #[arg(long, allow_negative_numbers = true)]
    t: Option<f64>,
    /// For cgw: the length that balances its two terms [default: auto, the largest radius]
    #[arg(long, value_name = "auto|L", value_parser = length, allow_negative_numbers = true)]
    length: Option<Length>,
    /// For procrustes: reflect as well as rotate
    #[arg(long)]
    allow_reflection: bool,
    /// Scale each shape to a root-mean-square radius of 1
    #[arg(long)]
    normalize: bool,
    /// Move mass only between equal labels (elements)
    #[arg(long)]
    match_labels: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Search")]
struct SearchFlags {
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

#[derive(Clone, Copy, PartialEq)]
enum Length {
    Auto,
    Given(f64),
}

impl SolveFlags {
    /// The settings, checked.
    pub(crate) fn settings(&self) -> Result<Settings> {
        let Self { cost, search } = self;
        let mut settings = Settings::default();
        settings.cost = match &cost.form {
            Some(path) => Cost::Form(read_form(path)?),
            None => cost.cost.clone(),
        };
        settings.t = cost.t;
        settings.length = match cost.length {
            Some(Length::Given(length)) => Some(length),
            // `auto` is refused where a number would be.
            Some(Length::Auto) if settings.cost != Cost::Cgw => Some(1.0),
            _ => None,
        };
        settings.allow_reflection = cost.allow_reflection;
        settings.normalize = cost.normalize;
        settings.match_labels = cost.match_labels;
        settings.method = search.method;
        settings.direction = search.direction;
        settings.start = search.start;
        settings.transport = search.transport;
        settings.rtol = search.rtol.unwrap_or(settings.rtol);
        settings.atol = search.atol.unwrap_or(settings.atol);
        if let Some(seconds) = search.time_limit {
            settings.time_limit = Duration::try_from_secs_f64(seconds).ok();
        }
        settings.max_iterations = search.max_iterations;
        settings.max_points = search.max_points;
        settings.threads = search.threads;
        settings.validate()?;
        Ok(settings)
    }

    /// The file that these flags read, which no output may replace.
    pub(crate) fn form_file(&self) -> Option<&Path> {
        self.cost.form.as_deref()
    }
}

fn length(text: &str) -> Result<Length, &'static str> {
    match text {
        "auto" => Ok(Length::Auto),
        _ => text.parse().map(Length::Given).map_err(|_| "expected auto or a positive number"),
    }
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&seconds| seconds >= 0.0)
        .ok_or("expected seconds, such as 2.5 or inf")
}

fn read_form(path: &Path) -> Result<Family> {
    /// Far more than the largest family needs.
    const MOST_BYTES: u64 = 16 << 20;
    let refuse = |fault: String| Failure::BadInput(format!("{}: {fault}", path.display()));
    let mut text = String::new();
    let bytes = File::open(path)
        .and_then(|file| file.take(MOST_BYTES + 1).read_to_string(&mut text))
        .map_err(|cause| refuse(format!("cannot read the form: {cause}")))?;
    if bytes as u64 > MOST_BYTES {
        return Err(refuse("the form is larger than the limit of 16 MiB".into()));
    }
    serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(|fault| {
        let example = r#"{"dimension": 2, "forms": [{"weight": 1, "terms": [{"index": [0, 1], "value": 1}]}]}"#;
        refuse(format!("{fault}; a form file looks like {example}"))
    })
}
