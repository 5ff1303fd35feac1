//! A canonical order of a graph's vertices, and its automorphisms as a nest of products.
//!
//! This is individualisation and refinement with component recursion (Junttila and Kaski, 2011).
//! Once colours are refined, a vertex that is alone in its cell is fixed, and edges that join two
//! cells completely are kept by any map that keeps the cells. Without those the graph falls into
//! components, which move independently. Only a component that holds together is branched on.

use super::partition::Partition;
use crate::graph::{Adjacency, Graph, components};

/// The vertices and edge ends that one graph's search may visit beyond a few passes: some seconds.
const WORK: usize = 40_000_000;
const PASSES: usize = 16;
/// Each branching at least doubles the work, so a deeper search could never end.
const DEPTH: usize = 32;

/// The automorphisms, as permutations of places in the canonical order.
pub(super) enum Group {
    /// The first places are `fixed`. Runs of copies follow, each run moving on its own.
    Product { fixed: usize, runs: Vec<Copies<Group>> },
    /// Any member of `stabiliser`, and then one of the `shuffles`.
    Cosets { shuffles: Vec<Vec<usize>>, stabiliser: Box<Group> },
}

/// Isomorphic components, one after another. They may be permuted, and each moved within itself.
pub(super) struct Copies<T> {
    pub(super) count: usize,
    pub(super) size: usize,
    pub(super) each: T,
}

pub(super) struct Canonical {
    /// Between isomorphic graphs, sending each place's vertex to the other's is an isomorphism.
    pub(super) order: Vec<usize>,
    pub(super) group: Group,
}

/// A coloured graph, written out in some order of its vertices.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Certificate<C> {
    colours: Vec<C>,
    edges: Vec<[usize; 2]>,
}

impl Canonical {
    /// `None` if the graph is too regular for the search.
    pub(super) fn of(graph: &Graph) -> Option<Self> {
        let mut search = Search { work_left: WORK + PASSES * size(&graph.neighbours), depth: 0 };
        search.solve(&graph.neighbours, &Partition::new(&graph.labels, &graph.neighbours))
    }

    pub(super) fn certificate<C: Clone>(
        &self,
        colours: &[C],
        neighbours: &Adjacency,
    ) -> Certificate<C> {
        let places = inverse(&self.order);
        let mut edges = Vec::new();
        for (place, &vertex) in self.order.iter().enumerate() {
            let start = edges.len();
            let later = neighbours[vertex].iter().map(|&near| [place, places[near]]);
            edges.extend(later.filter(|[a, b]| a < b));
            edges[start..].sort_unstable();
        }
        Certificate { colours: self.order.iter().map(|&v| colours[v].clone()).collect(), edges }
    }
}

impl Group {
    /// For each place, the first place that it can be moved to.
    pub(super) fn orbits(&self) -> Vec<usize> {
        match self {
            Self::Product { fixed, runs } => {
                let mut orbits: Vec<usize> = (0..*fixed).collect();
                for run in runs {
                    let (start, within) = (orbits.len(), run.each.orbits());
                    orbits.extend(within.repeat(run.count).iter().map(|first| start + first));
                }
                orbits
            }
            Self::Cosets { shuffles, stabiliser } => {
                // The inverse of a member undoes a shuffle, then moves within the stabiliser.
                let within = stabiliser.orbits();
                let mut orbits = within.clone();
                for (&place, &first) in shuffles.iter().flat_map(|s| s.iter().zip(&within)) {
                    orbits[place] = orbits[place].min(first);
                }
                orbits
            }
        }
    }
}

struct Search {
    work_left: usize,
    depth: usize,
}

impl Search {
    fn solve(&mut self, neighbours: &Adjacency, partition: &Partition) -> Option<Canonical> {
        self.work_left = self.work_left.checked_sub(size(neighbours))?;
        let cells = partition.cells();
        let binding = binding_edges(neighbours, partition);
        let mut pieces = components(&binding);
        if pieces.len() == 1 && neighbours.len() > 1 {
            return self.branch(&binding, partition);
        }
        pieces.retain(|piece| partition.members(cells[piece[0]]).len() > 1);

        let mut local = vec![0; neighbours.len()];
        let mut solved = Vec::new();
        for piece in pieces {
            piece.iter().enumerate().for_each(|(index, &vertex)| local[vertex] = index);
            let renumbered = |&v: &usize| binding[v].iter().map(|&near| local[near]).collect();
            let edges: Adjacency = piece.iter().map(renumbered).collect();
            let colours: Vec<usize> = piece.iter().map(|&vertex| cells[vertex]).collect();
            let mut canonical = self.solve(&edges, &Partition::new(&colours, &edges))?;
            let certificate = canonical.certificate(&colours, &edges);
            canonical.order.iter_mut().for_each(|vertex| *vertex = piece[*vertex]);
            solved.push((certificate, canonical));
        }
        solved.sort_by(|a, b| a.0.cmp(&b.0));

        let alone = partition.iter().filter(|members| members.len() == 1);
        let mut order: Vec<usize> = alone.map(|members| members[0]).collect();
        let (fixed, mut runs, mut last) = (order.len(), Vec::<Copies<Group>>::new(), None);
        for (certificate, piece) in solved {
            match runs.last_mut().filter(|_| last.as_ref() == Some(&certificate)) {
                Some(run) => run.count += 1,
                None => runs.push(Copies { count: 1, size: piece.order.len(), each: piece.group }),
            }
            order.extend(piece.order);
            last = Some(certificate);
        }
        Some(Canonical { order, group: Group::Product { fixed, runs } })
    }

    /// Isolates each vertex of a smallest cell in turn. Those that give the least certificate are
    /// one orbit, and their orders differ by automorphisms, one from each coset of the stabiliser.
    fn branch(&mut self, neighbours: &Adjacency, partition: &Partition) -> Option<Canonical> {
        self.depth = Some(self.depth + 1).filter(|&depth| depth <= DEPTH)?;
        let mut least: Option<(Certificate<usize>, Canonical)> = None;
        let mut orders = Vec::new();
        for &vertex in partition.iter().min_by_key(|members| members.len())? {
            let canonical = self.solve(neighbours, &partition.isolating(vertex, neighbours))?;
            let certificate = canonical.certificate(partition.cells(), neighbours);
            match &least {
                Some((known, _)) if *known < certificate => {}
                Some((known, _)) if *known == certificate => orders.push(canonical.order),
                _ => {
                    orders = vec![canonical.order.clone()];
                    least = Some((certificate, canonical));
                }
            }
        }
        self.depth -= 1;
        let (_, Canonical { order, group }) = least?;
        let places = inverse(&order);
        orders.iter_mut().flatten().for_each(|vertex| *vertex = places[*vertex]);
        let group = Group::Cosets { shuffles: orders, stabiliser: Box::new(group) };
        Some(Canonical { order, group })
    }
}

/// The graph without the edges that join two cells completely, or one cell within itself.
fn binding_edges(neighbours: &Adjacency, partition: &Partition) -> Adjacency {
    let cells = partition.cells();
    let mut counts = vec![0; neighbours.len()];
    let binding = |(vertex, near): (usize, &Vec<usize>)| {
        let closed = || near.iter().chain([&vertex]).map(|&other| cells[other]);
        closed().for_each(|cell| counts[cell] += 1);
        let binds = |&other: &usize| counts[cells[other]] < partition.members(cells[other]).len();
        let kept = near.iter().copied().filter(binds).collect();
        closed().for_each(|cell| counts[cell] = 0);
        kept
    };
    neighbours.iter().enumerate().map(binding).collect()
}

fn size(neighbours: &Adjacency) -> usize {
    neighbours.iter().map(|near| 1 + near.len()).sum()
}

fn inverse(order: &[usize]) -> Vec<usize> {
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &vertex)| places[vertex] = place);
    places
}
