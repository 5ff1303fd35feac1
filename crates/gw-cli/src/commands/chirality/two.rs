//! One shape against another, and against that one's mirror image.

use gw_chem::Configuration;
use gw_solve::{Handedness, Image, Reason, Settings, Status, Verdict, handedness_with};

use super::molecule::{WithConfiguration, caveats, molecule, report_led_by};
use crate::ctrl_c::CtrlC;
use crate::failure::Result;
use crate::input::{Input, about_pair};
use crate::number::Precision;
use crate::output::comparison::Comparison;
use crate::output::flags::OutputFlags;
use crate::output::outcome::Outcome;
use crate::report::{Report, Wording, warn_if_open};
use crate::terminal;
use crate::watch::ProgressLine;

pub(super) fn run(
    inputs: [&Input; 2],
    settings: &Settings,
    tolerance: f64,
    output: &OutputFlags,
    ctrl_c: &CtrlC,
) -> Result {
    let [a, b] = inputs;
    let configuration = molecule(a).zip(molecule(b)).map(|(a, b)| Configuration::between(&a, &b));
    let configuration = configuration.as_ref();

    let line = ProgressLine::start();
    let (mut direct_steps, mut mirrored_steps) = (output.history(), output.history());
    let watch = |image, step: &_| {
        let (subject, history) = match image {
            Image::Direct => ("direct distance", &mut direct_steps),
            Image::Mirrored => ("mirrored distance", &mut mirrored_steps),
        };
        line.show(subject, step);
        history.record(step)
    };
    let result =
        handedness_with(&a.shape, &b.shape, settings, tolerance, ctrl_c.interrupt(), watch);
    drop(line);
    let result = &result.map_err(about_pair(inputs))?;
    tell_of_open_gaps(result, settings);

    let report = report(result, configuration, inputs, settings);
    let mut outcome = Outcome::new(WithConfiguration::new(result, configuration), report, a);
    outcome.heed(&result.direct);
    outcome.heed(&result.mirrored);
    let looks_achiral = result.reason == Some(Reason::BothAchiral);
    for caveat in caveats(configuration, looks_achiral, a, settings, output.json) {
        outcome.note(caveat);
    }
    let both_chiral = matches!(result.reason, Some(Reason::ConformationsDiffer | Reason::Unproven));
    let is_mesh = !a.cloud.faces.is_empty();
    if both_chiral && a.shape.len() != b.shape.len() && settings.partial.is_none() && !is_mesh {
        outcome.note(counts_differ(inputs));
    }

    let mirrored = result.mirrored.distance < result.direct.distance;
    let mut comparison = match mirrored {
        true => Comparison::new(inputs, &result.mirrored, settings).after(mirrored_steps),
        false => Comparison::new(inputs, &result.direct, settings).after(direct_steps),
    };
    comparison.mirrored = mirrored;
    output.deliver(outcome, None, &comparison)
}

fn report(
    result: &Handedness,
    configuration: Option<&Configuration>,
    inputs: [&Input; 2],
    settings: &Settings,
) -> Report {
    let mut report = report_led_by(configuration);
    report.line("A", inputs[0]);
    report.line("B", inputs[1]);
    report.line("cost", Wording::new(&result.direct, settings, inputs).cost());
    for (name, solution, target) in
        [("direct", &result.direct, "B"), ("mirrored", &result.mirrored, "the mirror image of B")]
    {
        let wording = Wording::new(solution, settings, inputs);
        report.line(name, format!("{} from A to {target}", wording.distance()));
        report.line("", format!("proven {}, {}", wording.interval(), wording.status()));
    }
    report.line("closer", closer(result));
    let meaning = match (result.reason, result.verdict) {
        (Some(reason), _) => &reason.to_string(),
        (_, Verdict::Same) => "A is at least twice as close to B as to the mirror image of B",
        _ => "A is at least twice as close to the mirror image of B as to B",
    };
    let scope = if configuration.is_some() { ", for these conformers" } else { "" };
    report.line("verdict", format!("{}{scope}: {meaning}", result.verdict));
    report
}

/// Which image is proven closer, and by what factor at least.
fn closer(result: &Handedness) -> String {
    /// A larger factor would only measure how a file was rounded.
    const LARGEST_FACTOR: f64 = 100.0;
    let (target, near, far) = match result.closer {
        Some(Image::Direct) => ("B itself", &result.direct, &result.mirrored),
        Some(Image::Mirrored) => ("the mirror image", &result.mirrored, &result.direct),
        None => return "neither is proven closer".into(),
    };
    let factor = (far.lower_bound / near.distance).next_down();
    let factor = if factor > LARGEST_FACTOR {
        format!("over {LARGEST_FACTOR}")
    } else {
        // Enough digits to tell it from 1.
        let digits = 1.0 - (factor - 1.0).log10().floor();
        Precision::new(factor, digits.clamp(2.0, 16.0) as i32).below(factor)
    };
    format!("proven closer to {target}, by a factor of {factor}")
}

/// Says why each open gap is open. One that the answers did not need closed is no cause for alarm.
fn tell_of_open_gaps(result: &Handedness, settings: &Settings) {
    let settled = result.reason != Some(Reason::Unproven) && settings.max_iterations.is_none();
    let sides =
        [("the direct distance", &result.direct), ("the mirrored distance", &result.mirrored)];
    let (spared, others): (Vec<_>, Vec<_>) = sides
        .into_iter()
        .partition(|(_, solution)| settled && solution.status == Status::IterationLimit);
    others.iter().for_each(|(subject, solution)| warn_if_open(subject, solution, settings));
    let open = match spared[..] {
        [] => return,
        [(subject, _)] => format!("{subject} was"),
        _ => "the distances were".into(),
    };
    terminal::tell(format_args!(
        "note: {}: the verdict was settled before {open}; give --max-iterations to search longer",
        Status::IterationLimit
    ));
}

fn counts_differ([a, b]: [&Input; 2]) -> String {
    let range = if a.document.format().has_chains() { "--chain ID:FIRST-LAST or " } else { "" };
    let (of_a, of_b) = (a.points(), b.points());
    format!(
        "the counts differ ({of_a} against {of_b}); compare only what they share, with \
         {range}--cost procrustes --partial 1"
    )
}
