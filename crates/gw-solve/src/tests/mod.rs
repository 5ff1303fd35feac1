//! The solver as a whole, against enumeration and against what a metric must do.

mod edges;
mod enumeration;
mod initial;
mod metric;
pub(crate) mod random;
mod reference;
mod stops;

use crate::model::settings::{Cost, Settings};

/// Settings that no clock can stop.
pub(crate) fn settings(cost: Cost) -> Settings {
    Settings { cost, time_limit: None, ..Settings::default() }
}
