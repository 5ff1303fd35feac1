//! What a measuring process reads from standard input, and what it prints: one JSON object each.

use std::io::{BufWriter, Write};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::contests::{Contest, Task};

#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    pub(super) task: Task,
    pub(super) threads: usize,
    /// Each side's coordinates, point after point.
    pub(super) points: [Vec<f64>; 2],
    pub(super) weights: [Vec<f64>; 2],
    /// The work is repeated until it has taken this many seconds, and the best time counts.
    pub(super) patience: f64,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Measurement {
    pub(super) seconds: f64,
    /// The peak of the process's resident memory, on systems that tell it.
    pub(super) mebibytes: Option<f64>,
    pub(super) value: f64,
    pub(super) lower_bound: Option<f64>,
    /// The seconds of a search over its number of warm transports.
    pub(super) per_transport: Option<f64>,
}

impl Job {
    pub(super) fn new(Contest { task, pair }: Contest, threads: usize) -> Self {
        let [(x, a), (y, b)] = pair.sample();
        let points = [x, y].map(|points| points.into_iter().collect());
        Self { task, threads, points, weights: [a.to_vec(), b.to_vec()], patience: 0.5 }
    }

    /// Hands this job to a new process, and waits for its measurement.
    pub(super) fn measure(&self, command: &mut Command) -> Result<Measurement> {
        for library in ["OMP", "OPENBLAS", "MKL", "RAYON"] {
            command.env(format!("{library}_NUM_THREADS"), self.threads.to_string());
        }
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let mut input = BufWriter::new(child.stdin.take().context("no pipe to the process")?);
        serde_json::to_writer(&mut input, self)?;
        input.flush()?;
        drop(input);
        let output = child.wait_with_output()?;
        ensure!(output.status.success(), "{command:?} failed: {}", output.status);
        Ok(serde_json::from_slice(&output.stdout)?)
    }
}
