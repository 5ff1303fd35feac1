//! The dynamic programme over a [`Group`]: a sum over a product, an assignment among copies, and a
//! maximum over cosets.
//!
//! A node stands for a piece of the graph. Its *targets* are the ways to lay that piece on the
//! second graph, up to the piece's own automorphisms. They are listed once, and a piece of the
//! first graph is then scored against a whole range of them in one loop.

use super::assignment::Scores;
use super::canonical::{Copies, Group};

/// Pieces with fewer pairs of atoms to score end too soon for a look at the clock to pay.
const POLLED_FROM: usize = 1000;

pub(super) enum Node {
    /// `fixed` holds for each fixed place its atom in each target. The copies within target `t`
    /// are the run's targets from `t·count` on.
    Product { fixed: Vec<Vec<usize>>, runs: Vec<Copies<Node>> },
    /// The shuffles of target `t` are the stabiliser's targets from `t·count` on.
    Cosets { count: usize, stabiliser: Box<Node> },
}

impl Node {
    /// Each target lists atoms of the second graph in canonical order.
    pub(super) fn new(group: &Group, targets: &[&[usize]]) -> Self {
        match group {
            Group::Product { fixed, runs } => {
                let mut end = *fixed;
                let run = |&Copies { count, size, ref each }: &Copies<Group>| {
                    let places = end..end + count * size;
                    end = places.end;
                    let copies = targets.iter().flat_map(|t| t[places.clone()].chunks(size));
                    Copies { count, size, each: Self::new(each, &copies.collect::<Vec<_>>()) }
                };
                let atoms = |place: usize| targets.iter().map(|target| target[place]).collect();
                let runs = runs.iter().map(run).collect();
                Self::Product { fixed: (0..*fixed).map(atoms).collect(), runs }
            }
            Group::Cosets { shuffles, stabiliser } => {
                let shuffled =
                    targets.iter().flat_map(|t| shuffles.iter().flatten().map(|&p| t[p]));
                let shuffled: Vec<usize> = shuffled.collect();
                let targets: Vec<_> = shuffled.chunks(shuffles[0].len()).collect();
                let stabiliser = Box::new(Self::new(stabiliser, &targets));
                Self::Cosets { count: shuffles.len(), stabiliser }
            }
        }
    }

    /// The number of maps onto one target, up to `usize::MAX`.
    pub(super) fn count(&self) -> usize {
        match self {
            Self::Product { runs, .. } => runs.iter().fold(1, |all, run| {
                let each = run.each.count();
                (1..=run.count).fold(all, |all, left| all.saturating_mul(left).saturating_mul(each))
            }),
            Self::Cosets { count, stabiliser } => stabiliser.count().saturating_mul(*count),
        }
    }

    /// Every map onto one target, as the image of each place.
    pub(super) fn list(&self, target: usize) -> Vec<Vec<usize>> {
        match self {
            Self::Product { fixed, runs } => {
                let mut maps = vec![Vec::from_iter(fixed.iter().map(|targets| targets[target]))];
                for Copies { count, each, .. } in runs {
                    let choices = (0..*count).flat_map(|copy| each.list(target * count + copy));
                    let choices: Vec<_> = choices.collect();
                    for _ in 0..*count {
                        let pairs = maps.iter().flat_map(|m| choices.iter().map(move |c| (m, c)));
                        let free = pairs.filter(|(map, choice)| !map.contains(&choice[0]));
                        maps = free.map(|(map, choice)| [&map[..], choice].concat()).collect();
                    }
                }
                maps
            }
            Self::Cosets { count, stabiliser } => {
                (0..*count).flat_map(|coset| stabiliser.list(target * count + coset)).collect()
            }
        }
    }
}

/// One run of the programme. Its methods return `None` once it is stopped.
pub(super) struct Programme<'a, S> {
    pub(super) score: S,
    pub(super) stop: &'a dyn Fn() -> bool,
}

impl<S: Fn(usize, usize) -> f64> Programme<'_, S> {
    /// Writes the best map of `atoms` onto one target into `images`, and returns its bound.
    pub(super) fn map(
        &self,
        node: &Node,
        atoms: &[usize],
        target: usize,
        images: &mut [usize],
    ) -> Option<f64> {
        match node {
            Node::Product { fixed, runs } => {
                let mut bound = 0.0;
                for (&atom, targets) in atoms.iter().zip(fixed) {
                    images[atom] = targets[target];
                    bound += (self.score)(atom, targets[target]);
                }
                for (run, atoms) in split(runs, &atoms[fixed.len()..]) {
                    if run.count == 1 {
                        bound += self.map(&run.each, atoms, target, images)?;
                        continue;
                    }
                    let entries = self.table(run, atoms, target, 1)?;
                    let scores = Scores { entries: &entries, size: run.count, stride: run.count };
                    let (columns, total) = scores.solve(self.stop)?;
                    for (copy, column) in atoms.chunks(run.size).zip(columns) {
                        self.map(&run.each, copy, target * run.count + column, images)?;
                    }
                    bound += total;
                }
                Some(bound)
            }
            Node::Cosets { count, stabiliser } => {
                let mut bounds = vec![0.0; *count];
                self.add_bounds(stabiliser, atoms, target * count, &mut bounds)?;
                let best = (0..*count).max_by(|&a, &b| bounds[a].total_cmp(&bounds[b]))?;
                self.map(stabiliser, atoms, target * count + best, images)?;
                Some(bounds[best])
            }
        }
    }

    /// Adds to each sum the best score of `atoms` on a target, from the `first` on.
    fn add_bounds(
        &self,
        node: &Node,
        atoms: &[usize],
        first: usize,
        sums: &mut [f64],
    ) -> Option<()> {
        if atoms.len() * sums.len() >= POLLED_FROM && (self.stop)() {
            return None;
        }
        match node {
            Node::Product { fixed, runs } => {
                for (&atom, targets) in atoms.iter().zip(fixed) {
                    for (sum, &image) in sums.iter_mut().zip(&targets[first..]) {
                        *sum += (self.score)(atom, image);
                    }
                }
                for (run, atoms) in split(runs, &atoms[fixed.len()..]) {
                    if run.count == 1 {
                        self.add_bounds(&run.each, atoms, first, sums)?;
                        continue;
                    }
                    let table = self.table(run, atoms, first, sums.len())?;
                    let (size, stride) = (run.count, run.count * sums.len());
                    for (target, sum) in sums.iter_mut().enumerate() {
                        let entries = &table[target * size..];
                        *sum += Scores { entries, size, stride }.bound(self.stop)?;
                    }
                }
            }
            Node::Cosets { count, stabiliser } => {
                let mut bounds = vec![0.0; count * sums.len()];
                self.add_bounds(stabiliser, atoms, first * count, &mut bounds)?;
                for (sum, bounds) in sums.iter_mut().zip(bounds.chunks(*count)) {
                    *sum += bounds.iter().copied().fold(f64::NEG_INFINITY, f64::max);
                }
            }
        }
        Some(())
    }

    /// A row for each copy among `atoms`: its best score on each copy within some targets.
    fn table(
        &self,
        run: &Copies<Node>,
        atoms: &[usize],
        first: usize,
        targets: usize,
    ) -> Option<Vec<f64>> {
        let mut table = vec![0.0; run.count * run.count * targets];
        for (copy, row) in atoms.chunks(run.size).zip(table.chunks_mut(run.count * targets)) {
            self.add_bounds(&run.each, copy, first * run.count, row)?;
        }
        Some(table)
    }
}

/// Each run with its own atoms.
fn split<'a>(
    runs: &'a [Copies<Node>],
    mut atoms: &'a [usize],
) -> impl Iterator<Item = (&'a Copies<Node>, &'a [usize])> {
    runs.iter().map_while(move |run| Some((run, atoms.split_off(..run.count * run.size)?)))
}
