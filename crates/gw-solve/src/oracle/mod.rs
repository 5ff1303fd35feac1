//! The plans that are allowed, seen only through their support function.

pub(crate) mod bonds;
mod screen;
pub(crate) mod support;
pub(crate) mod transport;

use crate::model::error::Error;
use crate::model::limits::Limits;
use crate::model::settings::Settings;
use crate::problem::Problem;
use bonds::BondedMaps;
use screen::Screened;
use support::Oracle;
use transport::Transports;

/// The oracle of the plans that the settings allow.
pub(crate) fn of<'a>(
    problem: &'a Problem,
    settings: &Settings,
    limits: &'a Limits,
) -> Result<Box<dyn Oracle + 'a>, Error> {
    if let Some(bonds) = &problem.bonds {
        return Ok(Box::new(BondedMaps::new(problem, &bonds.maps, limits)));
    }
    let whole = Transports::new(&problem.clouds, &problem.groups, settings.transport, limits)?;
    if Screened::suits(problem, settings) {
        return Ok(Box::new(Screened::new(problem, whole, limits)));
    }
    Ok(Box::new(whole))
}
