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
use crate::start::warm::{DescentStart, WarmStart};
use columns::dot;
use layout::{Layout, Maps};
use pass::Pass;
use scene::Scene;
use schedule::{Outcome, Reading, Schedule};
use step::Stepper;

/// Descents end within some tens of passes; this only guards against an endless crawl.
const MAX_PASSES: usize = 60;

#[derive(Clone, Debug, Default)]
pub(crate) struct Descent {
    scene: Scene,
    pass: Pass,
    stepper: Stepper,
    v: Vec<f32>,
    schedule: Schedule,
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
        let Self { scene, pass, stepper, v, schedule } = self;
        let (x, y) = (&layout.x, &layout.y);
        scene.set(layout, maps, dim);
        scene.start(layout, warm, v);
        let known = warm.map(|warm| &warm.descent).filter(|known| !known.tilts.is_empty());
        stepper.reset(layout, known.map_or(1.0, |known| known.gain));
        *schedule = Schedule::after(known.map(|known| known.blur));
        pass.forget();

        for _ in 0..MAX_PASSES {
            let width = (schedule.blur() * layout.spacing) as f32;
            scene.tree.set_potentials(&scene.w, v, scene.reach, dim);
            if !pass.run(simd, dim, scene, &x.rough_weights, v, width, goal.stop) {
                break;
            }
            let rounding = scene.rounding(&v[..y.order.len()], dim);
            let value = dot(&x.weights, &pass.u) + dot(&y.weights, v) + rounding;
            if !value.is_finite() {
                return None;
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
            tilts: self.scene.tilts(),
            blur: self.schedule.blur(),
            gain: self.stepper.gain(),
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
