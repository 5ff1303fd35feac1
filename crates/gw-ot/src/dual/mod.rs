//! Bounds without a plan, by descent on the dual.
//!
//! For any potentials `v`, one pass gives the true bound `Σ a_i max_j (z_i·w_j − v_j) + Σ b_j v_j`.
//! The same pass spreads each source's mass over its best few targets, and the misfit of that with
//! `b` is the gradient of a blurred dual. L-BFGS follows it while the blur shrinks, until the bound
//! is as good as it need be. A pass costs about a hundredth of an exact solve.

mod columns;
mod grids;
mod history;
pub(crate) mod layout;
mod pass;
mod scene;
mod schedule;
mod step;
mod tree;

use nalgebra::Matrix4;
use pulp::Simd;

use crate::numeric::simd::vectorized;
use crate::problem::frame::Frame;
use crate::problem::goal::Goal;
use crate::problem::measure::Measures;
use crate::start;
use crate::start::warm::{DescentStart, WarmStart};
use columns::dot;
use layout::{Layout, Maps};
use pass::Pass;
use scene::Scene;
use schedule::{Outcome, Reading, Schedule};
use step::Stepper;

/// Descents end within some tens of passes; this only guards against an endless crawl.
const MAX_PASSES: usize = 60;
/// The Gaussian guess bounds the optimum by 1, so a warm start that does worse than this is dropped.
const GUESSED: f64 = 1.02;
/// More passes than this, or than a quarter of the root of the number of targets, would hardly shorten
/// an exact solve. None does up to this many targets, or in the plane.
const PASSES_FOR_A_PLAN: usize = 20;
const FEWEST_FOR_A_PLAN: usize = 2000;
/// Bounds that take more passes than this, times the root of the number of targets, are near the
/// price of exact solves. They are also looser than they seem, as between far clusters.
const AFFORDABLE: f64 = 0.2;
/// The share of that count which outlasts an exact solve, so that descents are tried again.
const GRUDGE: f64 = 0.9;

/// Whether a descent is likely to answer a request, or to shorten its exact solve.
pub(crate) fn pays(
    measures: &Measures,
    frame: &Frame,
    warm: Option<&WarmStart>,
    goal: &Goal,
) -> bool {
    let targets = measures.y.mass.len();
    let is_quick = |warm: &WarmStart| warm.descent.passes <= AFFORDABLE * (targets as f64).sqrt();
    Layout::suits(measures, frame)
        && (goal.level.is_some() && warm.is_none_or(is_quick)
            || targets > FEWEST_FOR_A_PLAN
                && measures.y.dim > 2
                && start::lacks_potentials(measures, frame, warm, goal))
}

/// What a solve without a descent passes on.
pub(crate) fn skipped(warm: Option<&WarmStart>) -> DescentStart {
    let passes = warm.map_or(0.0, |warm| GRUDGE * warm.descent.passes);
    DescentStart { passes, ..DescentStart::default() }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Descent {
    scene: Scene,
    pass: Pass,
    stepper: Stepper,
    v: Vec<f32>,
    schedule: Schedule,
    /// A running mean over this bound and those before it.
    passes: f64,
}

impl Descent {
    /// `None` if it was stopped before one pass had ended, or if single precision overflowed.
    pub(crate) fn run(
        &mut self,
        measures: &Measures,
        layout: &Layout,
        frame: &Frame,
        warm: Option<&WarmStart>,
        goal: &Goal,
    ) -> Option<Outcome> {
        let maps = layout.maps(measures, frame);
        vectorized!(|simd| match layout.dim {
            2 => self.descend(simd, 2, layout, &maps, warm, goal),
            3 => self.descend(simd, 3, layout, &maps, warm, goal),
            _ => self.descend(simd, 4, layout, &maps, warm, goal),
        })
    }

    #[inline(always)]
    fn descend<S: Simd>(
        &mut self,
        simd: S,
        dim: usize,
        layout: &Layout,
        maps: &Maps,
        warm: Option<&WarmStart>,
        goal: &Goal,
    ) -> Option<Outcome> {
        let Self { scene, pass, stepper, v, schedule, passes } = self;
        let (x, y) = (&layout.x, &layout.y);
        scene.set(layout, maps, dim);
        scene.start(layout, warm, v);
        let known = warm
            .map(|warm| &warm.descent)
            .filter(|known| layout.is_shared && !known.tilts.is_empty());
        stepper.reset(layout, known.map_or(1.0, |known| known.gain));
        *schedule = Schedule::after(known.map(|known| known.blur));
        pass.forget();
        let share = if goal.level.is_some() { 0.5 } else { 0.0 };
        *passes = (1.0 - share) * warm.map_or(0.0, |warm| warm.descent.passes);

        let for_a_plan = PASSES_FOR_A_PLAN.max((y.order.len() / 16).isqrt());
        for number in 0..if goal.level.is_some() { MAX_PASSES } else { for_a_plan } {
            let width = (schedule.blur() * layout.spacing) as f32;
            scene.tree.set_potentials(&scene.w, v, scene.reach, dim);
            if !pass.run(simd, dim, scene, &x.rough_weights, v, width, goal.stop) {
                break;
            }
            *passes += share;
            let rounding = scene.rounding(&v[..y.order.len()], dim);
            let value = dot(&x.weights, &pass.u) + dot(&y.weights, v) + rounding;
            if !value.is_finite() {
                return None;
            }
            if number == 0 && warm.is_some() && value > GUESSED + rounding {
                scene.start(layout, None, v);
                continue;
            }
            let decrement = stepper.step(layout, value, &pass.received, width, v, dim);
            let reading = Reading { value, rounding, decrement, shortfall: pass.shortfall };
            if schedule.record(&reading, goal).is_break() {
                break;
            }
        }
        schedule.outcome()
    }

    /// A start for an exact solve in this direction, or for any solve in a nearby one.
    pub(crate) fn warm_start(&self, layout: &Layout, frame: &Frame) -> WarmStart {
        let descent = DescentStart {
            tilts: if layout.is_shared { self.scene.tilts() } else { Box::default() },
            blur: self.schedule.blur(),
            gain: self.stepper.gain(),
            passes: self.passes,
        };
        WarmStart::from_descent(frame, self.scene.residuals(layout, &self.v), descent)
    }

    /// `Σ π x yᵀ` for the stored points and the last pass's spread of mass, scaled to score `value`.
    pub(crate) fn moment(
        &self,
        measures: &Measures,
        layout: &Layout,
        frame: &Frame,
        value: f64,
    ) -> Matrix4<f64> {
        let (maps, images) = (layout.maps(measures, frame), &self.pass.images);
        let mut moment = Matrix4::zeros();
        vectorized!(|_simd| for k in 0..measures.x.dim {
            for l in 0..layout.dim {
                moment[(k, l)] = dot(&layout.weighted_sources[k], &images[l]);
            }
        });
        let score = (maps.to_z * moment).trace();
        moment * maps.from_w.transpose() * if score > 0.5 * value { value / score } else { 1.0 }
    }
}
