//! Does a shape differ from its mirror image?

use std::f64::consts::SQRT_2;
use std::ops::ControlFlow;

use serde::Serialize;

use super::bracket::{Aim, Searches, stop_if};
use super::{Verdict, measures_rounding, validate};
use crate::model::error::Error;
use crate::model::limits::Interrupt;
use crate::model::settings::Settings;
use crate::model::shape::Shape;
use crate::model::solution::{Progress, Solution, Status};

/// The index of an achiral shape is settled once it is known to this share of the tolerance. More
/// digits would only measure the noise in its coordinates.
const ACHIRAL_PRECISION: f64 = 0.1;

/// How far a shape is from its mirror image. It serialises as the command's JSON object.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Chirality {
    /// The comparison of the shape with [`Shape::mirrored`].
    #[serde(flatten)]
    pub mirrored: Solution,
    /// The distance over `√(Q(A) + Q(B))`, which is free of units: at least the true index.
    pub index: f64,
    /// At most the true index.
    pub index_lower_bound: f64,
    /// `Chiral`, `Achiral` or `Undecided`.
    pub verdict: Verdict,
}

/// Whether a shape's chirality index lies above `tolerance`, which is usually
/// [`CHIRALITY_TOLERANCE`](crate::CHIRALITY_TOLERANCE).
///
/// The search stops as soon as the verdict and the index are settled. The index is settled when the
/// gap is within the settings' tolerances or, for an achiral shape, within a tenth of `tolerance`.
///
/// ```
/// use gw_solve::{CHIRALITY_TOLERANCE, Settings, Shape, Verdict, chirality, ndarray::array};
///
/// let scalene = Shape::new(array![[0.0, 0.0], [4.0, 0.0], [0.0, 2.0]])?;
/// let result = chirality(&scalene, &Settings::default(), CHIRALITY_TOLERANCE)?;
/// assert_eq!(result.verdict, Verdict::Chiral);
/// # Ok::<(), gw_solve::Error>(())
/// ```
pub fn chirality(shape: &Shape, settings: &Settings, tolerance: f64) -> Result<Chirality, Error> {
    chirality_with(shape, settings, tolerance, &Interrupt::default(), |_| ControlFlow::Continue(()))
}

/// [`chirality`], with an interrupt and an observer as for [`distance_with`](crate::distance_with).
pub fn chirality_with(
    shape: &Shape,
    settings: &Settings,
    tolerance: f64,
    interrupt: &Interrupt,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
) -> Result<Chirality, Error> {
    validate(settings, tolerance)?;
    let (searches, image) = (Searches::start(settings, interrupt), shape.mirrored());
    let is_settled = |lower_bound: f64, distance: f64, scale: f64| {
        let limit = tolerance * scale;
        distance <= limit && distance - lower_bound <= ACHIRAL_PRECISION * limit
    };
    let mut watch = |step: &Progress| {
        observer(step)?;
        stop_if(is_settled(step.lower_bound, step.distance, step.scale))
    };

    let mut bracket = searches.search([shape, &image], 1, &mut watch)?;
    let found = &bracket.solution;
    let limit = tolerance * found.scale;
    if found.status == Status::Optimal && found.lower_bound <= limit && limit < found.distance {
        searches.prove_above(&mut bracket, Aim::needing(limit), &mut watch)?;
    }
    let mut solution = bracket.solution;
    let settled = is_settled(solution.lower_bound, solution.distance, solution.scale);
    if settled && solution.status != Status::ProofFailed {
        solution.status = Status::Optimal;
    }
    // No index exceeds √2, which is all that can be said of one whose scale is lost in rounding.
    let index = |distance: f64| match solution.scale > 0.0 {
        true => distance / solution.scale,
        false => SQRT_2 * f64::from(distance > 0.0),
    };
    Ok(Chirality {
        index: index(solution.distance),
        index_lower_bound: index(solution.lower_bound),
        verdict: verdict(&solution, tolerance),
        mirrored: solution,
    })
}

fn verdict(mirrored: &Solution, tolerance: f64) -> Verdict {
    let limit = tolerance * mirrored.scale;
    if mirrored.distance <= limit {
        Verdict::Achiral
    } else if mirrored.lower_bound > limit && !measures_rounding(mirrored) {
        Verdict::Chiral
    } else {
        Verdict::Undecided
    }
}
