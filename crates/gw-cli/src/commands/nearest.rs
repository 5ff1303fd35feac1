//! `gw nearest`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use gw_solve::{Solution, Status};
use serde::Serialize;

use crate::collection::{MemberFlags, Members};
use crate::ctrl_c::CtrlC;
use crate::failure::Result;
use crate::flags::{ReadFlags, SolveFlags};
use crate::number::{Precision, counted};
use crate::report::{Report, Wording, advice};
use crate::terminal;
use crate::watch::progress_bar;

const EXAMPLES: &str = "\
Examples:
  gw nearest lead.sdf library.sdf --top 10
  gw nearest cell.csv cells/*.csv --cost gw2 --normalize --json

A shape is searched only until its lower bound rules it out, so most cost little.";

/// The shapes closest to a query, with proof that the rest are farther
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Nearest {
    /// The shape to look for: FILE, FILE#RECORD, or - for standard input
    query: PathBuf,
    #[command(flatten)]
    members: MemberFlags,
    /// How many shapes to find
    #[arg(long, value_name = "K", default_value_t = 5, allow_negative_numbers = true)]
    top: usize,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    solve: SolveFlags,
}

impl Nearest {
    pub(crate) fn run(&self, ctrl_c: &CtrlC) -> Result {
        let settings = self.solve.settings()?;
        let members = &self.members.files(None).read(Some(&self.query), &self.read, &settings)?;

        let began = Instant::now();
        let bar = progress_bar("searches", 0, members.names.len() as u64 - 1);
        let outcome =
            members.collection.nearest_with(0, self.top, ctrl_c.interrupt(), |done, total| {
                bar.set_length(total as u64);
                bar.set_position(done as u64);
            });
        drop(bar);
        let nearest = &outcome.map_err(|error| members.about(error))?;
        let ranking = Ranking { members, nearest, seconds: began.elapsed().as_secs_f64() };

        if let Some(advice) = advice(nearest.status, &settings) {
            terminal::warn(format_args!("{}: the ranking is not proven; {advice}", nearest.status));
        }
        if self.json {
            terminal::print_json(&ranking.json())
        } else {
            terminal::print(ranking.report())
        }
    }
}

/// The answer for a collection whose first shape is the query.
struct Ranking<'a> {
    members: &'a Members,
    nearest: &'a gw_solve::Nearest,
    seconds: f64,
}

impl Ranking<'_> {
    fn report(&self) -> Report {
        let Self { members, nearest, seconds } = self;
        let mut report = Report::default();
        report.line("query", self.described(0));
        report.line("among", counted(members.names.len() as u64 - 1, "shapes"));
        let mut precision = Precision::new(nearest.rest_lower_bound.unwrap_or(0.0), 5);
        if let Some(last) = nearest.neighbours.last() {
            let (settings, dimension) =
                (members.collection.settings(), members.collection.shapes()[0].dimension());
            let wording = Wording::in_unit(&last.solution, settings, members.unit, dimension);
            report.line("cost", wording.cost());
            precision = Precision::of_distance(last.solution.distance, last.solution.scale);
            let width = precision.nearest(last.solution.distance).len();
            let unit = wording.distance_unit();
            for (place, neighbour) in nearest.neighbours.iter().enumerate() {
                let Solution { distance, lower_bound, .. } = neighbour.solution;
                let (distance, floor) = (precision.nearest(distance), precision.below(lower_bound));
                let shape = self.described(neighbour.index);
                let line = format!("{distance:>width$} {unit} (at least {floor:>width$})  {shape}");
                report.line(if place == 0 { "nearest" } else { "" }, line);
            }
        }
        if let Some(bound) = nearest.rest_lower_bound {
            let rest =
                counted((members.names.len() - 1 - nearest.neighbours.len()) as u64, "shapes");
            let claim = if nearest.contenders.is_empty() { ", proven no closer" } else { "" };
            let bound = precision.below(bound);
            report.line("the rest", format_args!("{rest}{claim} (at least {bound})"));
        }
        if let Some(&first) = nearest.contenders.first() {
            let others = match nearest.contenders.len() as u64 - 1 {
                0 => String::new(),
                more => format!(" and {}", counted(more, "other shapes")),
            };
            let claim = match nearest.status {
                Status::Optimal => "tied for the last place, within the tolerance",
                _ => "not ruled out",
            };
            report.line("note", format_args!("{claim}: {}{others}", members.names[first]));
        }
        let transports = counted(nearest.ot_calls, "transports");
        report.line("status", format_args!("{} ({transports}, {seconds:.3} s)", nearest.status));
        report
    }

    fn described(&self, index: usize) -> String {
        let name = &self.members.names[index];
        self.members.titles[index].as_ref().map_or(name.clone(), |title| format!("{name}  {title}"))
    }

    fn json(&self) -> Json<'_> {
        let Self { members, nearest, seconds } = *self;
        let member = |index: usize| Member {
            index: index - 1,
            name: &members.names[index],
            title: members.titles[index].as_deref(),
        };
        let neighbours = nearest.neighbours.iter();
        Json {
            schema: 1,
            query: &members.names[0],
            neighbours: neighbours
                .map(|n| Neighbour { member: member(n.index), solution: &n.solution })
                .collect(),
            rest_lower_bound: nearest.rest_lower_bound,
            contenders: nearest.contenders.iter().map(|&index| member(index)).collect(),
            status: nearest.status,
            ot_calls: nearest.ot_calls,
            seconds,
        }
    }
}

#[derive(Serialize)]
struct Json<'a> {
    schema: u32,
    query: &'a str,
    neighbours: Vec<Neighbour<'a>>,
    rest_lower_bound: Option<f64>,
    contenders: Vec<Member<'a>>,
    status: Status,
    ot_calls: u64,
    seconds: f64,
}

#[derive(Serialize)]
struct Member<'a> {
    /// Its place in the collection, from 0.
    index: usize,
    name: &'a str,
    title: Option<&'a str>,
}

#[derive(Serialize)]
struct Neighbour<'a> {
    #[serde(flatten)]
    member: Member<'a>,
    #[serde(flatten)]
    solution: &'a Solution,
}
