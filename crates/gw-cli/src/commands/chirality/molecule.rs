//! The configuration of molecules, which leads the answer for them, and the caveats of a verdict.

use gw_chem::{Configuration, Kind, Molecule};
use gw_io::Atoms;
use gw_solve::Settings;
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

/// What a reader of a verdict must be told. `looks_achiral` is what the geometry showed of `input`.
pub(super) fn caveats(
    configuration: Option<&Configuration>,
    looks_achiral: bool,
    input: &Input,
    settings: &Settings,
    json: bool,
) -> Vec<String> {
    // A report has these under its first line already.
    let own = configuration.filter(|_| json).map_or(&[][..], Configuration::caveats);
    let mut caveats = own.to_vec();
    let kind = configuration.map(Configuration::kind);
    let sees_all =
        input.options.atoms == Atoms::All && (settings.match_labels || settings.match_bonds);
    if settings.partial.is_some_and(|share| share < 1.0) {
        caveats
            .push("the verdict is only about the part that fits best, not the whole shape".into());
    } else if looks_achiral && !sees_all && matches!(kind, Some(Kind::Chiral | Kind::Enantiomers)) {
        caveats.push(
            "the stereocentres do not show in these points; --atoms all --match-labels counts \
             hydrogens and elements"
                .into(),
        );
    }
    caveats
}
