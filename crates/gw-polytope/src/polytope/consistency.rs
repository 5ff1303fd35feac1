//! The self-check.

use super::cut::edge_back;
use super::{DRIFT, NONE, Polytope, row};
use crate::vector::dot;

impl Polytope {
    /// Checks every invariant, in time proportional to vertices times constraints. For tests.
    ///
    /// # Panics
    ///
    /// If the incidence and adjacency matrices disagree with each other or with the coordinates.
    pub fn assert_consistent(&self) {
        let d = self.dimension;
        assert_eq!(self.vertices().count(), self.vertex_count(), "a slot is lost");
        for vertex in self.vertices() {
            let here = row(&self.incidence, vertex.slot, d);
            for constraint in 0..self.constraint_count {
                let excess = dot(row(&self.normals, constraint, d), self.point(vertex)) - 1.0;
                assert!(excess <= DRIFT, "{vertex:?} is {excess:e} past constraint {constraint}");
                match here.iter().filter(|&&c| c == constraint).count() {
                    0 => {}
                    1 => assert!(excess >= 0.0, "{vertex:?} is short of constraint {constraint}"),
                    _ => panic!("{vertex:?} repeats constraint {constraint}"),
                }
            }
            for (k, neighbor) in self.neighbors(vertex).enumerate() {
                assert_ne!(neighbor.birth, NONE, "{vertex:?} has a lost neighbour");
                let there = row(&self.incidence, neighbor.slot, d);
                let shared = (0..d).all(|i| i == k || there.contains(&here[i]));
                assert!(shared, "{vertex:?} and {neighbor:?} share no edge");
                let back = row(&self.adjacency, neighbor.slot, d)[edge_back(here, k, there)];
                assert_eq!(back, vertex.slot, "{neighbor:?} does not lead back to {vertex:?}");
            }
        }
    }
}
