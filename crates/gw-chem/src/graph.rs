//! What a map must keep: each atom's label, and which atoms are bonded.

use crate::error::Error;

/// For each vertex, its neighbours in rising order.
pub(crate) type Adjacency = Vec<Vec<usize>>;

/// Labelled atoms and the bonds between them, without orders or positions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Graph {
    pub(crate) labels: Vec<String>,
    pub(crate) neighbours: Adjacency,
}

impl Graph {
    /// From a label for each atom, and bonds as pairs of indices. A repeated bond counts once.
    pub fn new(labels: &[impl AsRef<str>], bonds: &[[usize; 2]]) -> Result<Self, Error> {
        let mut graph = Self::default();
        labels.iter().for_each(|label| _ = graph.add(label.as_ref(), &[]));
        for &ends in bonds {
            check_bond(ends, labels.len())?;
            graph.neighbours[ends[0]].push(ends[1]);
            graph.neighbours[ends[1]].push(ends[0]);
        }
        for near in &mut graph.neighbours {
            near.sort_unstable();
            near.dedup();
        }
        Ok(graph)
    }

    /// Whether sending each atom to its image keeps all labels and bonds.
    pub fn is_kept_by(&self, images: &[usize]) -> bool {
        let mut sorted = images.to_vec();
        sorted.sort_unstable();
        let keeps = |(atom, &image): (usize, &usize)| {
            self.labels[atom] == self.labels[image]
                && self.neighbours[atom].iter().all(|&near| self.joins(image, images[near]))
        };
        sorted.into_iter().eq(0..self.len()) && images.iter().enumerate().all(keeps)
    }

    pub(crate) fn len(&self) -> usize {
        self.labels.len()
    }

    pub(crate) fn joins(&self, a: usize, b: usize) -> bool {
        self.neighbours[a].binary_search(&b).is_ok()
    }

    /// Each bond once, with its ends in rising order.
    pub(crate) fn bonds(&self) -> impl Iterator<Item = [usize; 2]> {
        let all = self.neighbours.iter().enumerate();
        all.flat_map(|(a, near)| near.iter().filter(move |&&b| a < b).map(move |&b| [a, b]))
    }

    /// Adds a vertex that is joined to some earlier, distinct ones, and returns its index.
    pub(crate) fn add(&mut self, label: &str, joined: &[usize]) -> usize {
        let vertex = self.len();
        let mut near = joined.to_vec();
        near.sort_unstable();
        near.iter().for_each(|&other| self.neighbours[other].push(vertex));
        self.labels.push(label.to_owned());
        self.neighbours.push(near);
        vertex
    }
}

pub(crate) fn check_bond(ends: [usize; 2], count: usize) -> Result<(), Error> {
    let [a, b] = ends;
    if a == b || a.max(b) >= count { Err(Error::Bond { ends, count }) } else { Ok(()) }
}

/// The vertices of each connected component.
pub(crate) fn components(neighbours: &Adjacency) -> Vec<Vec<usize>> {
    let mut seen = vec![false; neighbours.len()];
    let mut all = Vec::new();
    for root in 0..neighbours.len() {
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        let (mut members, mut next) = (vec![root], 0);
        while let Some(&vertex) = members.get(next) {
            let fresh = |near: &&usize| !std::mem::replace(&mut seen[**near], true);
            members.extend(neighbours[vertex].iter().filter(fresh));
            next += 1;
        }
        all.push(members);
    }
    all
}
