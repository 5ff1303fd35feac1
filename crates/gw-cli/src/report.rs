//! Results in plain words: a few aligned lines.

use std::fmt::{self, Display};

use gw_solve::{Cost, Settings, Solution, Status};

use crate::input::Input;
use crate::number::{Precision, counted, length};
use crate::terminal;

/// Lines of a name and a value, or of a value alone.
#[derive(Default)]
pub(crate) struct Report(Vec<(Option<&'static str>, String)>);

impl Report {
    pub(crate) fn line(&mut self, name: &'static str, value: impl Display) {
        self.push(Some(name), value);
    }

    /// Adds each line of `text`, under one name.
    pub(crate) fn lines(&mut self, name: &'static str, text: impl Display) {
        for (place, line) in text.to_string().lines().enumerate() {
            self.line(if place == 0 { name } else { "" }, line);
        }
    }

    /// Adds lines that have no name, with their cells in columns.
    pub(crate) fn table<const N: usize>(&mut self, rows: &[[String; N]]) {
        let width = |k: usize| rows.iter().map(|row| row[k].chars().count()).max().unwrap_or(0);
        let widths: [usize; N] = std::array::from_fn(width);
        for row in rows {
            let cells = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}"));
            self.push(None, Vec::from_iter(cells).join("  ").trim_end());
        }
    }

    /// Text from a file cannot break a line or drive the terminal.
    fn push(&mut self, name: Option<&'static str>, value: impl Display) {
        self.0.push((name, value.to_string().replace(char::is_control, " ")));
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.0.iter().filter_map(|(name, _)| name.map(str::len)).max().unwrap_or(0);
        let lines = self.0.iter().map(|(name, value)| match name {
            Some(name) => format!("{name:width$}  {value}"),
            None => value.clone(),
        });
        f.write_str(&lines.collect::<Vec<_>>().join("\n"))
    }
}

/// Words for the parts of a solution, in the units of the shapes that it compares.
pub(crate) struct Wording<'a> {
    solution: &'a Solution,
    settings: &'a Settings,
    /// The unit of length, if both files agree on one.
    unit: Option<&'static str>,
    dimension: usize,
}

impl<'a> Wording<'a> {
    pub(crate) fn new(solution: &'a Solution, settings: &'a Settings, [a, b]: [&Input; 2]) -> Self {
        let unit = a.cloud.unit.filter(|_| a.cloud.unit == b.cloud.unit);
        Self { solution, settings, unit, dimension: a.shape.dimension() }
    }

    /// The cost with its parameters, and what it does not see.
    pub(crate) fn cost(&self) -> String {
        let mut parts = vec![self.solution.cost.to_string()];
        parts.extend(self.solution.t.map(|t| format!("t = {t}")));
        let unit = self.unit.filter(|_| !self.settings.normalize);
        parts.extend(self.solution.length.map(|value| format!("length = {}", length(value, unit))));
        let Settings { match_labels, match_bonds, features, partial, .. } = self.settings;
        if *match_bonds {
            parts.push("equal elements and bonds only".into());
        } else if *match_labels {
            parts.push("equal labels only".into());
        }
        if let Some((kind, weight)) = features.as_ref().zip(self.solution.feature_weight) {
            parts.push(format!("{kind} features at weight {}", length(weight, None)));
        }
        parts.extend(
            partial.map(|share| format!("{}% of the lighter shape", (100.0 * share) as f32)),
        );
        let blind_to = match self.solution.cost {
            Cost::Igw | Cost::Gw2 => "rotation and reflection",
            Cost::Procrustes if self.settings.allow_reflection => "rotation and reflection",
            Cost::Cgw | Cost::Procrustes => "rotation, not to reflection",
            Cost::Dgw => "volume-preserving maps, not to reflection",
            _ => "the maps that keep the form",
        };
        format!("{} (blind to {blind_to})", parts.join(", "))
    }

    pub(crate) fn distance(&self) -> String {
        format!("{} {}", self.precision().nearest(self.solution.distance), self.distance_unit())
    }

    pub(crate) fn interval(&self) -> String {
        self.precision().interval(self.solution.lower_bound, self.solution.distance)
    }

    pub(crate) fn distance_unit(&self) -> String {
        const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
        let unit = self.unit.unwrap_or("units");
        match self.solution.cost.power(self.dimension) {
            _ if self.settings.normalize => "(normalized)".into(),
            None => "(mixed units)".into(),
            Some(1) => unit.into(),
            Some(power) => {
                let digits = power.to_string().into_bytes().into_iter();
                unit.chars().chain(digits.map(|digit| RAISED[usize::from(digit - b'0')])).collect()
            }
        }
    }

    /// How far apart matched points lie after alignment, against the first shape's `radius`.
    pub(crate) fn rmsd(&self, radius: f64) -> String {
        let alignment = &self.solution.alignment;
        let rmsd = Precision::new(alignment.rmsd.max(0.1 * radius), 3).nearest(alignment.rmsd);
        let reflected = if alignment.reflected { " with a reflection" } else { "" };
        format!(
            "{rmsd} {} between matched points, once aligned{reflected}",
            self.unit.unwrap_or("units")
        )
    }

    pub(crate) fn status(&self) -> String {
        let Solution { status, method, ot_calls, seconds, .. } = self.solution;
        format!("{status} ({method}, {}, {seconds:.3} s)", counted(*ot_calls, "transports"))
    }

    fn precision(&self) -> Precision {
        Precision::of_distance(self.solution.distance, self.solution.scale)
    }
}

/// Says on standard error why the gap of `subject` is still open, if it is, and what to try.
pub(crate) fn warn_if_open(subject: &str, solution: &Solution, settings: &Settings) {
    let Some(advice) = advice(solution.status, settings) else { return };
    let gap = gap(solution.lower_bound, solution.distance);
    terminal::warn(format_args!(
        "{}: the bounds on {subject} are still {gap} apart; {advice}",
        solution.status
    ));
}

/// What to try after a search that left its gap open.
pub(crate) fn advice(status: Status, settings: &Settings) -> Option<&'static str> {
    Some(match status {
        Status::Optimal => return None,
        Status::TimeLimit => "raise --time-limit or --rtol",
        Status::IterationLimit => "raise --max-iterations",
        Status::Interrupted => "this is the best result so far",
        Status::Local => "--method local does not try to close it",
        Status::ProofFailed => "try another --method",
        Status::Stalled if settings.max_points.is_some() => "raise --max-points or --rtol",
        _ => "raise --rtol, or try another --method or --transport",
    })
}

/// The gap as a share of the distance.
pub(crate) fn gap(lower_bound: f64, distance: f64) -> String {
    let percent = if distance > 0.0 { 100.0 * (1.0 - lower_bound / distance) } else { 0.0 };
    format!("{}%", Precision::new(percent, 2).above(percent))
}
