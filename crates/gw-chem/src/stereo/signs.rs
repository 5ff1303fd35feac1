//! Compares the signs of two molecules under the best of the maps between them.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use super::sites::{self, Site};
use super::skeleton::{Hands, Skeleton};
use crate::maps::Maps;
use crate::maps::mismatch::Mismatch;
use crate::structure::Structure;

/// How often the maps may ask to go on, in all. It ends the work on huge clusters in some seconds.
const POLLS: usize = 500_000;

/// Two molecules of one constitution, with the sites that both have.
pub(super) struct Signs<'a> {
    structures: [&'a Structure<'a>; 2],
    pub(super) sites: [Vec<Site>; 2],
    /// For each molecule, the atoms of sites that are not compared, since the other lacks them.
    pub(super) unmatched: [Vec<usize>; 2],
    /// The atoms of the first molecule that are flat with four bonds, or have more.
    pub(super) others: Vec<usize>,
    /// The orbit of each atom under the constitution's maps.
    orbits: [Vec<usize>; 2],
    skeletons: [Skeleton; 2],
    hands: [Vec<Hands>; 2],
    maps: Maps,
    polls: Cell<usize>,
}

impl<'a> Signs<'a> {
    /// With `hydrogens`, a map must also keep each atom's number of them.
    pub(super) fn new(
        structures: [&'a Structure<'a>; 2],
        hydrogens: bool,
    ) -> Result<Self, Mismatch> {
        let mut skeletons = structures.map(|s| Skeleton::new(s, hydrogens));
        let orbits = Maps::new(&skeletons[0].graph, &skeletons[1].graph)?.orbits();
        let [(first, others), (second, _)] = structures.map(sites::find);
        let mut sites = [first, second];

        // Hands must not cost a map, so sites count only where all their equivalents are sites too.
        let class = |vertices: [usize; 2], side: usize| {
            let [a, b] = vertices.map(|vertex| orbits[side][vertex]);
            (a.min(b), a.max(b), vertices[0] == vertices[1])
        };
        let class_of = |site: &Site, side: usize| {
            class(site.atoms().map(|atom| skeletons[side].vertices[atom]), side)
        };
        let mut counts = BTreeMap::<_, [usize; 3]>::new();
        for side in 0..2 {
            sites[side]
                .iter()
                .for_each(|site| counts.entry(class_of(site, side)).or_default()[side] += 1);
        }
        let graph = &skeletons[0].graph;
        for vertices in (0..graph.len()).map(|vertex| [vertex; 2]).chain(graph.bonds()) {
            counts.entry(class(vertices, 0)).and_modify(|count| count[2] += 1);
        }
        let unmatched = [0, 1].map(|side| {
            let is_partial = |site: &mut Site| {
                let [first, second, all] = counts[&class_of(site, side)];
                first != all || second != all
            };
            let atoms = sites[side].extract_if(.., is_partial).flat_map(|site| site.atoms());
            atoms.collect::<BTreeSet<_>>().into_iter().collect()
        });

        let orbits = [0, 1].map(|side| {
            skeletons[side]
                .vertices
                .iter()
                .map(|&v| orbits[side].get(v).copied().unwrap_or(0))
                .collect()
        });
        let hands =
            [0, 1].map(|side| sites[side].iter().map(|s| skeletons[side].add_hands(s)).collect());
        let maps = Maps::new(&skeletons[0].graph, &skeletons[1].graph)?;
        let polls = Cell::new(0);
        Ok(Self { structures, sites, unmatched, others, orbits, skeletons, hands, maps, polls })
    }

    /// The fewest sites of the first molecule, or of its mirror image, whose signs a map changes.
    pub(super) fn differing(&self, mirrored: bool) -> Result<Vec<&Site>, Mismatch> {
        let is_flipped = |site: usize| mirrored && self.sites[0][site].is_centre();
        let changed = self.changed(&self.maps, [0, 1], is_flipped, None)?;
        Ok(changed.into_iter().map(|site| &self.sites[0][site]).collect())
    }

    /// The sites of one molecule at which a change of sign makes another molecule.
    ///
    /// A bridgehead with like bridges, as in adamantane, has no other sign to change to.
    pub(super) fn stereogenic(&self, side: usize) -> Result<Vec<&Site>, Mismatch> {
        let graph = &self.skeletons[side].graph;
        let (mut own, mut found) = (None, Vec::new());
        for (index, site) in self.sites[side].iter().enumerate() {
            if site.has_tie(&self.orbits[side]) {
                if site.is_centre() && sites::is_bridgehead(self.structures[side], site.atoms()[0])
                {
                    continue;
                }
                let maps = match &own {
                    Some(maps) => maps,
                    None => own.insert(Maps::new(graph, graph)?),
                };
                if self.changed(maps, [side; 2], |other| other == index, Some(index))?.is_empty() {
                    continue;
                }
            }
            found.push(site);
        }
        Ok(found)
    }

    /// The sites whose signs the best map changes, once some are flipped. A `pinned` site counts as
    /// changed unless it stays in its place.
    fn changed(
        &self,
        maps: &Maps,
        [from, to]: [usize; 2],
        is_flipped: impl Fn(usize) -> bool,
        pinned: Option<usize>,
    ) -> Result<Vec<usize>, Mismatch> {
        let hand = |site: usize| self.hands[from][site][usize::from(is_flipped(site))];
        let [mut marks, mut wanted] = [(); 2].map(|()| vec![0u8; self.skeletons[0].graph.len()]);
        let sites = 0..self.hands[from].len();
        for site in sites.clone() {
            let mark = 1 + u8::from(pinned == Some(site));
            (marks[hand(site)], wanted[self.hands[to][site][0]]) = (mark, mark);
        }
        let is_kept =
            |vertex: usize, image: usize| marks[vertex] > 0 && marks[vertex] == wanted[image];
        let stop = || self.polls.replace(self.polls.get() + 1) > POLLS;
        let best = maps.best(|vertex, image| f64::from(is_kept(vertex, image)), &stop);
        let images = best.ok_or(Mismatch::TooSymmetric)?.images;
        Ok(sites.filter(|&site| !is_kept(hand(site), images[hand(site)])).collect())
    }
}
