//! Verdicts on handedness, from proven bounds on distances to mirror images.
//!
//! A verdict rests on the bounds alone, so it is true however the searches ended.

mod bracket;
mod one;
mod two;

use std::fmt;

use ndarray::Array2;
use serde::Serialize;

pub use one::{Chirality, chirality, chirality_with};
pub use two::{Handedness, Image, Reason, handedness, handedness_with};

use crate::model::error::Error;
use crate::model::settings::{Cost, Settings};
use crate::model::shape::Shape;
use crate::problem::cost;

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
fn validate(shape: &Shape, settings: &Settings, tolerance: f64) -> Result<(), Error> {
    settings.validate()?;
    if !(0.0..1.0).contains(&tolerance) {
        let fault = format!("is {tolerance}, but must be at least 0 and below 1");
        return Err(Error::setting("tolerance", fault));
    }
    let blind = "makes mirror images alike, so it cannot show handedness";
    let (name, fault) = match &settings.cost {
        cost @ (Cost::Igw | Cost::Gw2) => ("cost", format!("{cost} {blind}; use cgw")),
        Cost::Form(_) if keeps_form(shape.dimension(), settings)? => {
            ("form", format!("{blind}; use the cost cgw"))
        }
        _ if settings.allow_reflection => ("allow_reflection", format!("{blind}; leave it out")),
        _ => return Ok(()),
    };
    Err(Error::setting(name, fault))
}

/// Whether the mirror `M` keeps every form `m` of the cost: `‖m − m∘M‖² = 2 Q(I) − 2 Q(M)`.
fn keeps_form(dimension: usize, settings: &Settings) -> Result<bool, Error> {
    let objective = cost::objective(settings, dimension, dimension)?;
    let mut matrix: Vec<f64> = Array2::eye(dimension).into_iter().collect();
    let own = objective.value(&matrix);
    matrix[0] = -1.0;
    Ok(objective.value(&matrix) >= (1.0 - 1e-12) * own)
}
