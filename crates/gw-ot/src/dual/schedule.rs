//! How the blur shrinks during a descent, and when it ends. Only the time depends on these choices.

use std::ops::ControlFlow;

use crate::problem::goal::Goal;

/// The widest blur, in squared spacings of the targets.
const WIDEST: f64 = 1.0;
/// The narrowest for a bound, and the one that makes the best start for an exact solve.
const NARROWEST: f64 = 0.03;
const FOR_A_PLAN: f64 = 0.1;
/// The most that the blur changes between passes, or from a warm start's. L-BFGS remembers steps
/// made under earlier blurs.
const COOLING: f64 = 0.7;
const HEATING: f64 = 1.3;
/// What the blur costs the bound, as a share of the blurred plan's shortfall. Measured.
const BLUR_LOSS: f64 = 0.7;
/// The blur may cost this share of the gap that is wanted, or of what the steps have yet to gain.
const BLUR_SHARE: f64 = 0.55;
/// The gap that is wanted, and the one that is accepted, as shares of the distance from the level.
const WANTED: f64 = 0.35;
const ACCEPTED: f64 = 0.8;
const TRUSTED: f64 = 0.25;
/// A bound that is enough is pursued if it lies this share of the gap above the estimate.
const REACH: f64 = 0.25;
/// A descent ends after so many passes in a row that each closed less than this share of the gap.
const PATIENCE: u32 = 5;
const IDLE: f64 = 0.03;
/// Or once the steps have less than this share of the narrowest blur's loss to gain.
const CONVERGED: f64 = 0.3;

/// What one pass showed.
pub(super) struct Reading {
    /// A true bound, of which `rounding` pays for single precision.
    pub(super) value: f64,
    pub(super) rounding: f64,
    /// What the next step promises to gain, unless it only shortens the last.
    pub(super) decrement: Option<f64>,
    pub(super) shortfall: f64,
}

/// How a descent ended, in the units of the frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    pub(crate) bound: f64,
    /// A guess at the optimum.
    pub(crate) estimate: f64,
    /// Whether the goal needs no exact solve.
    pub(crate) settled: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Schedule {
    blur: f64,
    idle: u32,
    outcome: Option<Outcome>,
}

impl Schedule {
    /// Begins a little above the blur at which an earlier descent ended.
    pub(super) fn after(blur: Option<f64>) -> Self {
        Self { blur: blur.map_or(WIDEST, |blur| (HEATING * blur).min(WIDEST)), ..Self::default() }
    }

    pub(super) fn blur(&self) -> f64 {
        self.blur
    }

    pub(super) fn outcome(&self) -> Option<Outcome> {
        self.outcome
    }

    /// Takes note of a pass, and sets the blur of the next if one is worth making.
    pub(super) fn record(&mut self, reading: &Reading, goal: &Goal) -> ControlFlow<()> {
        let before = self.outcome.map_or(f64::INFINITY, |earlier| earlier.bound);
        let bound = before.min(reading.value);
        let Some(unfinished) = reading.decrement else {
            self.outcome = self.outcome.map(|earlier| Outcome { bound, ..earlier });
            return ControlFlow::Continue(());
        };
        let blurred = BLUR_LOSS * reading.shortfall;
        let estimate = (reading.value - unfinished - blurred - reading.rounding).min(bound);
        let gap = bound - estimate;

        let (mut wanted, narrowest, settled) = match goal.level {
            Some(level) => {
                let within = |share: f64| goal.tolerance.max(share * (level - estimate).abs());
                // An estimate can be too high, so it takes more to trust one above the level.
                let [wanted, accepted] =
                    if estimate < level { [WANTED, ACCEPTED] } else { [TRUSTED; 2] };
                (within(wanted), NARROWEST, bound <= goal.enough || gap <= within(accepted))
            }
            None => (0.0, FOR_A_PLAN, false),
        };
        self.outcome = Some(Outcome { bound, estimate, settled });
        if goal.enough - estimate > REACH * gap.min(wanted) {
            wanted = wanted.min(goal.enough - estimate);
        }
        self.idle = if before - bound < IDLE * gap { self.idle + 1 } else { 0 };
        let converged = self.blur <= narrowest && unfinished < CONVERGED * blurred;
        if gap <= wanted || bound <= goal.enough || converged || self.idle >= PATIENCE {
            return ControlFlow::Break(());
        }
        let change = BLUR_SHARE * (wanted - reading.rounding).max(unfinished) / blurred.max(1e-300);
        self.blur = (self.blur * change.clamp(COOLING, HEATING)).clamp(narrowest, WIDEST);
        ControlFlow::Continue(())
    }
}
