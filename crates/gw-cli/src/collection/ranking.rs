//! The answer of `gw nearest`, in words and as JSON.

use std::collections::BTreeMap;

use gw_solve::{Nearest, Settings, Solution, Status};
use serde::Serialize;

use crate::input::Input;
use crate::number::{Precision, counted};
use crate::output::comparison::{Comparison, Json as Distance};
use crate::output::outcome::Outcome;
use crate::report::Report;

pub(crate) struct Ranking<'a> {
    pub(crate) nearest: Nearest,
    /// The query as shape 0, the neighbours and the contenders.
    pub(crate) held: BTreeMap<usize, Input>,
    /// The shapes that were ranked.
    pub(crate) count: usize,
    /// Whether those are all of the library's.
    pub(crate) is_whole: bool,
    pub(crate) settings: &'a Settings,
    pub(crate) seconds: f64,
}

impl Ranking<'_> {
    /// The query against each neighbour, the closest first.
    pub(crate) fn comparisons(&self) -> Vec<Comparison<'_>> {
        let neighbours = self.nearest.neighbours.iter();
        neighbours
            .map(|n| {
                Comparison::new([&self.held[&0], &self.held[&n.index]], &n.solution, self.settings)
            })
            .collect()
    }

    pub(crate) fn outcome(&self) -> Outcome<impl Serialize> {
        let mut outcome = Outcome::new(self.json(), self.report(), &self.held[&0]);
        self.nearest.neighbours.iter().for_each(|neighbour| outcome.heed(&neighbour.solution));
        if !self.is_whole {
            let read = counted(self.count as u64, "shapes");
            outcome.note(format_args!("only the first {read} of the library were read"));
        }
        outcome
    }

    fn report(&self) -> Report {
        let Self { nearest, held, count, seconds, .. } = self;
        let mut report = Report::default();
        report.line("query", held[&0].titled());
        report.line("among", counted(*count as u64, "shapes"));
        let mut precision = Precision::new(nearest.rest_lower_bound.unwrap_or(0.0), 5);
        let comparisons = self.comparisons();
        if let Some((last, comparison)) = nearest.neighbours.last().zip(comparisons.last()) {
            report.line("cost", comparison.wording().cost());
            precision = Precision::of_distance(last.solution.distance, last.solution.scale);
            let width = precision.nearest(last.solution.distance).len();
            for (place, neighbour) in nearest.neighbours.iter().enumerate() {
                let Solution { distance, lower_bound, .. } = neighbour.solution;
                let (distance, floor) = (precision.nearest(distance), precision.below(lower_bound));
                let unit = comparisons[place].wording().distance_unit();
                let shape = held[&neighbour.index].titled();
                let line = format!("{distance:>width$} {unit} (at least {floor:>width$})  {shape}");
                report.line(if place == 0 { "nearest" } else { "" }, line);
            }
        }
        if let Some(bound) = nearest.rest_lower_bound {
            let rest = counted((count - nearest.neighbours.len()) as u64, "shapes");
            let claim = if nearest.contenders.is_empty() { ", proven no closer" } else { "" };
            let bound = precision.below(bound);
            report.line("the rest", format_args!("{rest}{claim} (at least {bound})"));
        }
        if let Some(first) = nearest.contenders.first() {
            let others = match nearest.contenders.len() as u64 - 1 {
                0 => String::new(),
                more => format!(" and {}", counted(more, "other shapes")),
            };
            let claim = match nearest.status {
                Status::Optimal => "tied for the last place, within the tolerance",
                _ => "not ruled out",
            };
            report.line("note", format_args!("{claim}: {}{others}", held[first].cloud.name));
        }
        let transports = counted(nearest.ot_calls, "transports");
        report.line("status", format_args!("{} ({transports}, {seconds:.3} s)", nearest.status));
        report
    }

    fn json(&self) -> Json<'_> {
        let Self { nearest, held, seconds, .. } = self;
        let member = |index: usize| Member::new(index - 1, &held[&index]);
        let neighbours = nearest.neighbours.iter().zip(self.comparisons());
        Json {
            schema: 1,
            query: &held[&0].cloud.name,
            neighbours: neighbours.map(|(n, comparison)| member(n.index).at(&comparison)).collect(),
            rest_lower_bound: nearest.rest_lower_bound,
            contenders: nearest.contenders.iter().map(|&index| member(index)).collect(),
            status: nearest.status,
            ot_calls: nearest.ot_calls,
            seconds: *seconds,
        }
    }
}

#[derive(Serialize)]
struct Json<'a> {
    schema: u32,
    query: &'a str,
    neighbours: Vec<Member<'a>>,
    rest_lower_bound: Option<f64>,
    contenders: Vec<Member<'a>>,
    status: Status,
    ot_calls: u64,
    seconds: f64,
}

/// One of many shapes as JSON, with its distance if that is known.
#[derive(Serialize)]
pub(crate) struct Member<'a> {
    /// Its place among them, from 0.
    index: usize,
    name: &'a str,
    title: Option<&'a str>,
    #[serde(flatten)]
    distance: Option<Distance<'a>>,
}

impl<'a> Member<'a> {
    pub(crate) fn new(index: usize, input: &'a Input) -> Self {
        let (name, title) = (&input.cloud.name, input.cloud.title.as_deref());
        Self { index, name, title, distance: None }
    }

    pub(crate) fn at(self, comparison: &Comparison<'a>) -> Self {
        Self { distance: Some(comparison.json()), ..self }
    }
}
