//! The candidate listed arcs, as the graph of an assignment and as the simplex method's arcs.

use std::ops::Range;

use pulp::Simd;

use crate::exact::matching::Graph;
use crate::exact::simplex::Arcs;
use crate::kdtree::candidates::{Candidates, LISTED, List, Targets};
use crate::numeric::real::{Real, Tags, TopTwo};
use crate::numeric::simd::{Aligned, LEAF, NEVER, unrolled, vectorized, vectors, vectors_mut};
use crate::numeric::sum::dot;
use crate::problem::goal::Goal;
use crate::problem::level::Level;

/// The distances of a search, in place of a heap. Leaves form about as many groups as a group has
/// leaves, and each group keeps its minimum lane by lane, so no step compares across lanes twice.
#[derive(Clone, Debug, Default)]
pub(super) struct Distances {
    /// For each target, tagged with the source that offers it.
    of_targets: Aligned,
    /// For each group, tagged with the targets.
    of_groups: Aligned,
    /// The logarithm of the number of leaves in a group.
    shift: u32,
}

impl Distances {
    pub(super) fn reset(&mut self, targets: usize) {
        let leaves = targets.div_ceil(LEAF);
        self.shift = leaves.ilog2().div_ceil(2);
        let groups = leaves.div_ceil(1 << self.shift).next_multiple_of(4);
        self.of_targets.reset((groups << self.shift) * LEAF, NEVER);
        self.of_groups.reset(groups * LEAF, NEVER);
    }
}

pub(super) struct ListedGraph<'a> {
    dim: usize,
    sources: &'a [f64],
    targets: &'a [f64],
    leaves: &'a [f64],
    lists: &'a [List],
    of_targets: &'a mut [f64],
    of_groups: &'a mut [f64],
    shift: u32,
    tags: Tags,
}

impl<'a> ListedGraph<'a> {
    #[inline(always)]
    pub(super) fn new(
        level: &'a Level,
        dim: usize,
        lists: &'a [List],
        distances: &'a mut Distances,
    ) -> Self {
        let Distances { of_targets, of_groups, shift } = distances;
        let (sources, targets, leaves) = (&level.x.points, &level.y.points, &level.leaves);
        let tags = Tags::below(level.y.len());
        Self { dim, sources, targets, leaves, lists, of_targets, of_groups, shift: *shift, tags }
    }

    #[inline(always)]
    fn source(&self, source: usize) -> &'a [f64] {
        &self.sources[source * self.dim..][..self.dim]
    }
}

/// The indices in the `part`th vector of a leaf.
#[inline(always)]
fn places<S: Simd>(simd: S, leaf: usize, part: usize) -> S::u64s {
    simd.add_u64s(
        f64::first_places::<S>(),
        simd.splat_u64s((leaf * LEAF + part * S::F64_LANES) as u64),
    )
}

/// The two largest of `shift` plus what `z` earns on a list, with the targets in their tags.
#[inline(always)]
fn top_two<S: Simd>(
    simd: S,
    packed: Targets,
    z: &[f64],
    list: &List,
    shift: f64,
) -> (f64, usize, usize) {
    let tags = Tags::<f64>::below(LISTED * LEAF);
    let mut top = TopTwo::<S, f64>::new(simd);
    for (slot, &leaf) in list.iter().enumerate() {
        for part in 0..LEAF / S::F64_LANES {
            let net = simd.add_f64s(packed.net_scores(simd, z, leaf, part), simd.splat_f64s(shift));
            top.push(simd, tags.put(simd, net, places(simd, slot, part)));
        }
    }
    let (first, second) = top.finish(simd);
    let target = |place: usize| list[place / LEAF % LISTED] as usize * LEAF + place % LEAF;
    (first, target(tags.index(first)), target(tags.index(second)))
}

impl Graph<f64> for ListedGraph<'_> {
    #[inline(always)]
    fn score(&self, source: usize, target: usize) -> f64 {
        dot(self.source(source), &self.targets[target * self.dim..][..self.dim])
    }

    #[inline(always)]
    fn favourites<S: Simd>(&self, simd: S, source: usize, v: &[f64]) -> (usize, usize) {
        let packed = Targets { leaves: self.leaves, v };
        let (_, first, second) =
            top_two(simd, packed, self.source(source), &self.lists[source], -0.0);
        (first, second)
    }

    #[inline(always)]
    fn relax<S: Simd>(&mut self, simd: S, source: usize, base: f64, v: &[f64]) -> f64 {
        let (packed, z) = (Targets { leaves: self.leaves, v }, self.source(source));
        let (base, from) = (simd.splat_f64s(base), simd.splat_u64s(source as u64));
        let (of_targets, of_groups) =
            (vectors_mut::<S>(self.of_targets), vectors_mut::<S>(self.of_groups));
        let parts = LEAF / S::F64_LANES;
        for leaf in self.lists[source] {
            for part in 0..parts {
                let offer = simd.sub_f64s(base, packed.net_scores(simd, z, leaf, part));
                let distance = &mut of_targets[leaf as usize * parts + part];
                *distance = simd.min_f64s(*distance, self.tags.put(simd, offer, from));
                let least = &mut of_groups[(leaf >> self.shift) as usize * parts + part];
                *least = simd.min_f64s(
                    *least,
                    self.tags.put(simd, offer, places(simd, leaf as usize, part)),
                );
            }
        }
        let mut least = [simd.splat_f64s(f64::MAX); 4];
        for four in of_groups.chunks_exact(4) {
            for k in 0..4 {
                least[k] = simd.min_f64s(least[k], four[k]);
            }
        }
        simd.reduce_min_f64s(
            simd.min_f64s(simd.min_f64s(least[0], least[1]), simd.min_f64s(least[2], least[3])),
        )
    }

    #[inline(always)]
    fn close<S: Simd>(&mut self, simd: S, target: usize) -> f64 {
        let distance = std::mem::replace(&mut self.of_targets[target], NEVER);
        let (group, parts) = ((target / LEAF) >> self.shift, LEAF / S::F64_LANES);
        let (first, part) = (group << self.shift, target % LEAF / S::F64_LANES);
        let members = &vectors::<S>(self.of_targets)[first * parts..][..parts << self.shift];
        let (mut least, mut place) = ([simd.splat_f64s(f64::MAX); 2], places(simd, first, part));
        for two in members.chunks_exact(2 * parts) {
            for k in 0..2 {
                least[k] =
                    simd.min_f64s(least[k], self.tags.put(simd, two[k * parts + part], place));
                place = simd.add_u64s(place, simd.splat_u64s(LEAF as u64));
            }
        }
        vectors_mut::<S>(self.of_groups)[group * parts + part] = simd.min_f64s(least[0], least[1]);
        distance
    }

    #[inline(always)]
    fn forget(&mut self, sources: impl Iterator<Item = usize>) {
        for source in sources {
            for leaf in self.lists[source] {
                self.of_targets[leaf as usize * LEAF..][..LEAF].fill(NEVER);
            }
        }
        self.of_groups.fill(NEVER);
    }
}

pub(super) struct ListedArcs<'a> {
    pub(super) level: &'a Level,
    pub(super) candidates: &'a mut Candidates,
}

impl Arcs for ListedArcs<'_> {
    const ALL: bool = false;

    #[inline]
    fn score(&self, source: usize, target: usize) -> f64 {
        self.level.score(source, target)
    }

    fn largest(&self) -> f64 {
        let guesses = self.level.x.guess.iter().chain(&self.level.y.guess);
        guesses.fold(0.0, |most, guess| f64::max(most, 2.0 * guess))
    }

    fn entering(
        &self,
        sources: Range<usize>,
        potentials: &[f64],
        v: &[f64],
    ) -> (f64, usize, usize) {
        let packed = Targets { leaves: &self.level.leaves, v };
        let (points, lists) = (&self.level.x.points[..], &self.candidates.lists[..]);
        vectorized!(|simd| unrolled!(dim = self.level.dim, {
            let mut best = (f64::MIN, 0);
            for i in sources {
                let gain = packed.best(simd, &points[i * dim..][..dim], &lists[i]) + potentials[i];
                best = std::hint::select_unpredictable(gain > best.0, (gain, i), best);
            }
            let i = best.1;
            let (gain, j, _) =
                top_two(simd, packed, &points[i * dim..][..dim], &lists[i], potentials[i]);
            (gain, i, j)
        }))
    }

    fn price_all(&mut self, v: &[f64], u: &mut [f64], goal: &Goal) -> Option<usize> {
        self.candidates.price_all(self.level, v, u, goal)
    }

    fn steps(&self) -> usize {
        self.level.dim
    }
}
