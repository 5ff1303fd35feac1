//! From a misfit of mass to the next potentials.

use super::columns::dot;
use super::history::{History, add_scaled};
use super::layout::Layout;

/// The step for a target's own misfit, and for that on the grids at a gain of 1. Measured.
const OWN_STEP: f32 = 0.3;
const GRID_STEP: f64 = 0.045;
const LEAST_GAIN: f64 = 0.01;
const MOST_GAIN: f64 = 1.5;
/// No target counts as lighter than this share of the mean weight. L-BFGS also applies a target's step to
/// earlier misfits, which can be far above its own weight.
const LIGHTEST: f32 = 0.3;

#[derive(Clone, Debug, Default)]
pub(super) struct Stepper {
    history: History,
    /// The potentials that the step set out from, with their dual value and gradient.
    base: Vec<f32>,
    value: f64,
    gradient: Vec<f32>,
    step: Vec<f32>,
    /// The gradient along the step, or zero before the first.
    slope: f64,
    /// How far the grids are trusted. Shapes that are thin for their distance apart are stiffer than
    /// a Laplacian.
    gain: f64,
    misfit: Vec<f32>,
    own: Vec<f32>,
    room: Vec<f32>,
}

impl Stepper {
    pub(super) fn reset(&mut self, layout: &Layout, gain: f64) {
        for buffer in [&mut self.step, &mut self.misfit, &mut self.own] {
            buffer.resize(layout.y.weights.len(), 0.0);
        }
        self.room.resize(layout.grids.nodes(), 0.0);
        self.history.clear();
        (self.slope, self.gain) = (0.0, gain);
    }

    pub(super) fn gain(&self) -> f64 {
        self.gain
    }

    /// Moves `v`, whose dual has this value. Returns the fall that the gradient promises along the
    /// step, or `None` if the last step went too far and was only shortened.
    #[inline(always)]
    pub(super) fn step(
        &mut self,
        layout: &Layout,
        value: f64,
        received: &[f32],
        blur: f32,
        v: &mut Vec<f32>,
        dim: usize,
    ) -> Option<f64> {
        let b = &layout.y.rough_weights;
        for ((misfit, b), received) in self.misfit.iter_mut().zip(b).zip(received) {
            *misfit = b - received;
        }
        if self.slope < 0.0 {
            self.history.record(&self.step, &self.gradient, &self.misfit);
            // The share of the step at which the slope would have been zero.
            let slope = dot(&self.misfit, &self.step);
            let best = if slope > self.slope { self.slope / (self.slope - slope) } else { 2.0 };
            if value > self.value && best < 0.5 {
                let share = best.max(0.1);
                self.step.iter_mut().for_each(|step| *step *= share as f32);
                v.clone_from(&self.base);
                add_scaled(v, 1.0, &self.step);
                (self.slope, self.gain) =
                    (self.slope * share, (self.gain * share.sqrt()).max(LEAST_GAIN));
                return None;
            }
            self.gain = (self.gain * best.clamp(0.5, 2.0).sqrt()).clamp(LEAST_GAIN, MOST_GAIN);
        }
        self.value = value;
        self.base.clone_from(v);
        self.gradient.clone_from(&self.misfit);

        // A target's own potential moves its mass as in Sinkhorn's method.
        let reach = OWN_STEP * blur * self.gain.sqrt() as f32;
        let floor = LIGHTEST / b.len() as f32;
        for ((own, b), received) in self.own.iter_mut().zip(b).zip(received) {
            *own = reach / (0.5 * (b + received)).max(floor);
        }
        self.step.iter_mut().zip(&self.misfit).for_each(|(step, misfit)| *step = -misfit);
        let gain = (self.gain * GRID_STEP) as f32;
        self.history.apply(
            &mut self.step,
            #[inline(always)]
            |values| layout.grids.smooth(values, &self.own, gain, &mut self.room, dim),
        );
        self.slope = dot(&self.gradient, &self.step);
        add_scaled(v, 1.0, &self.step);
        Some(self.slope.abs())
    }
}
