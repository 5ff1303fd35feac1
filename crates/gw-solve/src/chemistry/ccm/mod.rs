//! The continuous chirality measure of Zabrodsky and Avnir, *Continuous symmetry measures. 4.
//! Chirality* (1995), with a proven interval.
//!
//! The *deviation* of an improper element, an axis and a permutation is the mean squared distance
//! to the nearest structure that has this symmetry, over the mean squared radius. The measure is
//! 100 times the least deviation.

mod element;
mod patch;
mod relaxation;
mod search;
#[cfg(test)]
mod tests;

use serde::Serialize;

use crate::model::error::Error;
use crate::model::limits::{Interrupt, Limits};
use crate::model::settings::Settings;
use crate::model::shape::Shape;
use crate::model::solution::Status;
use relaxation::Structure;
use search::Search;

/// How far a shape is from the nearest achiral one. It serialises as the command's `ccm` fields.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Ccm {
    /// From 0 to 100: at least the true measure.
    #[serde(rename = "ccm")]
    pub value: f64,
    /// At most the true measure.
    #[serde(rename = "ccm_lower_bound")]
    pub lower_bound: f64,
    /// The improper element of the nearest achiral structure: `Cs`, `Ci`, `S4`, `S8`, … Any other
    /// has one of these as a power, and of those that tie the first is named.
    #[serde(rename = "ccm_element")]
    pub element: String,
    /// Why the search stopped.
    #[serde(rename = "ccm_status")]
    pub status: Status,
}

/// The continuous chirality measure of a shape in two or three dimensions.
///
/// Points are exchanged only within a label, and under `Settings::match_bonds` only so as to keep
/// the bonds. Of the other settings, the tolerances and the limits apply.
///
/// ```
/// use gw_solve::{Settings, Shape, chemistry::ccm, ndarray::array};
///
/// let disphenoid = Shape::new(array![[2., 1., 1.], [-2., -1., 1.], [2., -1., -1.], [-2., 1., -1.]])?;
/// assert!(ccm(&disphenoid, &Settings::default())?.value < 1e-9);
/// # Ok::<(), gw_solve::Error>(())
/// ```
pub fn ccm(shape: &Shape, settings: &Settings) -> Result<Ccm, Error> {
    ccm_with(shape, settings, &Interrupt::default())
}

/// [`ccm`], which ends with its best interval so far once `interrupt` is raised.
pub fn ccm_with(shape: &Shape, settings: &Settings, interrupt: &Interrupt) -> Result<Ccm, Error> {
    settings.validate()?;
    let limits = Limits::starting_now(settings.time_limit, interrupt);
    let structure = Structure::new(shape, settings.match_bonds)?;
    let mut search = Search::new(&structure, settings, &limits);
    let status = search.run(&structure.elements());
    Ok(Ccm {
        value: 100.0 * search.best.deviation.min(1.0),
        lower_bound: 100.0 * search.lower_bound(),
        element: search.best.element.to_string(),
        status,
    })
}
