//! What a solve returns.

use crate::api::request::Request;
use crate::api::work::Work;
use crate::dual::{self, layout::Layout};
use crate::numeric::simd::unrolled;
use crate::numeric::sum;
use crate::problem::error::Error;
use crate::problem::frame::Frame;
use crate::problem::goal::Goal;
use crate::problem::measure::Measures;
use crate::start::state::State;
use crate::start::warm::WarmStart;

/// Mass moved from one point to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flow {
    /// The point's row in the first cloud.
    pub source: usize,
    /// The point's row in the second cloud.
    pub target: usize,
    /// The share of the total mass that moves; positive.
    pub mass: f64,
}

/// A feasible plan and a true bound, with the working memory that found them.
///
/// Reuse one for many solves, of any problem: once it has grown to size, an exact solve of
/// small clouds allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Answer {
    bound: f64,
    value: f64,
    moment: Vec<f64>,
    plan: Vec<Flow>,
    potentials: [Vec<f64>; 2],
    work: Work,
}

impl Answer {
    /// A number that no coupling's score exceeds, rounding included.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The plan's score, `Σ π_ij x_iᵀ G y_j`.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// `Σ π_ij x_i y_jᵀ`, a `p × q` matrix in row-major order.
    pub fn moment(&self) -> &[f64] {
        &self.moment
    }

    /// The plan's positive entries, each pair at most once, in no particular order.
    pub fn plan(&self) -> &[Flow] {
        &self.plan
    }

    /// The dual potentials `u` and `v`, one for each row of the two clouds, and NaN for a row
    /// without weight. They are empty unless the request was made
    /// [`with_potentials`](Request::with_potentials).
    ///
    /// After an exact solve to the optimum, `u_i + v_j ≥ x_iᵀ G y_j` up to rounding, with equality
    /// where the plan moves mass. After any other they are only estimates.
    pub fn potentials(&self) -> [&[f64]; 2] {
        [&self.potentials[0], &self.potentials[1]]
    }

    /// A start for requests in nearby directions.
    pub fn warm_start(&self) -> WarmStart {
        match &self.work.descended {
            Some((_, warm)) if self.plan.is_empty() => warm.clone(),
            Some((_, warm)) => WarmStart::of(&self.work.state, warm.descent.clone()),
            None => WarmStart::of(&self.work.state, self.work.inherited.clone()),
        }
    }

    /// The path of every back end: frame the request, let `method` work, and certify its result.
    #[inline]
    pub(crate) fn find(
        &mut self,
        measures: &Measures,
        request: &Request,
        method: impl FnOnce(&mut Work, &Goal),
    ) -> Result<(), Error> {
        let goal = self.aim(measures, request)?;
        self.complete(measures, request, |work| method(work, &goal))
    }

    pub(crate) fn frame(&self) -> &Frame {
        &self.work.state.frame
    }

    /// Sets the frame, and states the request's goal in its units.
    #[inline]
    pub(crate) fn aim<'a>(
        &mut self,
        measures: &Measures,
        request: &Request<'a>,
    ) -> Result<Goal<'a>, Error> {
        if let Some(warm) = request.warm {
            warm.check(measures)?;
        }
        (self.work.descended, self.work.inherited) = (None, dual::skipped(request.warm));
        self.work.state.frame.aim(measures, request.direction)?;
        let Frame { scale, offset, allowance, .. } = self.work.state.frame;
        // The plan's value is rounded too, and a method's own sums are not the certificate's.
        Ok(Goal {
            tolerance: ((request.tolerance - 2.0 * allowance) / scale).max(0.0),
            enough: ((request.enough - offset - 2.0 * allowance) / scale - SURPLUS).max(f64::MIN),
            level: request
                .level
                .filter(|_| !request.potentials)
                .map(|level| (level - offset) / scale),
            stop: request.stop,
        })
    }

    /// Descends on the dual. Returns whether that is the answer, which then has no plan.
    pub(crate) fn descend(
        &mut self,
        measures: &Measures,
        layout: &Layout,
        request: &Request,
        goal: &Goal,
    ) -> bool {
        let Work { descent, descended, state: State { frame, .. }, .. } = &mut self.work;
        let Some(outcome) = descent.run(measures, layout, frame, request.warm, goal) else {
            return false;
        };
        *descended = Some((outcome.bound, descent.warm_start(layout, frame)));
        if !(outcome.settled || goal.level.is_some() && (goal.stop)()) {
            return false;
        }
        let (Measures { x, y, .. }, moment) =
            (measures, descent.moment(measures, layout, frame, outcome.estimate));
        self.moment.resize(x.dim * y.dim, 0.0);
        for (k, l) in (0..x.dim).flat_map(|k| (0..y.dim).map(move |l| (k, l))) {
            self.moment[measures.entry(k, l)] =
                moment[(k, l)] * x.reach[k] * y.reach[l] + x.mean[k] * y.mean[l];
        }
        self.plan.clear();
        self.potentials.iter_mut().for_each(Vec::clear);
        self.value = sum::weighted(request.direction, &self.moment);
        self.bound = frame.offset + frame.scale * outcome.bound + frame.allowance;
        self.value.is_finite()
    }

    /// Lets `method` find a plan in the frame, and certifies its result.
    #[inline]
    pub(crate) fn complete(
        &mut self,
        measures: &Measures,
        request: &Request,
        method: impl FnOnce(&mut Work),
    ) -> Result<(), Error> {
        let work = &mut self.work;
        let Frame { scale, offset, allowance, .. } = work.state.frame;
        work.state.level.project(measures, &work.state.frame);
        if work.state.frame.is_flat() {
            work.state.level.finish(&mut work.state.solution);
            work.state.solution.bound = 0.0;
        } else {
            method(work);
        }
        if let Some((bound, _)) = work.descended {
            work.state.solution.bound = work.state.solution.bound.min(bound);
        }
        if !work.state.solution.bound.is_finite() {
            work.state.solution.bound = work.state.level.free_bound();
        }
        work.repair.ship(&work.state.level, &mut work.state.solution.flows);

        let (a, b) = work.state.level.masses();
        self.plan.clear();
        self.plan.extend(work.state.solution.flows.iter().map(|&(i, j, units)| Flow {
            source: a.index[i],
            target: b.index[j],
            mass: units as f64 * a.unit,
        }));
        self.measure(measures);
        self.value = sum::weighted(request.direction, &self.moment);
        self.bound = (offset + scale * self.work.state.solution.bound + allowance).max(self.value);
        self.number_as_given(measures);
        self.potentials.iter_mut().for_each(Vec::clear);
        if request.potentials {
            self.export_potentials(measures, request.direction);
        }
        if self.moment.iter().all(|entry| entry.is_finite()) {
            Ok(())
        } else {
            Err(Error::Overflow)
        }
    }

    /// Turns the plan between the stored points into one between the caller's rows.
    fn number_as_given(&mut self, measures: &Measures) {
        let clouds = [&measures.x, &measures.y];
        if clouds.iter().any(|cloud| cloud.repeats.is_some()) {
            let shipments = self.plan.iter().zip(&self.work.state.solution.flows);
            let mut flows: Vec<_> =
                shipments.map(|(flow, shipped)| ([flow.source, flow.target], shipped.2)).collect();
            for (end, cloud) in clouds.into_iter().enumerate() {
                match &cloud.repeats {
                    Some(repeats) => flows = repeats.split(&flows, end),
                    None => flows
                        .iter_mut()
                        .for_each(|(ends, _)| ends[end] = cloud.mass.index[ends[end]]),
                }
            }
            let unit = measures.x.mass.unit;
            let flow = |([source, target], units): ([usize; 2], i64)| Flow {
                source,
                target,
                mass: units as f64 * unit,
            };
            self.plan = flows.into_iter().map(flow).collect();
        } else {
            for flow in &mut self.plan {
                flow.source = measures.x.mass.index[flow.source];
                flow.target = measures.y.mass.index[flow.target];
            }
        }
        if measures.swapped {
            self.plan
                .iter_mut()
                .for_each(|flow| std::mem::swap(&mut flow.source, &mut flow.target));
        }
    }

    /// Takes the potentials out of the frame, where the terms in the clouds' means were left out.
    fn export_potentials(&mut self, measures: &Measures, direction: &[f64]) {
        let State { frame, level, solution, .. } = &self.work.state;
        let Measures { x, y, .. } = measures;
        let g = |k: usize, l: usize| direction[measures.entry(k, l)];
        let pull_x: Vec<f64> = (0..x.dim)
            .map(|k| x.reach[k] * (0..y.dim).map(|l| g(k, l) * y.mean[l]).sum::<f64>())
            .collect();
        let pull_y: Vec<f64> = (0..y.dim)
            .map(|l| y.reach[l] * (0..x.dim).map(|k| g(k, l) * x.mean[k]).sum::<f64>())
            .collect();
        let sides = [
            (x, &level.x, &solution.u[..], pull_x, frame.offset),
            (y, &level.y, &solution.v[..], pull_y, 0.0),
        ];
        for (stored, (cloud, side, framed, pull, offset)) in sides.into_iter().enumerate() {
            let given = stored ^ usize::from(measures.swapped);
            self.potentials[given].resize(measures.rows[given], f64::NAN);
            for (&i, potential) in side.mass.index.iter().zip(framed) {
                let linear = sum::dot(&pull, &cloud.points[i * cloud.dim..][..cloud.dim]);
                let repeats = cloud.repeats.iter().flat_map(|repeats| repeats.rows_of(i));
                for row in repeats.chain([cloud.mass.index[i]]) {
                    self.potentials[given][row] = frame.scale * potential + linear + offset;
                }
            }
        }
    }

    /// Sets the moment, while the plan still indexes the stored clouds.
    fn measure(&mut self, measures: &Measures) {
        let Measures { x, y, .. } = measures;
        self.moment.resize(x.dim * y.dim, 0.0);
        for k in 0..x.dim {
            for first in (0..y.dim).step_by(AXES) {
                let sums = unrolled!(axes = AXES.min(y.dim - first), {
                    let mut sums = [0.0; AXES];
                    // Summing by runs keeps the rounding of a long plan small.
                    for run in self.plan.chunks(RUN) {
                        let mut run_sums = [0.0; AXES];
                        for flow in run {
                            let pull = flow.mass * x.points[flow.source * x.dim + k];
                            let target = &y.points[flow.target * y.dim + first..][..axes];
                            (0..axes).for_each(|l| run_sums[l] += pull * target[l]);
                        }
                        (0..axes).for_each(|l| sums[l] += run_sums[l]);
                    }
                    sums
                });
                for (l, sum) in (first..y.dim).zip(sums) {
                    self.moment[measures.entry(k, l)] =
                        sum * x.reach[k] * y.reach[l] + x.mean[k] * y.mean[l];
                }
            }
        }
    }
}

/// Entries of the moment summed in one pass over the plan.
const AXES: usize = 4;
/// Flows summed before their total joins the rest.
const RUN: usize = 256;
/// How far below `enough` a method aims, in the frame's units.
const SURPLUS: f64 = 1e-12;
