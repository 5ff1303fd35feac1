//! Our side of the comparison, as `pot.py` is POT's.

use std::time::Instant;

use anyhow::Result;
use cpu_time::ProcessTime;
use gw_ot::{Answer, Exact, Request, Transport};
use gw_solve::{Cost, Method, Settings, Shape};
use ndarray::{Array2, ArrayView2, Axis, aview1};

use super::job::{Job, Measurement, Task};

/// Reads a job from standard input and prints its measurement.
pub(crate) fn answer() -> Result<()> {
    let job: Job = serde_json::from_reader(std::io::stdin().lock())?;
    let (mut seconds, mut spent) = (f64::MAX, 0.0);
    let (value, lower_bound) = loop {
        let (processor, wall) = (ProcessTime::now(), Instant::now());
        let found = work(&job)?;
        let took = if job.threads == 1 { processor.elapsed() } else { wall.elapsed() };
        (seconds, spent) = (seconds.min(took.as_secs_f64()), spent + took.as_secs_f64());
        if spent >= job.patience {
            break found;
        }
    };
    let measurement =
        Measurement { seconds, mebibytes: peak_mebibytes(), value, lower_bound: Some(lower_bound) };
    Ok(serde_json::to_writer(std::io::stdout(), &measurement)?)
}

/// From coordinates to a value and its lower bound.
fn work(job: &Job) -> Result<(f64, f64)> {
    let [a, b] = job.weights.each_ref().map(|weights| aview1(weights));
    let dimension = job.points[0].len() / a.len();
    let x = ArrayView2::from_shape((a.len(), dimension), &job.points[0])?;
    let y = ArrayView2::from_shape((b.len(), dimension), &job.points[1])?;
    let mut settings = Settings::default();
    match job.task {
        Task::Transport => {
            let identity: Vec<f64> = Array2::eye(dimension).into_iter().collect();
            let mut answer = Answer::default();
            Exact::new(x, a, y, b)?.solve(&Request::new(&identity), &mut answer)?;
            let squares = x.pow2().sum_axis(Axis(1)).dot(&a) + y.pow2().sum_axis(Axis(1)).dot(&b);
            return Ok((squares - 2.0 * answer.value(), squares - 2.0 * answer.bound()));
        }
        Task::Certified => settings.cost = Cost::Gw2,
        Task::Local => (settings.cost, settings.method) = (Cost::Gw2, Method::Local),
        Task::Default => {}
    }
    let first = Shape::new(x.to_owned())?.with_weights(a.to_owned())?;
    let second = Shape::new(y.to_owned())?.with_weights(b.to_owned())?;
    let solution = gw_solve::distance(&first, &second, &settings)?;
    Ok((solution.distance, solution.lower_bound))
}

fn peak_mebibytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(kibibytes.trim_end_matches("kB").trim().parse::<f64>().ok()? / 1024.0)
}
