//! Stored scores.

use std::ops::Range;

use pulp::Simd;

use crate::exact::simplex::Arcs;
use crate::numeric::real::{Real, Tags};
use crate::numeric::simd::{Aligned, LEAF, padded, unrolled, vectorized, vectors, vectors_mut};
use crate::numeric::sum;
use crate::problem::goal::Goal;
use crate::problem::level::{Level, scores as scores_of};
use crate::problem::marginal::Marginal;
use crate::problem::solution::Solution;

/// A row for each source, padded to whole leaves.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    scores: Aligned,
    width: usize,
    largest: f64,
}

impl Matrix {
    pub(crate) fn fill_with(&mut self, n: usize, m: usize, score: impl Fn(usize, usize) -> f64) {
        self.width = padded(m);
        self.scores.reset(n * self.width, 0.0);
        for (i, row) in self.scores.chunks_exact_mut(self.width).enumerate() {
            (0..m).for_each(|j| row[j] = score(i, j));
        }
        self.largest = self.scores.iter().fold(0.0, |most, score| score.abs().max(most));
    }

    pub(crate) fn fill(&mut self, level: &Level) {
        self.width = padded(level.y.len());
        self.scores.resize(level.x.len() * self.width);
        let (scores, width) = (&mut self.scores[..], self.width);
        self.largest = vectorized!(|simd| unrolled!(dim = level.dim, {
            let mut largest = simd.splat_f64s(0.0);
            for (row, z) in scores.chunks_exact_mut(width).zip(level.x.points.chunks_exact(dim)) {
                for (scores, leaf) in
                    row.chunks_exact_mut(LEAF).zip(level.leaves.chunks_exact(dim * LEAF))
                {
                    leaf_scores(simd, z, leaf, scores, &mut largest);
                }
            }
            simd.reduce_max_f64s(largest)
        }));
    }

    #[inline(always)]
    pub(super) fn rows(&self) -> &[f64] {
        &self.scores
    }

    fn transform(&self, v: &[f64], u: &mut [f64]) {
        vectorized!(|simd| {
            for (u_i, row) in u.iter_mut().zip(self.scores.chunks_exact(self.width)) {
                *u_i = row_potential(simd, row, v);
            }
        });
    }

    /// Sets `u` for the solution's `v`, and returns their dual value.
    pub(crate) fn bound(&self, (a, b): (&Marginal, &Marginal), solution: &mut Solution) -> f64 {
        self.transform(&solution.v, &mut solution.u);
        sum::dual(&a.weight, &solution.u, &b.weight, &solution.v, self.steps())
    }
}

#[inline(always)]
fn leaf_scores<S: Simd>(
    simd: S,
    z: &[f64],
    leaf: &[f64],
    scores: &mut [f64],
    largest: &mut S::f64s,
) {
    for (part, scores) in vectors_mut::<S>(scores).iter_mut().enumerate() {
        *scores = scores_of(simd, z, leaf, part, simd.splat_f64s(0.0));
        *largest = simd.max_f64s(*largest, simd.abs_f64s(*scores));
    }
}

#[inline(always)]
pub(super) fn row_potential<S: Simd, R: Real>(simd: S, row: &[R], v: &[R]) -> R {
    let mut best = R::splat(simd, R::MIN);
    for (&score, &v_j) in R::vectors::<S>(row).iter().zip(R::vectors::<S>(v)) {
        best = R::larger(simd, best, R::minus(simd, score, v_j));
    }
    R::largest(simd, best)
}

/// The largest `score + potential − v_j` in `rows`, tagged with its place.
#[inline(always)]
fn best_gain<S: Simd>(simd: S, rows: &[f64], potentials: &[f64], v: &[f64], tags: Tags) -> f64 {
    let (mut best, mut place) = (simd.splat_f64s(f64::MIN), f64::first_places::<S>());
    let v = vectors::<S>(v);
    for (row, &potential) in potentials.iter().enumerate() {
        let potential = simd.splat_f64s(potential);
        for (&score, &v_j) in vectors::<S>(rows)[row * v.len()..].iter().zip(v) {
            let gain = simd.add_f64s(score, simd.sub_f64s(potential, v_j));
            best = simd.max_f64s(best, tags.put(simd, gain, place));
            place = f64::next_places(simd, place);
        }
    }
    simd.reduce_max_f64s(best)
}

impl Arcs for Matrix {
    const ALL: bool = true;

    #[inline]
    fn score(&self, source: usize, target: usize) -> f64 {
        self.scores[source * self.width + target]
    }

    fn largest(&self) -> f64 {
        self.largest
    }

    #[inline]
    fn entering(
        &self,
        sources: Range<usize>,
        potentials: &[f64],
        v: &[f64],
    ) -> (f64, usize, usize) {
        let rows = &self.scores[sources.start * self.width..sources.end * self.width];
        let (tags, potentials) = (Tags::below(rows.len()), &potentials[sources.clone()]);
        let gain = vectorized!(|simd| best_gain(simd, rows, potentials, v, tags));
        let place = tags.index(gain);
        (gain, sources.start + place / self.width, place % self.width)
    }

    fn price_all(&mut self, v: &[f64], u: &mut [f64], _: &Goal) -> Option<usize> {
        self.transform(v, u);
        Some(0)
    }

    fn steps(&self) -> usize {
        1
    }
}
