//! The support function of `P`: one direction in, a plan's point and a true bound out.
//!
//! An answer depends only on its query, never on the thread or on earlier calls.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use gw_ot::{Answer, Exact, Lp, Request, Sinkhorn, Transport, WarmStart};
use ndarray::Axis;

use crate::cloud::Cloud;
use crate::groups::Group;
use crate::limits::Limits;
use crate::mix::Vertex;
use crate::problem::places;
use crate::{Backend, Error, Flow};

/// What an answer leaves behind to speed up a nearby query.
#[derive(Clone)]
pub(crate) struct Warm(Arc<[WarmStart]>);

impl Warm {
    pub(crate) fn bytes(&self) -> usize {
        self.0.iter().map(|start| size_of::<WarmStart>() + start.bytes()).sum()
    }
}

/// A direction, and how well its support value is needed.
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub(crate) direction: &'a [f64],
    pub(crate) warm: Option<&'a Warm>,
    /// The bound may exceed the point's own value by this much.
    pub(crate) tolerance: f64,
    /// Any bound that is at most this will do.
    pub(crate) enough: f64,
}

impl<'a> Query<'a> {
    pub(crate) fn exact(direction: &'a [f64], warm: Option<&'a Warm>) -> Self {
        Self { direction, warm, tolerance: 0.0, enough: f64::NEG_INFINITY }
    }
}

/// The transport within one group of rows.
struct Part {
    transport: Box<dyn Transport>,
    mass: f64,
    /// For each of the transport's points, its index in the shape.
    indices: [Vec<usize>; 2],
}

pub(crate) struct Oracle<'a> {
    parts: Vec<Part>,
    /// Where a point's coordinates lie in a moment matrix, and the length of that matrix.
    places: Vec<usize>,
    entries: usize,
    limits: &'a Limits,
    calls: AtomicU64,
    spare: Mutex<Vec<Buffers>>,
}

#[derive(Default)]
struct Buffers {
    answers: Vec<Answer>,
    matrix: Vec<f64>,
    point: Vec<f64>,
}

impl<'a> Oracle<'a> {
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
            let mass = if groups.len() == 1 { 1.0 } else { a.sum() };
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
        let [rows, columns] = [0, 1].map(|side| clouds[side].features.ncols());
        Ok(Self {
            parts: groups.iter().map(part).collect::<Result<_, _>>()?,
            places: places(rows, columns, clouds[0].has_norms()),
            entries: rows * columns,
            limits,
            calls: AtomicU64::new(0),
            spare: Mutex::default(),
        })
    }

    pub(crate) fn calls(&self) -> u64 {
        self.calls.load(Ordering::Relaxed)
    }

    /// Counts transports that were solved elsewhere for the same run.
    pub(crate) fn count(&self, calls: u64) {
        self.calls.fetch_add(calls, Ordering::Relaxed);
    }

    /// Solves one transport. When a limit is reached it returns early, with a looser answer.
    pub(crate) fn support(&self, query: Query<'_>) -> Support<'_, 'a> {
        self.count(1);
        let spare = self.spare.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut buffers = spare.unwrap_or_default();
        let Buffers { answers, matrix, point } = &mut buffers;
        answers.resize_with(self.parts.len(), Answer::default);
        matrix.resize(self.entries, 0.0);
        point.clear();
        point.resize(self.places.len(), 0.0);

        // Directions carry the user's unit to the fourth power; the transport sees them near 1.
        let unit = query.direction.iter().fold(f64::MIN_POSITIVE, |unit, g| unit.max(g.abs()));
        let usable = query.direction.iter().all(|g| g.is_finite());
        for (&place, entry) in self.places.iter().zip(query.direction) {
            matrix[place] = if usable { entry / unit } else { 0.0 };
        }
        let stop = || self.limits.reached().is_some();
        let mut bound = if usable { 0.0 } else { f64::INFINITY };
        for (index, (part, answer)) in self.parts.iter().zip(answers).enumerate() {
            let mut request = Request::new(matrix).stop(&stop);
            request = request.warm(query.warm.map(|warm| &warm.0[index]));
            request = request.tolerance((query.tolerance / unit).min(f64::MAX));
            if self.parts.len() == 1 && (query.enough / unit).is_finite() {
                request = request.enough(query.enough / unit);
            }
            part.transport.solve(&request, answer).expect("the request is finite and fits");
            bound += part.mass * unit * answer.bound();
            for (coordinate, &place) in point.iter_mut().zip(&self.places) {
                *coordinate += part.mass * answer.moment()[place];
            }
        }
        Support { oracle: self, buffers, bound }
    }
}

/// The answer to one query. Its memory goes back to the oracle when it is dropped.
pub(crate) struct Support<'o, 'a> {
    oracle: &'o Oracle<'a>,
    buffers: Buffers,
    /// No point of `P` reaches farther than this along the direction.
    pub(crate) bound: f64,
}

impl Support<'_, '_> {
    /// The point of the plan that was found.
    pub(crate) fn point(&self) -> &[f64] {
        &self.buffers.point
    }

    pub(crate) fn warm(&self) -> Warm {
        Warm(self.buffers.answers.iter().map(Answer::warm_start).collect())
    }

    /// A copy of the plan, with its point.
    pub(crate) fn vertex(&self) -> Vertex {
        let parts = self.oracle.parts.iter().zip(&self.buffers.answers);
        let flows = parts.flat_map(|(part, answer)| {
            answer.plan().iter().map(|flow| Flow {
                source: part.indices[0][flow.source],
                target: part.indices[1][flow.target],
                mass: part.mass * flow.mass,
            })
        });
        Vertex { point: self.point().to_vec(), plan: flows.collect(), warm: self.warm() }
    }
}

impl Drop for Support<'_, '_> {
    fn drop(&mut self) {
        let buffers = std::mem::take(&mut self.buffers);
        self.oracle.spare.lock().unwrap_or_else(PoisonError::into_inner).push(buffers);
    }
}
