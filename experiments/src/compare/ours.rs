//! Our side of the comparison, as `pot.py` is POT's.

use std::ops::ControlFlow;
use std::time::Instant;

use anyhow::Result;
use cpu_time::ProcessTime;
use gw_ot::{Answer, Exact, Request, Transport};
use gw_solve::{Cost, Interrupt, Method, Settings, Shape, distance_with};
use ndarray::{Array2, ArrayView2, Axis, aview1};

use super::contests::Task;
use super::job::{Job, Measurement};

/// Reads a job from standard input and prints its measurement.
pub(crate) fn answer() -> Result<()> {
    let job: Job = serde_json::from_reader(std::io::stdin().lock())?;
    let (mut seconds, mut spent) = (f64::MAX, 0.0);
    let last = loop {
        let measurement = measure(&job)?;
        (seconds, spent) = (seconds.min(measurement.seconds), spent + measurement.seconds);
        if spent >= job.patience {
            break measurement;
        }
    };
    let best = Measurement { seconds, mebibytes: peak_mebibytes(), ..last };
    Ok(serde_json::to_writer(std::io::stdout(), &best)?)
}

/// Does the job once, from coordinates to a value and its lower bound.
fn measure(job: &Job) -> Result<Measurement> {
    let (processor, wall) = (ProcessTime::now(), Instant::now());
    let clock =
        || if job.threads == 1 { processor.elapsed() } else { wall.elapsed() }.as_secs_f64();
    let result = |value, lower_bound, per_transport| Measurement {
        seconds: clock(),
        mebibytes: None,
        value,
        lower_bound: Some(lower_bound),
        per_transport,
    };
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
            return Ok(result(
                squares - 2.0 * answer.value(),
                squares - 2.0 * answer.bound(),
                None,
            ));
        }
        Task::Certified => settings.cost = Cost::Gw2,
        Task::Local => (settings.cost, settings.method) = (Cost::Gw2, Method::Local),
        Task::Percent => (settings.cost, settings.rtol) = (Cost::Gw2, 0.01),
    }
    let first = Shape::new(x.to_owned())?.with_weights(a.to_owned())?;
    let second = Shape::new(y.to_owned())?.with_weights(b.to_owned())?;
    // Every transport after the first report is between the full shapes, and warm.
    let mut begun = None;
    let solution = distance_with(&first, &second, &settings, &Interrupt::default(), |progress| {
        begun.get_or_insert_with(|| (clock(), progress.ot_calls));
        ControlFlow::Continue(())
    })?;
    let begun = begun.filter(|&(_, calls)| calls < solution.ot_calls);
    let mean = begun.map(|(then, calls)| (clock() - then) / (solution.ot_calls - calls) as f64);
    Ok(result(solution.distance, solution.lower_bound, mean))
}

fn peak_mebibytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(kibibytes.trim_end_matches("kB").trim().parse::<f64>().ok()? / 1024.0)
}
