//! For each source, the few leaves of targets where it earns most.
//!
//! Scores are recomputed from coordinates, a leaf per vector, so a candidate list is a few indices.

use pulp::Simd;

use super::boxes::{BoxTree, Visits};
use crate::numeric::simd::{
    Aligned, LEAF, Tags, larger, smaller, unrolled, vectorized, vectors, vectors_mut,
};
use crate::problem::goal::Goal;
use crate::problem::level::{Level, scores};

/// Leaves on a candidate list.
pub(crate) const LISTED: usize = 8;
/// Sources searched between two looks at the stop signal.
const POLL: usize = 256;

pub(crate) type List = [u32; LISTED];

/// Packed points and their prices.
#[derive(Clone, Copy)]
pub(crate) struct Market<'a> {
    pub(crate) leaves: &'a [f64],
    pub(crate) prices: &'a [f64],
}

impl Market<'_> {
    /// What `z` earns at the `part`th vector of a leaf.
    #[inline(always)]
    pub(crate) fn profits<S: Simd>(self, simd: S, z: &[f64], leaf: u32, part: usize) -> S::f64s {
        let (leaf, size) = (leaf as usize, z.len() * LEAF);
        let prices = vectors::<S>(&self.prices[leaf * LEAF..][..LEAF])[part];
        scores(simd, z, &self.leaves[leaf * size..][..size], part, simd.neg_f64s(prices))
    }

    /// Raises a leaf's `offers` to what `z` earns there, less `profit`.
    #[inline(always)]
    fn offer<S: Simd>(self, simd: S, z: &[f64], leaf: u32, profit: f64, offers: &mut [f64]) {
        for (part, offer) in
            vectors_mut::<S>(&mut offers[leaf as usize * LEAF..][..LEAF]).iter_mut().enumerate()
        {
            *offer = simd.max_f64s(
                *offer,
                simd.sub_f64s(self.profits(simd, z, leaf, part), simd.splat_f64s(profit)),
            );
        }
    }

    /// The most that `z` earns in some leaves.
    #[inline(always)]
    pub(crate) fn best<S: Simd>(self, simd: S, z: &[f64], leaves: &[u32]) -> f64 {
        let mut best = simd.splat_f64s(f64::MIN);
        for &leaf in leaves {
            for part in 0..LEAF / S::F64_LANES {
                best = simd.max_f64s(best, self.profits(simd, z, leaf, part));
            }
        }
        simd.reduce_max_f64s(best)
    }

    /// The same, and a leaf where it does.
    #[inline(always)]
    pub(crate) fn best_leaf<S: Simd>(self, simd: S, z: &[f64], leaves: &[u32]) -> (f64, u32) {
        let mut best = (f64::MIN, 0);
        for &leaf in leaves {
            let profit = self.best(simd, z, &[leaf]);
            best = std::hint::select_unpredictable(profit > best.0, (profit, leaf), best);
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
    /// Lists renewed since the boxes last saw the prices.
    renewed: usize,
    offers: Aligned,
}

impl Candidates {
    /// Draws up every list and sets the profits. Returns the mean of profit less cutoff, which is
    /// the scale on which neighbours' prices matter, or `None` if stopped.
    pub(crate) fn draw_up(
        &mut self,
        level: &Level,
        prices: &[f64],
        profits: &mut [f64],
        goal: &Goal,
    ) -> Option<f64> {
        let n = level.x.len();
        self.boxes.enclose(&level.y, level.dim);
        self.boxes.price(&level.y, prices);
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
            profits[i] = self.renew(level, prices, i);
            neighbours = self.lists[i];
            depth += profits[i] - self.cutoff[i];
        }
        Some(depth / n as f64)
    }

    /// Lowers each price until some source that lists its target would take it.
    pub(crate) fn tighten(&mut self, level: &Level, prices: &mut [f64], profits: &[f64]) {
        self.offers.reset(prices.len(), f64::MIN);
        let (market, offers) = (Market { leaves: &level.leaves, prices }, &mut self.offers[..]);
        vectorized!(|simd| unrolled!(dim = level.dim, {
            for ((z, list), &profit) in
                level.x.points.chunks_exact(dim).zip(&self.lists).zip(profits)
            {
                for &leaf in list {
                    market.offer(simd, z, leaf, profit, offers);
                }
            }
        }));
        for (price, &offer) in prices[..level.y.len()].iter_mut().zip(&*offers) {
            *price += if offer > f64::MIN { offer } else { 0.0 };
        }
        self.boxes.price(&level.y, prices);
    }

    /// Renews a list when prices have only risen since the boxes saw them.
    pub(crate) fn renew_again(&mut self, level: &Level, prices: &[f64], source: usize) -> f64 {
        self.renewed += 1;
        if self.renewed > level.y.len() / LEAF {
            self.renewed = 0;
            self.boxes.price(&level.y, prices);
        }
        self.renew(level, prices, source)
    }

    /// Replaces a source's list by its best leaves, and returns its profit.
    #[inline(never)]
    pub(crate) fn renew(&mut self, level: &Level, prices: &[f64], source: usize) -> f64 {
        let market = Market { leaves: &level.leaves, prices };
        let tags = Tags::below(prices.len() / LEAF);
        let list = &mut self.lists[source];
        vectorized!(|simd| unrolled!(dim = level.dim, {
            let z = level.x.point(source, dim);
            let mut floor = f64::MAX;
            for &leaf in &*list {
                floor = smaller(floor, market.best(simd, z, &[leaf]));
            }
            // The search finds at least the listed leaves, so it fills the ranking.
            let (mut ranking, mut profit) = ([f64::MIN; LISTED], f64::MIN);
            for &leaf in self.boxes.search(simd, z, floor, &mut self.visits) {
                let best = market.best(simd, z, &[leaf]);
                profit = larger(profit, best);
                let key = tags.put_one(best, leaf as usize);
                let above: [f64; LISTED] =
                    std::array::from_fn(|k| if k == 0 { f64::MAX } else { ranking[k - 1] });
                for k in 0..LISTED {
                    ranking[k] = larger(ranking[k], smaller(above[k], key));
                }
            }
            *list = ranking.map(|key| tags.index(key) as u32);
            self.cutoff[source] = ranking[LISTED - 1];
            profit
        }))
    }

    /// Sets each source's profit over all targets, and renews the lists that miss it. Returns how
    /// many did, or `None` if stopped.
    pub(crate) fn price_all(
        &mut self,
        level: &Level,
        prices: &[f64],
        profits: &mut [f64],
        goal: &Goal,
    ) -> Option<usize> {
        self.boxes.price(&level.y, prices);
        let market = Market { leaves: &level.leaves, prices };
        let mut changed = 0;
        for (i, profit) in profits.iter_mut().enumerate() {
            if i % POLL == 0 && (goal.stop)() {
                return None;
            }
            let leaf = vectorized!(|simd| unrolled!(dim = level.dim, {
                let z = level.x.point(i, dim);
                let listed = market.best(simd, z, &self.lists[i]);
                let leaves = self.boxes.search(simd, z, listed, &mut self.visits);
                *profit = market.best(simd, z, leaves);
                if *profit > listed { Some(market.best_leaf(simd, z, leaves).1) } else { None }
            }));
            if let Some(leaf) = leaf {
                changed += 1;
                self.renew(level, prices, i);
                // Among near ties the ranking may pass over the very best.
                if !self.lists[i].contains(&leaf) {
                    self.lists[i][LISTED - 1] = leaf;
                }
            }
        }
        Some(changed)
    }
}
