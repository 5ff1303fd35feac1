//! One shape against its mirror image.

use gw_chem::Configuration;
use gw_solve::chemistry::{Ccm, ccm_with};
use gw_solve::{Chirality, Settings, Verdict, chirality_with};
use serde::Serialize;

use super::molecule::{WithConfiguration, caveats, molecule, report_led_by};
use crate::ctrl_c::CtrlC;
use crate::failure::{Failure, Result};
use crate::input::Input;
use crate::number::Precision;
use crate::output::comparison::Comparison;
use crate::output::flags::OutputFlags;
use crate::report::{advice, warn_if_open};
use crate::terminal;
use crate::watch::follow;

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    result: &'a Chirality,
    #[serde(flatten)]
    ccm: Option<Ccm>,
}

pub(super) fn run(
    a: &Input,
    settings: &Settings,
    tolerance: f64,
    with_ccm: bool,
    output: &OutputFlags,
    ctrl_c: &CtrlC,
) -> Result {
    let configuration = molecule(a).map(|molecule| Configuration::of(&molecule));
    let configuration = configuration.as_ref();
    let about = |error| Failure::about(&a.name(), error);
    let mut history = output.history();
    let result = &follow("distance to the mirror image", &mut history, |watch| {
        chirality_with(&a.shape, settings, tolerance, ctrl_c.interrupt(), watch)
    })
    .map_err(about)?;
    let ccm = with_ccm.then(|| ccm_with(&a.shape, settings, ctrl_c.interrupt()));
    let ccm = ccm.transpose().map_err(about)?;

    let mut comparison = Comparison::new([a, a], &result.mirrored, settings).after(history);
    comparison.mirrored = true;
    let wording = comparison.wording();
    let digits = Precision::new(result.index.max(tolerance).max(0.01), 3);
    let interval = digits.interval(result.index_lower_bound, result.index);
    let meaning = match result.verdict {
        Verdict::Chiral => "the index is proven above",
        Verdict::Achiral => "the index is at most",
        _ => "the index may lie on either side of",
    };
    let scope = if configuration.is_some() { ", for this conformer" } else { "" };

    let mut report = report_led_by(configuration);
    report.line("shape", a);
    report.line("cost", wording.cost());
    report.line("distance", format!("{} to its mirror image", wording.distance()));
    report.line("index", format!("{} (proven {interval})", digits.nearest(result.index)));
    report.line("status", wording.status());
    report.line(
        "verdict",
        format!("{}{scope}: {meaning} the tolerance of {tolerance}", result.verdict),
    );
    warn_if_open("the index", &result.mirrored, settings);
    if let Some(ccm) = &ccm {
        report.line("CCM", ccm_in_words(ccm));
        if let Some(advice) = advice(ccm.status, settings) {
            terminal::warn(format_args!(
                "{}: the CCM's bounds are still apart; {advice}",
                ccm.status
            ));
        }
    }
    let json = WithConfiguration::new(Json { result, ccm }, configuration);
    let mut outcome = comparison.outcome(json, report);
    let looks_achiral = result.verdict == Verdict::Achiral;
    for caveat in caveats(configuration, looks_achiral, a, settings, output.json) {
        outcome.note(caveat);
    }
    output.deliver(outcome, None, &comparison)
}

fn ccm_in_words(ccm: &Ccm) -> String {
    let digits = Precision::new(ccm.value.max(0.1), 4);
    let (value, interval) =
        (digits.nearest(ccm.value), digits.interval(ccm.lower_bound, ccm.value));
    format!(
        "{value} (proven {interval}, {}); the nearest achiral structure has {}",
        ccm.status, ccm.element
    )
}
