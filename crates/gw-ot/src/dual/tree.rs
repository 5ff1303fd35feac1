//! A tree of boxes over the targets, in single precision, that bounds a source's best score.
//!
//! Write a potential as `v = |w|²/2 + r`. In each box `r ≥ tilt·w + offset`, so there
//! `z·w − v ≤ (z − tilt)·w − |w|²/2 − offset`, which `z − tilt` clamped to the box maximises. Any
//! tilt gives a true bound. The mean step from the box to its sources makes it tight.

use pulp::Simd;

use super::columns::{AXES, Columns};
use crate::numeric::simd::LEAF;

/// Children of a node.
pub(super) const FAN: usize = 4;
/// Lowers each offset, relative to the size of a bound's terms; far above their rounding.
const MARGIN: f32 = 32.0 * f32::EPSILON;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    low: [f32; AXES],
    high: [f32; AXES],
    pub(super) tilt: [f32; AXES],
    offset: f32,
    /// The mass that was last sent here.
    pub(super) mass: f32,
    /// The first of its children.
    pub(super) child: u32,
    pub(super) parent: u32,
}

impl Node {
    #[inline(always)]
    pub(super) fn middle(&self) -> [f32; AXES] {
        std::array::from_fn(|k| 0.5 * (self.low[k] + self.high[k]))
    }

    /// The most that each of the sources `z` can score here.
    #[inline(always)]
    pub(super) fn bound<S: Simd>(&self, simd: S, z: &[S::f32s]) -> S::f32s {
        let mut bound = simd.splat_f32s(-self.offset);
        for (k, &z) in z.iter().enumerate() {
            let aim = simd.sub_f32s(z, simd.splat_f32s(self.tilt[k]));
            let w = simd.max_f32s(aim, simd.splat_f32s(self.low[k]));
            let w = simd.min_f32s(w, simd.splat_f32s(self.high[k]));
            let rest = simd.mul_add_e_f32s(w, simd.splat_f32s(-0.5), aim);
            bound = simd.mul_add_e_f32s(w, rest, bound);
        }
        bound
    }
}

/// Tiers of nodes from the leaves up, each padded to whole families with nodes that hold nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Tree {
    pub(super) nodes: Vec<Node>,
    /// Each tier's first node, and how many of its nodes hold targets.
    pub(super) tiers: Vec<(usize, usize)>,
    /// `r` for each target.
    residuals: Vec<f32>,
}

impl Tree {
    /// Encloses the first `count` targets, which are in k-d order. The tilts are zero.
    #[inline(always)]
    pub(super) fn enclose(&mut self, w: &Columns<f32>, count: usize, dim: usize) {
        let empty = Node { offset: f32::INFINITY, ..Node::default() };
        self.nodes.clear();
        self.tiers.clear();
        let mut count = count.div_ceil(LEAF);
        for leaf in 0..count {
            let mut node = empty;
            for k in 0..dim {
                let values = &w[k][leaf * LEAF..][..LEAF];
                node.low[k] = values.iter().fold(f32::MAX, |low, &x| least(low, x));
                node.high[k] = -values.iter().fold(f32::MAX, |low, &x| least(low, -x));
            }
            self.nodes.push(node);
        }
        loop {
            let first = self.nodes.len() - count;
            self.tiers.push((first, count));
            self.nodes.resize(self.nodes.len().next_multiple_of(FAN), empty);
            if count <= FAN {
                return;
            }
            for child in (first..first + count).step_by(FAN) {
                let (mut node, parent) = (self.nodes[child], self.nodes.len() as u32);
                for member in &mut self.nodes[child..(child + FAN).min(first + count)] {
                    member.parent = parent;
                    for k in 0..dim {
                        node.low[k] = least(node.low[k], member.low[k]);
                        node.high[k] = -least(-node.high[k], -member.high[k]);
                    }
                }
                self.nodes.push(Node { child: child as u32, ..node });
            }
            count = count.div_ceil(FAN);
        }
    }

    pub(super) fn leaves(&self) -> usize {
        self.tiers[0].1
    }

    pub(super) fn leaves_mut(&mut self) -> &mut [Node] {
        &mut self.nodes[..self.tiers[0].1]
    }

    /// Gives each node the mean tilt of its children.
    #[inline(always)]
    pub(super) fn spread_tilts(&mut self) {
        for &(first, count) in &self.tiers[1..] {
            for parent in first..first + count {
                let (mut tilt, mut mass) = ([0.0; AXES], f32::MIN_POSITIVE);
                for child in &self.nodes[self.nodes[parent].child as usize..][..FAN] {
                    (0..AXES).for_each(|k| tilt[k] += child.mass * child.tilt[k]);
                    mass += child.mass;
                }
                (self.nodes[parent].tilt, self.nodes[parent].mass) = (tilt.map(|t| t / mass), mass);
            }
        }
    }

    /// Takes note of the potentials. No source has a coordinate beyond `reach`, nor has a target.
    #[inline(always)]
    pub(super) fn set_potentials(&mut self, w: &Columns<f32>, v: &[f32], reach: f32, dim: usize) {
        let length = self.leaves() * LEAF;
        self.residuals.clear();
        self.residuals.extend_from_slice(&v[..length]);
        for k in 0..dim {
            self.residuals.iter_mut().zip(&w[k]).for_each(|(r, w)| *r -= 0.5 * w * w);
        }
        let mut size = LEAF;
        for &(first, count) in &self.tiers {
            for (place, node) in self.nodes[first..first + count].iter_mut().enumerate() {
                let mut lows = [f32::MAX; LEAF];
                for start in (place * size..length.min((place + 1) * size)).step_by(LEAF) {
                    let mut r: [f32; LEAF] = leaf(&self.residuals, start);
                    for k in 0..dim {
                        let w = leaf(&w[k], start);
                        (0..LEAF).for_each(|j| r[j] -= node.tilt[k] * w[j]);
                    }
                    (0..LEAF).for_each(|j| lows[j] = least(lows[j], r[j]));
                }
                let half: [f32; 4] = std::array::from_fn(|j| least(lows[j], lows[j + 4]));
                let offset = least(least(half[0], half[2]), least(half[1], half[3]));
                let terms: f32 = (0..dim).map(|k| reach * (reach + node.tilt[k].abs())).sum();
                node.offset = offset - MARGIN * (terms + offset.abs());
            }
            size *= FAN;
        }
    }
}

#[inline(always)]
pub(super) fn leaf(values: &[f32], start: usize) -> [f32; LEAF] {
    values[start..][..LEAF].try_into().expect("a whole leaf")
}

/// One instruction, unlike `f32::min`.
#[inline(always)]
fn least(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}
