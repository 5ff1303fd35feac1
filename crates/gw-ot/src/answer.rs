//! What a solve returns.

use crate::cloud::Clouds;
use crate::frame::Frame;
use crate::goal::Goal;
use crate::simd::unrolled;
use crate::sum;
use crate::work::Work;
use crate::{Error, Request, WarmStart};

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
/// Reuse one for many solves, of any problem: once it has grown to size, an exact solve that
/// runs to the optimum allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Answer {
    bound: f64,
    value: f64,
    moment: Vec<f64>,
    plan: Vec<Flow>,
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

    /// A start for requests in nearby directions.
    pub fn warm_start(&self) -> WarmStart {
        WarmStart::of(&self.work.state)
    }

    /// The path of every back end: frame the request, let `method` work, and certify its result.
    #[inline]
    pub(crate) fn find(
        &mut self,
        clouds: &Clouds,
        request: &Request,
        method: impl FnOnce(&mut Work, &Goal),
    ) -> Result<(), Error> {
        let work = &mut self.work;
        if let Some(warm) = request.warm {
            warm.check(clouds)?;
        }
        work.state.frame.aim(clouds, request.direction)?;
        let Frame { scale, offset, allowance, .. } = work.state.frame;
        // The plan's value is rounded too, and a method's own sums are not the certificate's.
        let goal = Goal {
            tolerance: ((request.tolerance - 2.0 * allowance) / scale).max(0.0),
            enough: ((request.enough - offset - 2.0 * allowance) / scale - SURPLUS).max(f64::MIN),
            stop: request.stop,
        };
        work.state.level.project(clouds, &work.state.frame);
        if work.state.frame.is_flat() {
            work.state.level.finish(&mut work.state.solution);
            work.state.solution.bound = 0.0;
        } else {
            method(work, &goal);
        }
        if !work.state.solution.bound.is_finite() {
            work.state.solution.bound = work.state.level.free_bound();
        }
        work.leftover.ship(&work.state.level, &mut work.state.solution.flows);

        let (a, b) = work.state.level.masses();
        self.plan.clear();
        self.plan.extend(work.state.solution.flows.iter().map(|&(i, j, units)| Flow {
            source: a.index[i],
            target: b.index[j],
            mass: units as f64 * a.unit,
        }));
        self.measure(clouds);
        self.value = sum::weighted(request.direction, &self.moment);
        self.bound = (offset + scale * self.work.state.solution.bound + allowance).max(self.value);
        for flow in &mut self.plan {
            let (i, j) = (clouds.x.mass.index[flow.source], clouds.y.mass.index[flow.target]);
            (flow.source, flow.target) = if clouds.swapped { (j, i) } else { (i, j) };
        }
        if self.moment.iter().all(|entry| entry.is_finite()) {
            Ok(())
        } else {
            Err(Error::Overflow)
        }
    }

    /// Sets the moment, while the plan still indexes the stored clouds.
    fn measure(&mut self, clouds: &Clouds) {
        let Clouds { x, y, .. } = clouds;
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
                    self.moment[clouds.entry(k, l)] =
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
