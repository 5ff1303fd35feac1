//! Verdicts on handedness, from proven bounds on distances to mirror images.
//!
//! A verdict rests on the bounds alone, so it is true however the searches ended.

mod bracket;
mod one;
mod two;

use std::fmt;

use gw_forms::Family;
use gw_forms::linalg::best_isometry;
use ndarray::Array2;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde::Serialize;

pub use one::{Chirality, chirality, chirality_with};
pub use two::{Handedness, Image, Reason, handedness, handedness_with};

use crate::model::error::Error;
use crate::model::settings::{Cost, Settings};
use crate::model::solution::{Caveat, Solution};

/// The usual largest chirality index that counts as achiral. It lies well above what the rounding
/// of coordinates in a file causes.
pub const CHIRALITY_TOLERANCE: f64 = 0.01;

/// What the bounds prove about the geometry of the coordinates. It is not an R/S label.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// The shape's index is proven above the tolerance.
    Chiral,
    /// The shape's index is at most the tolerance.
    Achiral,
    /// A is at least twice as close to B as to the mirror image of B.
    Same,
    /// A is at least twice as close to the mirror image of B as to B.
    Opposite,
    /// The bounds prove none of these.
    Undecided,
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

/// Refuses settings under which no verdict would mean anything.
fn validate(settings: &Settings, tolerance: f64) -> Result<(), Error> {
    settings.validate()?;
    if !(0.0..1.0).contains(&tolerance) {
        let fault = format!("is {tolerance}, but must be at least 0 and below 1");
        return Err(Error::setting("tolerance", fault));
    }
    let blind = "makes mirror images alike, so it cannot show handedness";
    let (name, fault) = match &settings.cost {
        cost @ (Cost::Igw | Cost::Gw2) => ("cost", format!("{cost} {blind}; use cgw")),
        Cost::Form(family) if family.is_kept_by(mirror(family.dimension()).view()) => {
            ("form", format!("{blind}; use the cost cgw"))
        }
        Cost::Form(family) if !is_blind_to_rotation(family) => {
            let fault = "is not blind to rotation, so a verdict would depend on how the shape is \
                         turned; use the cost cgw";
            ("form", fault.into())
        }
        _ if settings.allow_reflection => ("allow_reflection", format!("{blind}; leave it out")),
        _ => return Ok(()),
    };
    Err(Error::setting(name, fault))
}

fn mirror(dimension: usize) -> Array2<f64> {
    let mut mirror = Array2::eye(dimension);
    mirror[[0, 0]] = -1.0;
    mirror
}

/// Products of two rotations in general position come arbitrarily close to every other.
fn is_blind_to_rotation(family: &Family) -> bool {
    let mut random = Pcg64Mcg::seed_from_u64(0);
    (0..2).all(|_| {
        let size = [family.dimension(); 2];
        let matrix = Array2::from_shape_simple_fn(size, || random.random_range(-1.0..1.0));
        family.is_kept_by(best_isometry(matrix.view(), false).view())
    })
}

/// Whether a distance may come from the rounding of a flat shape's coordinates, which is no hand.
fn measures_rounding(solution: &Solution) -> bool {
    solution.caveats.contains(&Caveat::FlatShape)
}
