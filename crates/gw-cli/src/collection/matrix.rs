//! The matrix of distances as it fills, and the files that it ends in.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{self, Path, PathBuf};

use clap::Args;
use gw_io::journal::{Header, Row};
use gw_plot::Format;
use gw_solve::Status;
use gw_solve::ndarray::Array2;
use indicatif::HumanCount;
use serde::{Serialize, Serializer};

use crate::failure::{Failure, Result};
use crate::number::counted;
use crate::output::files::{check_files, first_failure};
use crate::output::outcome::sample_caveat;
use crate::terminal;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct MatrixFlags {
    /// Write the matrix as .csv or .npy [default: CSV on standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print the names, both bounds and the statuses as one JSON object
    #[arg(long)]
    json: bool,
    /// Draw a clustered heat map, as .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

impl MatrixFlags {
    /// One of the flags that were given, if any was.
    pub(crate) fn given(&self) -> Option<&'static str> {
        let flags =
            [("--out", self.out.is_some()), ("--json", self.json), ("--plot", self.plot.is_some())];
        flags.into_iter().find_map(|(flag, given)| given.then_some(flag))
    }

    pub(crate) fn out(&self) -> Option<&Path> {
        self.out.as_deref()
    }

    /// Refuses, before any work, the files that could not be written after it.
    pub(crate) fn check(&self, journal: Option<&Path>, sources: &[&Path]) -> Result {
        let files = [
            ("--out", self.out.as_deref()),
            ("--plot", self.plot.as_deref()),
            ("--pairs", journal),
        ];
        check_files(&files, self.json, sources)?;
        self.out.as_deref().map(gw_io::check_matrix_output).transpose()?;
        self.plot.as_deref().map(Format::from_path).transpose()?;
        Ok(())
    }

    /// A matrix with no distance in it yet, and room for what these flags ask for.
    pub(crate) fn blank(&self, header: &Header) -> Result<Matrix> {
        let shapes = header.names().len();
        let lower_bounds = self.json.then(|| unknown(shapes)).transpose()?;
        Ok(Matrix { distances: unknown(shapes)?, lower_bounds })
    }

    /// Prints the matrix and writes the files. One that fails does not cost the others.
    pub(crate) fn deliver(&self, header: &Header, matrix: &Matrix, tally: &Tally) -> Result {
        let out = self.out.as_deref().or((!self.json).then_some(Path::new("-")));
        let write = |path| Ok(gw_io::write_matrix(path, header.names(), matrix.distances.view())?);
        let json = |lower_bounds| Json {
            schema: 1,
            settings: header.settings(),
            names: header.names(),
            distances: &matrix.distances,
            lower_bounds,
            statuses: &tally.0,
        };
        first_failure([
            out.map(write),
            matrix.lower_bounds.as_ref().map(|bounds| terminal::print_json(&json(bounds))),
            self.plot.as_deref().map(|path| matrix.write_plot(path, header)),
        ])
    }
}

/// Symmetric, with NaN for the pairs that have no result.
pub(crate) struct Matrix {
    distances: Array2<f64>,
    /// Kept only for JSON, since they double the memory.
    lower_bounds: Option<Array2<f64>>,
}

impl Matrix {
    pub(crate) fn insert(&mut self, row: &Row) {
        let [i, j] = row.pair;
        for cell in [[i, j], [j, i]] {
            self.distances[cell] = row.distance;
            if let Some(lower_bounds) = &mut self.lower_bounds {
                lower_bounds[cell] = row.lower_bound;
            }
        }
    }

    fn write_plot(&self, path: &Path, header: &Header) -> Result {
        let cost = header.settings().get("cost").and_then(|cost| cost.as_str()).unwrap_or_default();
        let heading =
            format!("{cost} distances between {}", counted(header.names().len() as u64, "shapes"));
        let picture = gw_plot::heat_map(
            &heading,
            &without_shared_folder(header.names()),
            self.distances.view(),
        );
        let bytes = picture.encode(Format::from_path(path)?);
        Ok(gw_io::write_whole(path, |out| out.write_all(&bytes))?)
    }
}

fn unknown(shapes: usize) -> Result<Array2<f64>> {
    let (mut cells, count) = (Vec::new(), shapes.saturating_mul(shapes));
    cells.try_reserve_exact(count).map_err(|_| {
        Failure::System(format!(
            "the matrix of {} does not fit in memory; a run with --shard needs none",
            counted(shapes as u64, "shapes")
        ))
    })?;
    cells.resize(count, f64::NAN);
    let mut matrix =
        Array2::from_shape_vec((shapes, shapes), cells).expect("there are shapes² cells");
    matrix.diag_mut().fill(0.0);
    Ok(matrix)
}

fn without_shared_folder(names: &[String]) -> Vec<String> {
    let first = names.first().map_or("", String::as_str);
    let mut folders = first.rmatch_indices(path::is_separator).map(|(at, _)| &first[..=at]);
    let shared = folders.find(|folder| names.iter().all(|name| name.starts_with(folder)));
    names.iter().map(|name| name[shared.map_or(0, str::len)..].to_owned()).collect()
}

#[derive(Serialize)]
struct Json<'a> {
    schema: u32,
    #[serde(flatten)]
    settings: &'a serde_json::Map<String, serde_json::Value>,
    names: &'a [String],
    #[serde(serialize_with = "rows")]
    distances: &'a Array2<f64>,
    #[serde(serialize_with = "rows")]
    lower_bounds: &'a Array2<f64>,
    statuses: &'a BTreeMap<String, u64>,
}

fn rows<S: Serializer>(matrix: &Array2<f64>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(matrix.rows().into_iter().map(|row| row.to_vec()))
}

/// How many pairs ended with each status.
#[derive(Default)]
pub(crate) struct Tally(BTreeMap<String, u64>);

impl Tally {
    pub(crate) fn count(&mut self, row: Row) {
        *self.0.entry(row.status).or_default() += 1;
    }

    pub(crate) fn pairs(&self) -> u64 {
        self.0.values().sum()
    }

    /// Sums the run up on standard error, as a warning if a gap is still open.
    pub(crate) fn tell(&self, header: &Header) {
        if let Some(count) = header.settings().get("sample").and_then(|count| count.as_u64()) {
            terminal::tell(format_args!("note: {}", sample_caveat(count)));
        }
        if self.0.keys().all(|status| *status == Status::Optimal.to_string()) {
            terminal::tell(self);
        } else {
            terminal::warn(format_args!(
                "{self}; a distance that is not optimal may be too high, and --pairs or --json \
                 gives its lower bound"
            ));
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&counted(self.pairs(), "pairs"))?;
        self.0.iter().try_for_each(|(status, &count)| match self.0.len() {
            1 => write!(f, ", all {status}"),
            _ => write!(f, ", {} {status}", HumanCount(count)),
        })
    }
}
