//! A problem in its frame, where the score of a pair is the inner product of its points.

use pulp::Simd;

use crate::numeric::simd::{Aligned, LEAF, padded, unrolled, vectorized, vectors};
use crate::numeric::sum::{self, dot};
use crate::problem::frame::Frame;
use crate::problem::marginal::Marginal;
use crate::problem::measure::{Measure, Measures};
use crate::problem::solution::{Shipment, Solution};

/// The sources or the targets.
#[derive(Clone, Debug, Default)]
pub(crate) struct Side {
    /// One point after another.
    pub(crate) points: Vec<f64>,
    /// Each point's `|point|²/2`, its potential if both sides were Gaussian.
    pub(crate) guess: Vec<f64>,
    /// On the finest level, `index` gives each point's place in its cloud.
    pub(crate) mass: Marginal,
}

impl Side {
    pub(crate) fn len(&self) -> usize {
        self.mass.len()
    }

    #[inline(always)]
    pub(crate) fn point(&self, i: usize, dim: usize) -> &[f64] {
        &self.points[i * dim..][..dim]
    }

    #[inline(always)]
    fn project(&mut self, cloud: &Measure, map: &[f64], from: usize, dim: usize) {
        let (n, map) = (cloud.mass.len(), &map[..from * dim]);
        self.mass.select(&cloud.mass, 0..n);
        self.points.resize(n * dim, 0.0);
        for (point, given) in self.points.chunks_exact_mut(dim).zip(cloud.points.chunks_exact(from))
        {
            for l in 0..dim {
                point[l] = dot(&map[l * from..][..from], given);
            }
        }
    }

    #[inline(always)]
    fn measure(&mut self, dim: usize) {
        self.guess.clear();
        self.guess.extend(self.points.chunks_exact(dim).map(|point| dot(point, point) / 2.0));
    }

    /// Lays the points out by leaves: for each leaf and axis, that coordinate of its points.
    #[inline(always)]
    pub(crate) fn pack(&self, dim: usize, leaves: &mut Aligned) {
        leaves.reset(padded(self.len()) * dim, 0.0);
        let leaves = &mut leaves[..];
        for (j, point) in self.points.chunks_exact(dim).enumerate() {
            for k in 0..dim {
                leaves[(j / LEAF * dim + k) * LEAF + j % LEAF] = point[k];
            }
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Level {
    pub(crate) dim: usize,
    pub(crate) x: Side,
    pub(crate) y: Side,
    /// The targets again, packed.
    pub(crate) leaves: Aligned,
}

impl Level {
    /// Takes the clouds into the frame. `finish` must follow, after any reordering.
    pub(crate) fn project(&mut self, measures: &Measures, frame: &Frame) {
        self.dim = measures.y.dim;
        unrolled!(dim = self.dim, self.y.project(&measures.y, &frame.to_w, dim, dim));
        if measures.x.dim == self.dim {
            unrolled!(dim = self.dim, self.x.project(&measures.x, &frame.to_z, dim, dim));
        } else {
            self.x.project(&measures.x, &frame.to_z, measures.x.dim, self.dim);
        }
    }

    /// Derives the rest from the points, and makes `solution` the Gaussian guess.
    pub(crate) fn finish(&mut self, solution: &mut Solution) {
        unrolled!(dim = self.dim, {
            self.x.measure(dim);
            self.y.measure(dim);
            self.y.pack(dim, &mut self.leaves);
        });
        solution.reset(self.x.len(), self.y.len());
        solution.v[..self.y.len()].copy_from_slice(&self.y.guess);
    }

    pub(crate) fn masses(&self) -> (&Marginal, &Marginal) {
        (&self.x.mass, &self.y.mass)
    }

    pub(crate) fn is_assignment(&self) -> bool {
        self.x.mass.matches(&self.y.mass)
    }

    /// The score of a plan.
    pub(crate) fn value(&self, flows: &[Shipment]) -> f64 {
        self.x.mass.unit
            * flows.iter().map(|&(i, j, units)| units as f64 * self.score(i, j)).sum::<f64>()
    }

    #[inline]
    pub(crate) fn score(&self, source: usize, target: usize) -> f64 {
        dot(self.x.point(source, self.dim), self.y.point(target, self.dim))
    }

    /// The dual value of potentials for this level.
    pub(crate) fn dual(&self, u: &[f64], v: &[f64]) -> f64 {
        sum::dual(&self.x.mass.weight, u, &self.y.mass.weight, v, self.dim)
    }

    /// Sets `u` for these `v` by looking at every pair, and returns their dual value.
    pub(crate) fn bound(&self, v: &[f64], u: &mut [f64]) -> f64 {
        vectorized!(|simd| unrolled!(dim = self.dim, self.transform(simd, dim, v, u)));
        self.dual(u, v)
    }

    /// Two sources at a time, which share each load.
    #[inline(always)]
    fn transform<S: Simd>(&self, simd: S, dim: usize, v: &[f64], u: &mut [f64]) {
        let leaves = self.leaves.chunks_exact(dim * LEAF).zip(v.chunks_exact(LEAF));
        for (u, z) in u.chunks_mut(2).zip(self.x.points.chunks(2 * dim)) {
            let z = [&z[..dim], &z[z.len() - dim..][..dim]];
            let mut best = [simd.splat_f64s(f64::MIN); 2];
            for (leaf, v) in leaves.clone() {
                for (part, &v_j) in vectors::<S>(v).iter().enumerate() {
                    for k in 0..2 {
                        best[k] = simd
                            .max_f64s(best[k], scores(simd, z[k], leaf, part, simd.neg_f64s(v_j)));
                    }
                }
            }
            for (u_i, best) in u.iter_mut().zip(best) {
                *u_i = simd.reduce_max_f64s(best);
            }
        }
    }

    /// A bound that needs no search, since `z·w ≤ |z|²/2 + |w|²/2`.
    pub(crate) fn free_bound(&self) -> f64 {
        self.dual(&self.x.guess, &self.y.guess)
    }
}

/// `start` plus the scores of `z` with the `part`th vector of a packed leaf.
#[inline(always)]
pub(crate) fn scores<S: Simd>(
    simd: S,
    z: &[f64],
    leaf: &[f64],
    part: usize,
    start: S::f64s,
) -> S::f64s {
    let mut sum = start;
    for (k, &z) in z.iter().enumerate() {
        let w = vectors::<S>(leaf)[k * (LEAF / S::F64_LANES) + part];
        sum = simd.mul_add_e_f64s(simd.splat_f64s(z), w, sum);
    }
    sum
}
