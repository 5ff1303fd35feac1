//! Which voxels of a map make its shape.

use crate::base::error::{Fault, Parsed};
use crate::base::limits::{MAX_POINTS, check_points};
use crate::model::grid::{Grid, mean_and_deviation};
use crate::model::options::{Options, Weights};
use crate::model::record::Record;

/// The voxels above the threshold, weighted by their density.
pub(crate) fn dense<'a>(grid: Grid<'a>, options: &Options) -> Parsed<Record<'a>> {
    if let Some(n) = grid.densities().position(|density| !density.is_finite()) {
        return Err(Fault::new(format!("voxel {n} is not a finite number; replace it by 0")));
    }
    let threshold = options.threshold.unwrap_or_else(|| {
        let (mean, deviation) = mean_and_deviation(grid.densities());
        mean + deviation
    });
    let kept = grid.densities().enumerate().filter(|&(_, density)| density > threshold);
    let advice = "raise --threshold";
    check_points(kept.clone().take(MAX_POINTS + 1).count())
        .map_err(|fault| fault.advising(advice))?;
    let mut record = Record { grid: Some(grid), ..Record::spatial("") };
    for (n, density) in kept {
        record.push(grid.lattice.voxel(n).iter().copied())?;
        record.weights.push(density);
    }
    if record.len() == 0 {
        let most = grid.densities().fold(f64::NEG_INFINITY, f64::max);
        return Err(Fault::usage(format!(
            "no voxel is above the threshold {threshold}; give a --threshold below {most}"
        )));
    }
    if options.weights == Weights::Auto && record.weights.iter().any(|&weight| weight < 0.0) {
        return Err(Fault::usage(format!(
            "the threshold {threshold} keeps negative densities, which cannot be weights; \
                 {advice} to 0, or use --weights uniform"
        )));
    }
    Ok(record)
}
