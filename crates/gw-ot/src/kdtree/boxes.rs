//! A tree of boxes that finds the leaves where a source can exceed a given `score − v`.
//!
//! Write a potential as `|w|²/2 + r`. In a box, `z·w − v` is at most the largest `z·w − |w|²/2`,
//! which `z` clamped to the box attains, less the least `r` there.

use pulp::Simd;

use crate::numeric::simd::{Aligned, LEAF, NEVER, larger, smaller, vectors, vectors_mut};
use crate::problem::level::Side;

/// Added to every box's bound, relative to the size of its terms; far above their rounding.
const MARGIN: f64 = 1e-13;
/// A tier with no more groups than this is scanned whole.
const TOP: usize = 2;

/// Boxes in groups of `LEAF`. Box `k` of a tier holds group `k` of the tier below.
#[derive(Clone, Debug, Default)]
pub(crate) struct BoxTree {
    /// For each group: the low and the high ends along each axis, then the least `r`.
    groups: Aligned,
    /// The first group of each tier, from the leaves up, and one past the last.
    tiers: Vec<usize>,
    dim: usize,
}

/// Room for one search.
#[derive(Clone, Debug, Default)]
pub(crate) struct Visits {
    current: Vec<u32>,
    next: Vec<u32>,
}

impl BoxTree {
    /// Encloses `side`, which should be in k-d order. `set_potentials` must follow.
    pub(crate) fn enclose(&mut self, side: &Side, dim: usize) {
        self.dim = dim;
        self.tiers.clear();
        let (mut end, mut count) = (0, side.len().div_ceil(LEAF));
        self.tiers.push(0);
        while end == 0 || count > TOP {
            count = count.div_ceil(LEAF);
            end += count;
            self.tiers.push(end);
        }
        self.groups.reset(end * (2 * dim + 1) * LEAF, 0.0);
        for axis in 0..dim {
            let coordinate = |j| side.points[j * dim + axis];
            self.gather(2 * axis, side.len(), coordinate, smaller, 0.0);
            self.gather(2 * axis + 1, side.len(), coordinate, larger, 0.0);
        }
    }

    /// Takes note of the potentials. The bounds stay true while those only rise.
    pub(crate) fn set_potentials(&mut self, side: &Side, v: &[f64]) {
        let residual =
            |j: usize| v[j] - side.guess[j] - MARGIN * (1.0 + v[j].abs() + side.guess[j]);
        self.gather(2 * self.dim, side.len(), residual, smaller, NEVER);
    }

    /// Sets one field of every box to the `merge` of its points' values, or to `absent`.
    #[inline(always)]
    fn gather(
        &mut self,
        field: usize,
        points: usize,
        value: impl Fn(usize) -> f64,
        merge: impl Fn(f64, f64) -> f64,
        absent: f64,
    ) {
        let (groups, fields) = (&mut self.groups[..], 2 * self.dim + 1);
        let at = |first: usize, k: usize| ((first + k / LEAF) * fields + field) * LEAF + k % LEAF;
        let mut count = points;
        for tier in 0..self.tiers.len() - 1 {
            let (first, end) = (self.tiers[tier], self.tiers[tier + 1]);
            for k in 0..(end - first) * LEAF {
                let children = k * LEAF..count.min((k + 1) * LEAF);
                let merged = if tier == 0 {
                    children.map(&value).reduce(&merge)
                } else {
                    children.map(|child| groups[at(self.tiers[tier - 1], child)]).reduce(&merge)
                };
                groups[at(first, k)] = merged.unwrap_or(absent);
            }
            count = count.div_ceil(LEAF);
        }
    }

    /// Every leaf in which `z` may earn `floor` or more, in order.
    #[inline(always)]
    pub(crate) fn search<'a, S: Simd>(
        &self,
        simd: S,
        z: &[f64],
        floor: f64,
        visits: &'a mut Visits,
    ) -> &'a [u32] {
        let Visits { current, next } = visits;
        let (top, room) = (self.tiers.len() - 2, self.tiers[1] * LEAF + 1);
        current.resize(room, 0);
        next.resize(room, 0);
        let (mut current, mut next) = (&mut current[..], &mut next[..]);
        let mut count = self.tiers[top + 1] - self.tiers[top];
        (0..count).for_each(|group| current[group] = group as u32);
        let floor = floor - MARGIN * floor.abs();
        let (groups, size) = (&self.groups[..], (2 * z.len() + 1) * LEAF);
        for &first in self.tiers[..=top].iter().rev() {
            let mut found = 0;
            for &group in &current[..count] {
                let bounds = bounds(simd, z, &groups[(first + group as usize) * size..][..size]);
                let mut passed = 0;
                for k in 0..LEAF {
                    passed |= usize::from(bounds[k] >= floor) << k;
                }
                for (slot, k) in next[found..found + LEAF].iter_mut().zip(SET_BITS[passed]) {
                    *slot = group * LEAF as u32 + u32::from(k);
                }
                found += passed.count_ones() as usize;
            }
            (current, next, count) = (next, current, found);
        }
        &current[..count]
    }
}

/// For each byte, the positions of its set bits: appending those takes no branch.
static SET_BITS: [[u8; LEAF]; 1 << LEAF] = {
    let mut table = [[0; LEAF]; 1 << LEAF];
    let mut byte = 0;
    while byte < table.len() {
        let (mut left, mut slot) = (byte, 0);
        while left != 0 {
            table[byte][slot] = left.trailing_zeros() as u8;
            (left, slot) = (left & (left - 1), slot + 1);
        }
        byte += 1;
    }
    table
};

/// The most that `z` can earn in each box of a group.
#[inline(always)]
fn bounds<S: Simd>(simd: S, z: &[f64], group: &[f64]) -> [f64; LEAF] {
    let (group, parts) = (vectors::<S>(group), LEAF / S::F64_LANES);
    let mut bounds = [0.0; LEAF];
    for (part, bound) in vectors_mut::<S>(&mut bounds).iter_mut().enumerate() {
        *bound = simd.neg_f64s(group[2 * z.len() * parts + part]);
        for (k, &z) in z.iter().enumerate() {
            let (low, high) = (group[2 * k * parts + part], group[(2 * k + 1) * parts + part]);
            let z = simd.splat_f64s(z);
            let w = simd.min_f64s(simd.max_f64s(z, low), high);
            *bound =
                simd.mul_add_e_f64s(w, simd.mul_add_e_f64s(w, simd.splat_f64s(-0.5), z), *bound);
        }
    }
    bounds
}
