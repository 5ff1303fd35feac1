//! One pass over the sources: the exact `u_i = max_j (z_i·w_j − v_j)`, and where their mass would go.
//!
//! A vector of neighbouring sources shares one walk of the tree. Each source then spreads its mass
//! over the targets that come within `blur` of its best score, so that the mass at a target varies
//! continuously with the potentials. Only `u` enters a bound.

use pulp::Simd;
use pulp::bytemuck::cast_slice;

use super::columns::{AXES, Columns, WIDEST};
use super::scene::Scene;
use super::tree::{FAN, leaf};
use crate::numeric::simd::LEAF;

/// A target that falls short by more than this share of the blur would get next to nothing.
const TAIL: f32 = 0.7;
/// Sources between two looks at the stop signal.
const POLL: usize = 1024;
/// Room for the siblings still to visit along one path, in a tree of any size that fits in memory.
const STACK: usize = 64;

#[derive(Clone, Debug, Default)]
pub(super) struct Pass {
    pub(super) u: Vec<f32>,
    /// The mass that each target received.
    pub(super) received: Vec<f32>,
    /// The mean target of each source.
    pub(super) images: Columns<f32>,
    /// By how much the spread mass falls short of the best scores.
    pub(super) shortfall: f64,
    /// For each vector of sources, a leaf where one of them last did best.
    pub(super) seeds: Vec<u32>,
    /// For each leaf, vectors of the mass sent to each target and of the steps from the sources.
    tallies: Vec<f32>,
    /// For each leaf of one walk, vectors of its scores and of their maximum.
    scores: Vec<f32>,
    visited: Vec<u32>,
    near: Vec<u32>,
}

#[inline(always)]
fn vectors<S: Simd>(values: &[f32]) -> &[S::f32s] {
    S::as_simd_f32s(values).0
}

/// Vectors that start on a cache line.
#[inline(always)]
fn aligned<S: Simd>(values: &mut Vec<f32>, count: usize) -> &mut [S::f32s] {
    if values.len() < count * S::F32_LANES + WIDEST {
        values.resize(count * S::F32_LANES + WIDEST, 0.0);
    }
    let start = values.as_ptr().align_offset(size_of::<[f32; WIDEST]>()) % WIDEST;
    &mut S::as_mut_simd_f32s(&mut values[start..]).0[..count]
}

#[inline(always)]
fn any_above<S: Simd>(values: S::f32s, floors: S::f32s) -> bool {
    let (values, floors) = ([values], [floors]);
    let (values, floors): (&[f32], &[f32]) = (cast_slice(&values), cast_slice(&floors));
    let mut any = false;
    for lane in 0..S::F32_LANES {
        any |= values[lane] >= floors[lane];
    }
    any
}

impl Pass {
    pub(super) fn forget(&mut self) {
        self.seeds.clear();
    }

    /// Runs the pass and sets the leaves' tilts. Returns `false` if it was stopped.
    #[inline(always)]
    #[expect(clippy::too_many_arguments, reason = "the first two must be constants when inlined")]
    pub(super) fn run<S: Simd>(
        &mut self,
        simd: S,
        dim: usize,
        scene: &mut Scene,
        a: &[f32],
        v: &[f32],
        blur: f32,
        stop: &dyn Fn() -> bool,
    ) -> bool {
        let Scene { z, w, tree, .. } = scene;
        let (packets, leaves, zero) = (a.len() / S::F32_LANES, tree.leaves(), simd.splat_f32s(0.0));
        let seeded = !self.seeds.is_empty();
        self.seeds.resize(packets, 0);
        self.u.resize(a.len(), 0.0);
        self.images.iter_mut().for_each(|column| column.resize(a.len(), 0.0));
        self.visited.resize(leaves + 1, 0);
        self.near.resize(leaves + 1, 0);
        let tallies = aligned::<S>(&mut self.tallies, leaves * (LEAF + AXES));
        let tallies = tallies.as_chunks_mut::<{ LEAF + AXES }>().0;
        tallies.fill([zero; LEAF + AXES]);
        let scores = aligned::<S>(&mut self.scores, leaves * (LEAF + 1));
        let scores = scores.as_chunks_mut::<{ LEAF + 1 }>().0;
        let (nodes, visited) = (&tree.nodes[..], &mut self.visited[..]);
        let (tail, steepness) = (simd.splat_f32s(TAIL * blur), simd.splat_f32s(blur.recip()));
        let (mut shortfall, mut seed) = (zero, 0);

        for packet in 0..packets {
            if packet % (POLL / S::F32_LANES) == 0 && stop() {
                return false;
            }
            let mut source = [zero; AXES];
            for k in 0..dim {
                source[k] = vectors::<S>(&z[k])[packet];
            }
            let source = &source[..dim];

            // From the seed up to the root, searching the siblings on the way.
            seed = if seeded { self.seeds[packet] as usize } else { seed };
            let (mut best, mut best_leaf) = (simd.splat_f32s(f32::MIN), zero);
            let (mut stack, mut top, mut count) = ([0u32; STACK], 1, 0);
            let (mut ancestor, mut tiers_left) = (seed, tree.tiers.len());
            stack[0] = seed as u32;
            loop {
                let (family, searched) = if top > 0 {
                    top -= 1;
                    let node = stack[top % STACK] as usize;
                    if node < leaves {
                        let (row, v) = (&mut scores[count], leaf(v, node * LEAF));
                        let mut row_scores = [zero; LEAF];
                        for j in 0..LEAF {
                            row_scores[j] = simd.splat_f32s(-v[j]);
                        }
                        for k in 0..dim {
                            let w = &w[k][node * LEAF..][..LEAF];
                            for j in 0..LEAF {
                                row_scores[j] = simd.mul_add_e_f32s(
                                    source[k],
                                    simd.splat_f32s(w[j]),
                                    row_scores[j],
                                );
                            }
                        }
                        row[..LEAF].copy_from_slice(&row_scores);
                        for half in [4, 2, 1] {
                            for j in 0..half {
                                row_scores[j] = simd.max_f32s(row_scores[j], row_scores[j + half]);
                            }
                        }
                        row[LEAF] = row_scores[0];
                        let better = simd.greater_than_f32s(row[LEAF], best);
                        best_leaf =
                            simd.select_f32s(better, simd.splat_f32s(node as f32), best_leaf);
                        best = simd.max_f32s(best, row[LEAF]);
                        visited[count] = node as u32;
                        count += 1;
                        continue;
                    }
                    (nodes[node].child as usize, usize::MAX)
                } else if tiers_left > 0 {
                    tiers_left -= 1;
                    let searched = std::mem::replace(&mut ancestor, 0);
                    ancestor = nodes[searched].parent as usize;
                    (searched / FAN * FAN, searched)
                } else {
                    break;
                };
                let floor = simd.sub_f32s(best, tail);
                for (place, node) in nodes[family..][..FAN].iter().enumerate() {
                    stack[top % STACK] = (family + place) as u32;
                    let may_matter = any_above::<S>(node.bound(simd, source), floor);
                    top += usize::from(may_matter & (family + place != searched));
                }
            }
            seed = cast_slice::<_, f32>(&[best_leaf])[S::F32_LANES - 1] as usize;
            self.seeds[packet] = seed as u32;
            S::as_mut_simd_f32s(&mut self.u).0[packet] = best;

            // Weights `(1 − shortfall/blur)⁴`, in the leaves that come near.
            let (floor, near) = (simd.sub_f32s(best, tail), &mut self.near[..]);
            let mut kept = 0;
            for place in 0..count {
                near[kept] = place as u32;
                kept += usize::from(any_above::<S>(scores[place][LEAF], floor));
            }
            let near = &near[..kept];
            let base = simd.sub_f32s(best, simd.splat_f32s(blur));
            let (mut total, mut nearness, mut image) = (simd.splat_f32s(1e-20), zero, [zero; AXES]);
            for &place in near {
                let (row, start) =
                    (&mut scores[place as usize], visited[place as usize] as usize * LEAF);
                let mut sum = zero;
                for j in 0..LEAF {
                    let t =
                        simd.mul_f32s(simd.max_f32s(simd.sub_f32s(row[j], base), zero), steepness);
                    let square = simd.mul_f32s(t, t);
                    row[j] = simd.mul_f32s(square, square);
                    sum = simd.add_f32s(sum, row[j]);
                    nearness = simd.mul_add_e_f32s(row[j], t, nearness);
                }
                for k in 0..dim {
                    let (w, mut pull) = (&w[k][start..][..LEAF], zero);
                    for j in 0..LEAF {
                        pull = simd.mul_add_e_f32s(row[j], simd.splat_f32s(w[j]), pull);
                    }
                    image[k] = simd.add_f32s(image[k], pull);
                }
                row[LEAF] = sum;
                total = simd.add_f32s(total, sum);
            }
            let inverse = simd.div_f32s(simd.splat_f32s(1.0), total);
            let share = simd.mul_f32s(vectors::<S>(a)[packet], inverse);
            shortfall = simd.mul_add_e_f32s(share, simd.sub_f32s(total, nearness), shortfall);
            let mut step = [zero; AXES];
            for k in 0..dim {
                let image = simd.mul_f32s(image[k], inverse);
                S::as_mut_simd_f32s(&mut self.images[k]).0[packet] = image;
                step[k] = simd.mul_f32s(share, simd.sub_f32s(source[k], image));
            }
            for &place in near {
                let (row, tally) =
                    (&scores[place as usize], &mut tallies[visited[place as usize] as usize]);
                for j in 0..LEAF {
                    tally[j] = simd.mul_add_e_f32s(row[j], share, tally[j]);
                }
                for k in 0..dim {
                    tally[LEAF + k] = simd.mul_add_e_f32s(row[LEAF], step[k], tally[LEAF + k]);
                }
            }
        }

        self.shortfall = f64::from(blur * simd.reduce_sum_f32s(shortfall));
        self.received.clear();
        self.received.resize(v.len(), 0.0);
        let leaves = self.received.chunks_exact_mut(LEAF).zip(&mut tree.nodes);
        for (tally, (received, node)) in tallies.iter().zip(leaves) {
            for j in 0..LEAF {
                received[j] = simd.reduce_sum_f32s(tally[j]);
            }
            node.mass = received.iter().sum();
            if node.mass > 1e-12 {
                for k in 0..dim {
                    node.tilt[k] = simd.reduce_sum_f32s(tally[LEAF + k]) / node.mass;
                }
            }
        }
        tree.spread_tilts();
        true
    }
}
