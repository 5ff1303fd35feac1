//! The oracle of all plans that keep to the groups: one optimal transport for each group.

use std::sync::{Mutex, PoisonError};

use gw_forms::interval::ROUNDOFF;
use gw_ot::{Answer, Exact, Lp, Request, Sinkhorn, Transport};
use ndarray::Axis;

use crate::model::error::Error;
use crate::model::limits::Limits;
use crate::model::settings::Backend;
use crate::oracle::support::{Oracle, Query, Support, Vertex, Warm};
use crate::problem::cloud::{Cloud, Layout};
use crate::problem::groups::Group;
use gw_ot::Flow;

/// The transport within one group of rows.
struct Part {
    transport: Box<dyn Transport>,
    mass: f64,
    /// For each of the transport's points, its index in the shape.
    indices: [Vec<usize>; 2],
}

pub(crate) struct Transports<'a> {
    parts: Vec<Part>,
    layout: Layout,
    limits: &'a Limits,
    spare: Mutex<Vec<Buffers>>,
}

#[derive(Default)]
struct Buffers {
    answers: Vec<Answer>,
    matrix: Vec<f64>,
}

impl<'a> Transports<'a> {
    pub(crate) fn new(
        clouds: &[Cloud; 2],
        groups: &[Group],
        backend: Backend,
        limits: &'a Limits,
    ) -> Result<Self, Error> {
        let part = |group: &Group| -> Result<Part, Error> {
            let [x, y] =
                [0, 1].map(|side| clouds[side].features.select(Axis(0), &group.rows[side]));
            let [a, b] = [0, 1].map(|side| clouds[side].weights.select(Axis(0), &group.rows[side]));
            let mass = if groups.len() == 1 { 1.0 } else { group.share(clouds, 0) };
            let (x, a, y, b) = (x.view(), a.view(), y.view(), b.view());
            let transport: Box<dyn Transport> = match backend {
                Backend::Exact => Box::new(Exact::new(x, a, y, b)?),
                Backend::Sinkhorn => Box::new(Sinkhorn::new(x, a, y, b)?),
                Backend::Lp => Box::new(Lp::new(x, a, y, b)?),
            };
            let indices = [0, 1].map(|side| {
                group.rows[side].iter().map(|&row| clouds[side].indices[row]).collect()
            });
            Ok(Part { transport, mass, indices })
        };
        Ok(Self {
            parts: groups.iter().map(part).collect::<Result<_, _>>()?,
            layout: Layout::of(clouds),
            limits,
            spare: Mutex::default(),
        })
    }
}

/// Directions carry the user's unit to the fourth power; a transport should see them near 1.
fn unit_of(direction: &[f64]) -> f64 {
    direction.iter().fold(f64::MIN_POSITIVE, |unit, g| unit.max(g.abs()))
}

impl Oracle for Transports<'_> {
    fn prepare(&mut self, direction: &[f64]) {
        let mut matrix = Vec::new();
        self.layout.spread(direction, unit_of(direction), &mut matrix);
        for part in &mut self.parts {
            // A direction that is refused leaves the transport as it was, which is only slower.
            part.transport.prepare(&matrix).ok();
        }
    }

    fn support(&self, query: Query<'_>) -> Support {
        let spare = self.spare.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut buffers = spare.unwrap_or_default();
        let Buffers { answers, matrix } = &mut buffers;
        answers.resize_with(self.parts.len(), Answer::default);
        let (mut point, mut plan) = (vec![0.0; self.layout.coordinates()], Vec::new());

        let unit = unit_of(query.direction);
        let usable = query.direction.iter().all(|g| g.is_finite());
        self.layout.spread(if usable { query.direction } else { &point }, unit, matrix);
        // What rounding can do to the direction and to the sum over the groups, where no coordinate
        // exceeds 1. It also covers a search that rescales the cut.
        let magnitude: f64 = query.direction.iter().map(|g| g.abs()).sum();
        let margin = (self.parts.len() + 12) as f64 * ROUNDOFF * magnitude;
        let stop = || self.limits.reached().is_some();
        let mut bound = if usable { margin } else { f64::INFINITY };
        for (index, (part, answer)) in self.parts.iter().zip(&mut *answers).enumerate() {
            let mut request = Request::new(matrix).stop(&stop);
            request = request.warm(query.warm.and_then(|warm| warm.of_shapes.get(index)));
            request = request.tolerance((query.tolerance / unit).min(f64::MAX));
            if usable && self.parts.len() == 1 && (query.enough / unit).is_finite() {
                request = request.enough((query.enough - 2.0 * margin) / unit);
            }
            if let (1, Some(level)) = (self.parts.len(), query.level) {
                request = request.bound_only(level / unit);
            }
            part.transport.solve(&request, answer).expect("the request is finite and fits");
            bound += part.mass * unit * answer.bound();
            self.layout.gather(answer.moment(), part.mass, &mut point);
            plan.extend(answer.plan().iter().map(|flow| Flow {
                source: part.indices[0][flow.source],
                target: part.indices[1][flow.target],
                mass: part.mass * flow.mass,
            }));
        }
        let of_shapes = answers.iter().map(Answer::warm_start).collect();
        let warm = Warm { of_shapes, ..Warm::default() };
        self.spare.lock().unwrap_or_else(PoisonError::into_inner).push(buffers);
        Support { bound, vertex: Vertex { point, plan, warm } }
    }
}
