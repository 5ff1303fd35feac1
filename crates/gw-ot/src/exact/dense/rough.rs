//! Assignment in single precision, which is quicker and meets all but the finest tolerances.
//!
//! It only proposes potentials and a plan. Their bound and value are taken in double precision.

use pulp::Simd;

use super::paths::Paths;
use crate::numeric::real::Real;
use crate::numeric::simd::{Aligned, larger, unrolled, vectorized};
use crate::problem::goal::Goal;
use crate::problem::level::Level;
use crate::problem::solution::Solution;

/// With fewer points, double precision is as quick.
const FEWEST: usize = 24;
/// About the gap that is left, as a share of the largest score or potential.
const GAP: f64 = 2e-7;

#[derive(Clone, Debug, Default)]
pub(crate) struct Rough {
    paths: Paths<f32>,
    sources: Vec<f32>,
    /// For each vector of targets and each axis, that coordinate.
    targets: Aligned<f32>,
    scores: Aligned<f32>,
    v: Aligned<f32>,
    u: Vec<f32>,
}

impl Rough {
    /// Whether single precision is likely to meet the goal, and sure not to overflow.
    pub(crate) fn suits(level: &Level, goal: &Goal, solution: &Solution) -> bool {
        let n = level.y.len();
        let sizes = [&level.x.guess[..], &level.y.guess[..], &solution.v[..n]];
        let size = || sizes.iter().map(|all| all.iter().fold(0.0, |a, b| larger(a, b.abs()))).sum();
        let fits = |size: f64| GAP * size < goal.tolerance.min(1.0);
        n >= FEWEST && level.is_assignment() && goal.tolerance > 0.0 && fits(size())
    }

    /// Improves the solution. Returns whether that met the goal.
    pub(crate) fn solve(&mut self, level: &Level, goal: &Goal, solution: &mut Solution) -> bool {
        let n = level.x.len();
        vectorized!(|simd| unrolled!(dim = level.dim, self.fill(simd, dim, level)));
        self.u.resize(n, 0.0);
        self.v.iter_mut().zip(&solution.v[..n]).for_each(|(rough, &v_j)| *rough = v_j as f32);
        let matching = self.paths.solve(&self.scores, &mut self.v, &mut self.u, goal);
        matching.write(level.x.mass.units[0], &mut solution.flows);
        solution.v.iter_mut().zip(&self.v[..n]).for_each(|(v_j, &rough)| *v_j = rough.into());
        solution.bound = level.bound(&solution.v, &mut solution.u);
        let value = if solution.flows.len() == n { level.value(&solution.flows) } else { f64::MIN };
        goal.is_met(solution.bound, value)
    }

    /// Stores the scores, and makes room for the potentials.
    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, dim: usize, level: &Level) {
        let lanes = S::F32_LANES;
        let width = level.y.len().next_multiple_of(lanes);
        self.v.reset(width, f32::NEVER);
        self.scores.resize(level.x.len() * width);
        self.targets.reset(dim * width, 0.0);
        for (j, w) in level.y.points.chunks_exact(dim).enumerate() {
            (0..dim).for_each(|k| {
                self.targets[(j / lanes * dim + k) * lanes + j % lanes] = w[k] as f32
            });
        }
        self.sources.clear();
        self.sources.extend(level.x.points.iter().map(|&z| z as f32));
        store(simd, dim, &self.sources, &self.targets, &mut self.scores);
    }
}

#[inline(always)]
fn store<S: Simd>(simd: S, dim: usize, sources: &[f32], targets: &[f32], scores: &mut [f32]) {
    let targets_in_row = targets.len() / dim;
    let targets = f32::vectors::<S>(targets);
    for (row, z) in scores.chunks_exact_mut(targets_in_row).zip(sources.chunks_exact(dim)) {
        for (score, w) in f32::vectors_mut::<S>(row).iter_mut().zip(targets.chunks_exact(dim)) {
            let mut sum = simd.splat_f32s(0.0);
            for k in 0..dim {
                sum = simd.mul_add_e_f32s(simd.splat_f32s(z[k]), w[k], sum);
            }
            *score = sum;
        }
    }
}
