//! Colour refinement, in the manner of McKay's "Practical graph isomorphism" (1981).
//!
//! A partition is *equitable* when the vertices of a cell have equally many neighbours in each
//! cell. A cell is named by its first place, and no choice here looks at a vertex's number, so
//! isomorphic graphs get the same names.

use std::collections::VecDeque;

use crate::graph::Adjacency;

/// An ordered, equitable partition of a graph's vertices.
#[derive(Clone)]
pub(super) struct Partition {
    /// The vertices, cell after cell, and the place of each in that list.
    order: Vec<usize>,
    places: Vec<usize>,
    /// The cell of each vertex, and the size of each cell.
    cells: Vec<usize>,
    sizes: Vec<usize>,
}

impl Partition {
    /// The coarsest one that separates the colours.
    pub(super) fn new(colours: &[impl Ord], neighbours: &Adjacency) -> Self {
        let count = colours.len();
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_unstable_by_key(|&vertex| &colours[vertex]);
        let [mut places, mut cells, mut sizes] = [(); 3].map(|()| vec![0; count]);
        let (mut splitters, mut cell) = (VecDeque::new(), 0);
        for members in order.chunk_by(|&a, &b| colours[a] == colours[b]) {
            for (place, &vertex) in (cell..).zip(members) {
                (places[vertex], cells[vertex]) = (place, cell);
            }
            sizes[cell] = members.len();
            splitters.push_back(cell);
            cell += members.len();
        }
        Self { order, places, cells, sizes }.refined(splitters, neighbours)
    }

    /// The coarsest refinement in which a vertex, which must share its cell, is alone.
    pub(super) fn isolating(&self, vertex: usize, neighbours: &Adjacency) -> Self {
        let mut partition = self.clone();
        let cell = partition.detach(&[vertex]);
        partition.refined([cell].into(), neighbours)
    }

    /// The cell of each vertex.
    pub(super) fn cells(&self) -> &[usize] {
        &self.cells
    }

    pub(super) fn members(&self, cell: usize) -> &[usize] {
        &self.order[cell..cell + self.sizes[cell]]
    }

    /// The members of each cell, in order.
    pub(super) fn iter(&self) -> impl Iterator<Item = &[usize]> {
        self.order.chunk_by(|&a, &b| self.cells[a] == self.cells[b])
    }

    /// Moves some vertices of one cell into a new cell at its end, and returns that.
    fn detach(&mut self, vertices: &[usize]) -> usize {
        let old = self.cells[vertices[0]];
        self.sizes[old] -= vertices.len();
        let new = old + self.sizes[old];
        self.sizes[new] = vertices.len();
        for (place, &vertex) in (new..).zip(vertices) {
            let (from, displaced) = (self.places[vertex], self.order[place]);
            self.order.swap(from, place);
            self.places.swap(vertex, displaced);
            self.cells[vertex] = new;
        }
        new
    }

    /// Splits cells by their number of neighbours in each splitter, until none is left.
    fn refined(mut self, mut splitters: VecDeque<usize>, neighbours: &Adjacency) -> Self {
        let mut waiting = vec![false; self.order.len()];
        splitters.iter().for_each(|&cell| waiting[cell] = true);
        let mut counts = vec![0; self.order.len()];
        let (mut touched, mut fragments) = (Vec::new(), Vec::new());
        while let Some(splitter) = splitters.pop_front() {
            waiting[splitter] = false;
            for &near in self.members(splitter).iter().flat_map(|&vertex| &neighbours[vertex]) {
                counts[near] += 1;
                if counts[near] == 1 {
                    touched.push(near);
                }
            }
            touched.sort_unstable_by_key(|&vertex| (self.cells[vertex], counts[vertex]));
            let mut rest = &touched[..];
            while let Some(&first) = rest.first() {
                let cell = self.cells[first];
                let within = rest.iter().take_while(|&&vertex| self.cells[vertex] == cell).count();
                fragments.clear();
                fragments.push(cell);
                for alike in rest[..within].chunk_by(|&a, &b| counts[a] == counts[b]) {
                    if alike.len() < self.sizes[cell] {
                        fragments.push(self.detach(alike));
                    }
                }
                // Hopcroft's rule: counts in the largest fragment follow from those in the others.
                let largest = fragments.iter().max_by_key(|&&fragment| self.sizes[fragment]);
                let spared = largest.filter(|_| !waiting[cell]);
                for fragment in fragments.iter().filter(|&fragment| Some(fragment) != spared) {
                    if !std::mem::replace(&mut waiting[*fragment], true) {
                        splitters.push_back(*fragment);
                    }
                }
                rest = &rest[within..];
            }
            touched.drain(..).for_each(|vertex| counts[vertex] = 0);
        }
        self
    }
}
