//! The last look at a run: it tidies the plan, sharpens its distance, and says what limits the proof.

use gw_ot::Flow;

use crate::model::settings::Settings;
use crate::model::shape::Shape;
use crate::model::solution::{Caveat, Status};
use crate::problem::Problem;
use crate::problem::prepared::Prepared;
use crate::run::Outcome;
use crate::solve::plan_cost;

/// A distance is evaluated again if rounding is more than this share of its square.
const BLURRED: f64 = 1e-7;
/// A point that has been given more than this multiple of its weight is cut back to it.
const OVERFULL: f64 = 1.0 + 1e-9;
/// Far points set the scale if half of all points lie within this share of the spread.
const CROWDED: f64 = 1e-3;

/// Finishes an outcome, and returns its caveats.
pub(super) fn finish(
    outcome: &mut Outcome,
    prepared: [&Prepared; 2],
    problem: &Problem,
    settings: &Settings,
) -> Vec<Caveat> {
    let Outcome { plan, progress, status, .. } = outcome;
    trim(plan, problem);
    if problem.rounding > BLURRED * progress.distance.powi(2)
        && let Some((exact, distance)) = plan_cost::refine(prepared, plan, settings, problem.size)
        && distance < progress.distance
        && problem.keeps_bonds(&exact)
    {
        (*plan, progress.distance) = (exact, distance);
    }
    if *status != Status::ProofFailed && settings.is_met_by(progress) {
        *status = Status::Optimal;
    }
    let open = progress.lower_bound < (1.0 - settings.rtol) * progress.distance;
    let hidden = open && *status == Status::Optimal && progress.lower_bound < settings.cutoff;
    let far = hidden && prepared.iter().any(|prepared| has_far_points(&prepared.shape));
    let unmet = *status != Status::Optimal || problem.size == 0.0 && open;
    let blurred = unmet && problem.is_blurred(progress.distance, settings);
    // Beside a solid shape, the volume of a flat one is nothing either way.
    let volumes =
        prepared.map(|prepared| (prepared.barely_solid, prepared.cloud.axes.extents().product()));
    let flat = volumes
        .iter()
        .any(|&(barely, volume)| barely && volume >= CROWDED * volumes[0].1.max(volumes[1].1));
    let caveats = [(flat, Caveat::FlatShape), (blurred, problem.cause), (far, Caveat::FarPoints)];
    caveats.into_iter().filter_map(|(applies, caveat)| applies.then_some(caveat)).collect()
}

/// A transport gives every point at least one unit of mass, which may be far more than its weight.
fn trim(plan: &mut Vec<Flow>, problem: &Problem) {
    if problem.stray == 0.0 {
        return;
    }
    for (side, cloud) in problem.clouds.iter().enumerate() {
        let row = |flow: &Flow| cloud.row_of([flow.source, flow.target][side]);
        let mut given = vec![0.0; cloud.len()];
        for flow in &*plan {
            row(flow).into_iter().for_each(|row| given[row] += flow.mass);
        }
        for flow in &mut *plan {
            if let Some(row) = row(flow).filter(|&row| given[row] > OVERFULL * cloud.weights[row]) {
                flow.mass *= cloud.weights[row] / given[row];
            }
        }
    }
    plan.retain(|flow| flow.mass > 0.0);
}

fn has_far_points(shape: &Shape) -> bool {
    let median = |mut values: Vec<f64>| {
        let middle = values.len() / 2;
        *values.select_nth_unstable_by(middle, f64::total_cmp).1
    };
    let deviation = |column: ndarray::ArrayView1<'_, f64>| {
        let centre = median(column.to_vec());
        median(column.iter().map(|x| (x - centre).abs()).collect())
    };
    let typical = shape.points().columns().into_iter().map(deviation).fold(0.0, f64::hypot);
    typical > 0.0 && typical < CROWDED * shape.spread()
}
