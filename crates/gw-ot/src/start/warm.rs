//! What one solve hands to the next.

use crate::problem::basis::Basis;
use crate::problem::error::{Error, check_length};
use crate::problem::frame::Frame;
use crate::problem::measure::Measures;
use crate::start::state::State;

/// What a descent on the dual learnt besides potentials. It is empty if none ran.
#[derive(Clone, Debug, Default)]
pub(crate) struct DescentStart {
    pub(crate) tilts: Box<[[f32; 4]]>,
    pub(crate) blur: f64,
    pub(crate) gain: f64,
    /// About how many passes the bounds took that led here.
    pub(crate) passes: f64,
}

/// What an answer passes on to a later request for the same clouds: 4 to 14 bytes a point.
#[derive(Clone, Debug)]
pub struct WarmStart {
    /// The frame's whitened direction.
    direction: Box<[f32]>,
    /// What each target's potential adds to the Gaussian guess, which holds across frames.
    pub(crate) residuals: Box<[f32]>,
    basis: Basis,
    pub(crate) descent: DescentStart,
}

impl WarmStart {
    /// The memory that this value occupies, with what it owns.
    pub fn bytes(&self) -> usize {
        let Basis { of_sources, of_targets } = &self.basis;
        size_of::<Self>()
            + size_of_val(&*self.direction)
            + size_of_val(&*self.residuals)
            + size_of_val(&*self.descent.tilts)
            + size_of::<u32>() * (of_sources.capacity() + of_targets.capacity())
    }

    pub(crate) fn from_descent(
        frame: &Frame,
        residuals: Box<[f32]>,
        descent: DescentStart,
    ) -> Self {
        let direction = frame.whitened.iter().map(|&entry| entry as f32).collect();
        Self { direction, residuals, basis: Basis::default(), descent }
    }

    pub(crate) fn of(State { frame, level, solution, .. }: &State, descent: DescentStart) -> Self {
        let (a, b) = level.masses();
        let residual = |j: usize| solution.v[j] - level.y.guess[j];
        let mean: f64 = (0..b.len()).map(|j| b.weight[j] * residual(j)).sum();
        let mut residuals = vec![0.0; b.len()].into_boxed_slice();
        for (j, &place) in b.index.iter().enumerate() {
            residuals[place] = (residual(j) - mean) as f32;
        }
        let mut basis = Basis::default();
        if !a.matches(b) {
            basis.renumber(&solution.basis, &a.index, &b.index);
        }
        Self { basis, ..Self::from_descent(frame, residuals, descent) }
    }

    pub(crate) fn check(&self, measures: &Measures) -> Result<(), Error> {
        let what = "points in the warm start's clouds";
        check_length(what, measures.y.mass.len(), self.residuals.len())?;
        if !self.basis.is_empty() {
            check_length(what, measures.x.mass.len(), self.basis.of_sources.len())?;
        }
        Ok(())
    }

    pub(crate) fn has_basis(&self) -> bool {
        !self.basis.is_empty()
    }

    /// The distance between this start's direction and the frame's, both of norm 1.
    pub(crate) fn distance(&self, frame: &Frame) -> f64 {
        let pairs = self.direction.iter().zip(&frame.whitened);
        pairs.map(|(&old, new)| (f64::from(old) - new).powi(2)).sum::<f64>().sqrt()
    }

    /// Corrects the Gaussian potentials.
    pub(crate) fn lend_potentials(&self, state: &mut State) {
        for (v_j, &place) in state.solution.v.iter_mut().zip(&state.level.y.mass.index) {
            *v_j += f64::from(self.residuals[place]);
        }
    }

    pub(crate) fn lend_basis(&self, State { level, solution, lists, .. }: &mut State) {
        if self.basis.is_empty() {
            return;
        }
        for (positions, side) in lists.iter_mut().zip([&level.x, &level.y]) {
            positions.resize(side.len(), 0);
            side.mass.index.iter().enumerate().for_each(|(i, &place)| positions[place] = i);
        }
        solution.basis.renumber(&self.basis, &lists[0], &lists[1]);
    }
}
