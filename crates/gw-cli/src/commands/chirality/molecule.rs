//! The configuration of molecules, which leads the answer for them.

use gw_chem::{Configuration, Kind, Molecule};
use serde::Serialize;

use crate::input::Input;
use crate::report::Report;
use crate::terminal;

/// A result as JSON, with the configuration: `null` for anything but molecules in 3D.
#[derive(Serialize)]
pub(super) struct WithConfiguration<T> {
    #[serde(flatten)]
    result: T,
    configuration: Option<Kind>,
}

impl<T> WithConfiguration<T> {
    pub(super) fn new(result: T, configuration: Option<&Configuration>) -> Self {
        Self { result, configuration: configuration.map(Configuration::kind) }
    }
}

/// The input's molecule, if it is one and its bonds can be told.
pub(super) fn molecule(input: &Input) -> Option<Molecule> {
    let found = input.cloud.molecule().unwrap_or_else(|fault| {
        terminal::warn(format_args!("no configuration is given: {fault}"));
        None
    });
    found.map(|(molecule, _)| molecule)
}

/// A report that opens with the configuration, if there is one.
pub(super) fn report_led_by(configuration: Option<&Configuration>) -> Report {
    let mut report = Report::default();
    if let Some(configuration) = configuration {
        report.lines("configuration", configuration);
    }
    report
}
