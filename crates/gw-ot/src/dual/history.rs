//! The latest steps and what they did to the gradient: the memory of L-BFGS (Nocedal, 1980).

use super::columns::dot;

const PAIRS: usize = 6;

#[derive(Clone, Debug, Default)]
struct Pair {
    step: Vec<f32>,
    change: Vec<f32>,
    curvature: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct History {
    /// The newest first.
    pairs: [Pair; PAIRS],
    count: usize,
}

#[inline(always)]
pub(super) fn add_scaled(sum: &mut [f32], factor: f64, term: &[f32]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor as f32 * term);
}

impl History {
    pub(super) fn clear(&mut self) {
        self.count = 0;
    }

    /// Notes that a step took the gradient from `before` to `after`.
    #[inline(always)]
    pub(super) fn record(&mut self, step: &[f32], before: &[f32], after: &[f32]) {
        let pair = &mut self.pairs[PAIRS - 1];
        pair.change.clear();
        pair.change.extend(after.iter().zip(before).map(|(after, before)| after - before));
        pair.curvature = dot(step, &pair.change);
        self.count = self.count.min(PAIRS - 1);
        if pair.curvature > 0.0 {
            pair.step.clear();
            pair.step.extend_from_slice(step);
            self.pairs.rotate_right(1);
            self.count += 1;
        }
    }

    /// Multiplies a vector by the estimated inverse Hessian, of which `guess` applies the first guess.
    #[inline(always)]
    pub(super) fn apply(&self, vector: &mut [f32], guess: impl FnOnce(&mut [f32])) {
        let mut shares = [0.0; PAIRS];
        for (share, pair) in shares.iter_mut().zip(&self.pairs[..self.count]) {
            *share = dot(&pair.step, vector) / pair.curvature;
            add_scaled(vector, -*share, &pair.change);
        }
        guess(vector);
        for (share, pair) in shares.iter().zip(&self.pairs[..self.count]).rev() {
            add_scaled(vector, share - dot(&pair.change, vector) / pair.curvature, &pair.step);
        }
    }
}
