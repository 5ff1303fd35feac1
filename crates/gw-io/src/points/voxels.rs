//! Which voxels of a map make its shape.

use crate::base::error::{Fault, Parsed};
use crate::base::limits::{MAX_POINTS, check_points};
use crate::model::grid::Grid;
use crate::model::options::{Options, Weights};
use crate::model::record::{Record, Support};

/// The voxels above the threshold, weighted by their density.
pub(crate) fn dense<'a>(grid: Grid<'a>, options: &Options) -> Parsed<Record<'a>> {
    if let Some(n) = grid.densities().position(|density| !density.is_finite()) {
        return Err(Fault::new(format!("voxel {n} is not a finite number; replace it by 0")));
    }
    let threshold = options.threshold.unwrap_or_else(|| grid.usual_threshold());
    let kept = grid.densities().enumerate().filter(|&(_, density)| density > threshold);
    let advice = "raise --threshold";
    check_points(kept.clone().take(MAX_POINTS + 1).count())
        .map_err(|fault| fault.advising(advice))?;
    let mut record = Record {
        grid: Some(grid),
        support: Support::Cells(grid.lattice.steps),
        threshold: Some(threshold),
        ..Record::spatial("")
    };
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
    if options.weights != Weights::Uniform && record.weights.iter().any(|&weight| weight < 0.0) {
        if options.threshold.is_some() {
            return Err(Fault::usage(format!(
                "the threshold {threshold} keeps negative densities, which cannot be weights; \
                 {advice} to 0, or use --weights uniform"
            )));
        }
        // Signed bytes put the background at −128.
        let least = grid.densities().fold(0.0, f64::min);
        record.weights.iter_mut().for_each(|weight| *weight -= least);
        let message = format!(
            "densities above the threshold are negative, so weights count from the least, {least}; \
             for equal ones use --weights uniform"
        );
        record.doubt("", message);
    }
    Ok(record)
}
