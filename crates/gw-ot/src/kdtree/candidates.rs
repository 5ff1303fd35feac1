//! For each source, the few leaves of targets where it earns most.
//!
//! Scores are recomputed from coordinates, a leaf per vector, so a candidate list is a few indices.

use pulp::Simd;

use super::boxes::{BoxTree, Visits};
use crate::numeric::real::Tags;
use crate::numeric::simd::{
    Aligned, LEAF, larger, smaller, unrolled, vectorized, vectors, vectors_mut,
};
use crate::problem::goal::Goal;
use crate::problem::level::{Level, scores};

/// Leaves on a candidate list.
pub(crate) const LISTED: usize = 8;
/// Sources searched between two looks at the stop signal.
const POLL: usize = 256;

pub(crate) type List = [u32; LISTED];

/// Packed points and their potentials.
#[derive(Clone, Copy)]
pub(crate) struct Targets<'a> {
    pub(crate) leaves: &'a [f64],
    pub(crate) v: &'a [f64],
}

impl Targets<'_> {
    /// What `z` earns at the `part`th vector of a leaf.
    #[inline(always)]
    pub(crate) fn net_scores<S: Simd>(self, simd: S, z: &[f64], leaf: u32, part: usize) -> S::f64s {
        let (leaf, size) = (leaf as usize, z.len() * LEAF);
        let v = vectors::<S>(&self.v[leaf * LEAF..][..LEAF])[part];
        scores(simd, z, &self.leaves[leaf * size..][..size], part, simd.neg_f64s(v))
    }

    /// Raises a leaf's `offers` to what `z` earns there, less `u_i`.
    #[inline(always)]
    fn offer<S: Simd>(self, simd: S, z: &[f64], leaf: u32, u_i: f64, offers: &mut [f64]) {
        for (part, offer) in
            vectors_mut::<S>(&mut offers[leaf as usize * LEAF..][..LEAF]).iter_mut().enumerate()
        {
            *offer = simd.max_f64s(
                *offer,
                simd.sub_f64s(self.net_scores(simd, z, leaf, part), simd.splat_f64s(u_i)),
            );
        }
    }

    /// The most that `z` earns in some leaves.
    #[inline(always)]
    pub(crate) fn best<S: Simd>(self, simd: S, z: &[f64], leaves: &[u32]) -> f64 {
        let mut best = simd.splat_f64s(f64::MIN);
        for &leaf in leaves {
            for part in 0..LEAF / S::F64_LANES {
                best = simd.max_f64s(best, self.net_scores(simd, z, leaf, part));
            }
        }
        simd.reduce_max_f64s(best)
    }

    /// The same, and a leaf where it does.
    #[inline(always)]
    pub(crate) fn best_leaf<S: Simd>(self, simd: S, z: &[f64], leaves: &[u32]) -> (f64, u32) {
        let mut best = (f64::MIN, 0);
        for &leaf in leaves {
            let net = self.best(simd, z, &[leaf]);
            best = std::hint::select_unpredictable(net > best.0, (net, leaf), best);
        }
        best
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Candidates {
    pub(crate) lists: Vec<List>,
    /// About the most that each source could earn off its list, when that was drawn up.
    pub(crate) cutoff: Vec<f64>,
    pub(crate) boxes: BoxTree,
    visits: Visits,
    /// Lists renewed since the boxes last saw the potentials.
    renewed: usize,
    offers: Aligned,
}

impl Candidates {
    /// Draws up every list and sets `u`. Returns the mean of `u_i` less cutoff, which is
    /// the scale on which neighbours' potentials matter, or `None` if stopped.
    pub(crate) fn draw_up(
        &mut self,
        level: &Level,
        v: &[f64],
        u: &mut [f64],
        goal: &Goal,
    ) -> Option<f64> {
        let n = level.x.len();
        self.boxes.enclose(&level.y, level.dim);
        self.boxes.set_potentials(&level.y, v);
        self.renewed = 0;
        self.lists.resize(n, List::default());
        self.cutoff.resize(n, 0.0);
        let mut neighbours = std::array::from_fn(|leaf| leaf as u32);
        let mut depth = 0.0;
        for i in 0..n {
            if i % POLL == 0 && (goal.stop)() {
                return None;
            }
            self.lists[i] = neighbours;
            u[i] = self.renew(level, v, i);
            neighbours = self.lists[i];
            depth += u[i] - self.cutoff[i];
        }
        Some(depth / n as f64)
    }

    /// Lowers each potential until some source that lists its target would take it.
    pub(crate) fn tighten(&mut self, level: &Level, v: &mut [f64], u: &[f64]) {
        self.offers.reset(v.len(), f64::MIN);
        let (packed, offers) = (Targets { leaves: &level.leaves, v }, &mut self.offers[..]);
        vectorized!(|simd| unrolled!(dim = level.dim, {
            for ((z, list), &u_i) in level.x.points.chunks_exact(dim).zip(&self.lists).zip(u) {
                for &leaf in list {
                    packed.offer(simd, z, leaf, u_i, offers);
                }
            }
        }));
        for (v_j, &offer) in v[..level.y.len()].iter_mut().zip(&*offers) {
            *v_j += if offer > f64::MIN { offer } else { 0.0 };
        }
        self.boxes.set_potentials(&level.y, v);
    }

    /// Renews a list when potentials have only risen since the boxes saw them.
    pub(crate) fn renew_again(&mut self, level: &Level, v: &[f64], source: usize) -> f64 {
        self.renewed += 1;
        if self.renewed > level.y.len() / LEAF {
            self.renewed = 0;
            self.boxes.set_potentials(&level.y, v);
        }
        self.renew(level, v, source)
    }

    /// Replaces a source's list by its best leaves, and returns its potential.
    #[inline(never)]
    pub(crate) fn renew(&mut self, level: &Level, v: &[f64], source: usize) -> f64 {
        let packed = Targets { leaves: &level.leaves, v };
        let tags = Tags::below(v.len() / LEAF);
        let list = &mut self.lists[source];
        vectorized!(|simd| unrolled!(dim = level.dim, {
            let z = level.x.point(source, dim);
            let mut floor = f64::MAX;
            for &leaf in &*list {
                floor = smaller(floor, packed.best(simd, z, &[leaf]));
            }
            // The search finds at least the listed leaves, so it fills the ranking.
            let (mut ranking, mut u_i) = ([f64::MIN; LISTED], f64::MIN);
            for &leaf in self.boxes.search(simd, z, floor, &mut self.visits) {
                let best = packed.best(simd, z, &[leaf]);
                u_i = larger(u_i, best);
                let key = tags.put_one(best, leaf as usize);
                let above: [f64; LISTED] =
                    std::array::from_fn(|k| if k == 0 { f64::MAX } else { ranking[k - 1] });
                for k in 0..LISTED {
                    ranking[k] = larger(ranking[k], smaller(above[k], key));
                }
            }
            *list = ranking.map(|key| tags.index(key) as u32);
            self.cutoff[source] = ranking[LISTED - 1];
            u_i
        }))
    }

    /// Sets each source's potential over all targets, and renews the lists that miss it. Returns
    /// how many did, or `None` if stopped.
    pub(crate) fn price_all(
        &mut self,
        level: &Level,
        v: &[f64],
        u: &mut [f64],
        goal: &Goal,
    ) -> Option<usize> {
        self.boxes.set_potentials(&level.y, v);
        let packed = Targets { leaves: &level.leaves, v };
        let mut changed = 0;
        for (i, u_i) in u.iter_mut().enumerate() {
            if i % POLL == 0 && (goal.stop)() {
                return None;
            }
            let leaf = vectorized!(|simd| unrolled!(dim = level.dim, {
                let z = level.x.point(i, dim);
                let listed = packed.best(simd, z, &self.lists[i]);
                let leaves = self.boxes.search(simd, z, listed, &mut self.visits);
                *u_i = packed.best(simd, z, leaves);
                if *u_i > listed { Some(packed.best_leaf(simd, z, leaves).1) } else { None }
            }));
            if let Some(leaf) = leaf {
                changed += 1;
                self.renew(level, v, i);
                // Among near ties the ranking may pass over the very best.
                if !self.lists[i].contains(&leaf) {
                    self.lists[i][LISTED - 1] = leaf;
                }
            }
        }
        Some(changed)
    }
}
