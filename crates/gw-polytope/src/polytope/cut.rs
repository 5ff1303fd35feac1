//! The incremental update: one more half-space.
//!
//! The new facet is built in free slots and joined on at the very end, so a cut can be abandoned
//! at any point before. The work is proportional to what changes.

use super::{ConstraintId, NONE, Polytope, normalize, row, row_mut};
use crate::vector::dot_from_below;
use crate::{Budget, Error};

impl Polytope {
    /// Intersects the polytope with `normal·x ≤ offset`. Returns the new constraint, or `None` if
    /// it cuts nothing off and so is not kept.
    ///
    /// # Errors
    ///
    /// [`Error::BadVector`], [`Error::BadHalfSpace`] unless the origin is inside the half-space,
    /// and the budget's errors. The polytope is then unchanged.
    pub fn cut(
        &mut self,
        normal: &[f64],
        offset: f64,
        budget: Budget,
    ) -> Result<Option<ConstraintId>, Error> {
        let a = normalize(self.dimension, normal, offset)?;
        // A constant dimension unrolls every inner loop. These are the sizes of 2×2 and 3×3
        // matrices, without and with one more coordinate.
        match self.dimension {
            4 => self.cut_in(4, &a, budget),
            5 => self.cut_in(5, &a, budget),
            9 => self.cut_in(9, &a, budget),
            10 => self.cut_in(10, &a, budget),
            d => self.cut_in(d, &a, budget),
        }
    }

    #[inline(always)]
    fn cut_in(
        &mut self,
        d: usize,
        a: &[f64],
        budget: Budget,
    ) -> Result<Option<ConstraintId>, Error> {
        let count = self.find_beyond(a, d, budget)?;
        if count == 0 {
            return Ok(None);
        }
        self.make_room(a, count, budget)?;
        self.place_vertices(d, budget)?;
        self.link_vertices(d, budget)?;
        self.join(d);
        Ok(Some(ConstraintId(self.constraint_count - 1)))
    }

    /// Stores the normal, in place of an abandoned cut's, and allocates for `count` new vertices.
    fn make_room(&mut self, a: &[f64], count: usize, budget: Budget) -> Result<(), Error> {
        let edges = self.beyond.len() * self.dimension;
        self.normals.truncate(self.constraint_count() * self.dimension);
        self.normals.extend_from_slice(a);
        self.crossings.clear();
        let indices = edges.saturating_sub(self.crossings.capacity())
            + count.saturating_sub(self.newest.capacity());
        budget.admit(self.bytes() + indices * size_of::<u32>())?;
        self.crossings.reserve_exact(edges);
        self.crossings.resize(edges, NONE);
        self.newest.reserve_exact(count.saturating_sub(self.newest.len()));
        self.reserve(count, budget)
    }

    /// Puts a vertex on each edge that crosses the plane. It takes the constraints of the edge's
    /// lost end, with the new one in place of the one that the edge leaves.
    #[inline(always)]
    fn place_vertices(&mut self, d: usize, budget: Budget) -> Result<(), Error> {
        let constraint = self.constraint_count;
        let mut unused = self.free.len();
        for place in 0..self.beyond.len() {
            budget.poll(place)?;
            let lost = self.beyond[place];
            let excess = self.excess(lost, d);
            for k in 0..d {
                let kept = row(&self.adjacency, lost, d)[k];
                if self.places[kept as usize] != NONE {
                    continue;
                }
                unused -= 1;
                let new = self.free[unused];
                self.crossings[place * d + k] = new;

                // A kept end that is tied with the plane is copied.
                let room = (-self.excess(kept, d)).max(0.0);
                let share = room / (room + excess);
                for i in 0..d {
                    let from = row(&self.points, kept, d)[i];
                    let to = row(&self.points, lost, d)[i];
                    row_mut(&mut self.points, new, d)[i] = from + share * (to - from);
                }
                let start = lost as usize * d;
                self.incidence.copy_within(start..start + d, new as usize * d);
                row_mut(&mut self.incidence, new, d)[k] = constraint;
                let neighbors = row_mut(&mut self.adjacency, new, d);
                neighbors.fill(NONE);
                neighbors[k] = kept;
                self.push_out(new, d)?;
            }
        }
        Ok(())
    }

    /// How far a vertex is beyond the constraint that is being added.
    #[inline(always)]
    fn excess(&self, slot: u32, d: usize) -> f64 {
        let a = row(&self.normals, self.constraint_count, d);
        dot_from_below(a, row(&self.points, slot, d)) - 1.0
    }

    /// Two new vertices are neighbours when they are where one polygon (a two-dimensional face)
    /// crosses the plane and crosses back.
    #[inline(always)]
    fn link_vertices(&mut self, d: usize, budget: Budget) -> Result<(), Error> {
        for place in 0..self.beyond.len() {
            budget.poll(place)?;
            for entry in 0..d {
                let new = self.crossings[place * d + entry];
                if new == NONE {
                    continue;
                }
                for exit in 0..d {
                    if row(&self.adjacency, new, d)[exit] == NONE {
                        let (other, back) = self.round_polygon(self.beyond[place], entry, exit, d);
                        row_mut(&mut self.adjacency, new, d)[exit] = other;
                        row_mut(&mut self.adjacency, other, d)[back] = new;
                    }
                }
            }
        }
        Ok(())
    }

    /// Follows the polygon that enters `slot` by edge `entry` and leaves by edge `exit`, until it
    /// crosses the plane. Returns the new vertex there, and its edge that leads back. No coordinate
    /// is read, so the walk ends however the ties fell.
    #[inline(always)]
    fn round_polygon(
        &self,
        mut slot: u32,
        mut entry: usize,
        mut exit: usize,
        d: usize,
    ) -> (u32, usize) {
        loop {
            let next = row(&self.adjacency, slot, d)[exit];
            if self.places[next as usize] == NONE {
                return (row(&self.crossings, self.places[slot as usize], d)[exit], entry);
            }
            let (here, there) = (row(&self.incidence, slot, d), row(&self.incidence, next, d));
            (entry, exit) = (edge_back(here, exit, there), position(there, here[entry]));
            slot = next;
        }
    }

    /// Points the kept vertices at the new ones, and frees the lost ones.
    #[inline(always)]
    fn join(&mut self, d: usize) {
        self.constraint_count += 1;
        self.newest.clear();
        for (place, &lost) in self.beyond.iter().enumerate() {
            self.births[lost as usize] = NONE;
            for (k, &new) in row(&self.crossings, place as u32, d).iter().enumerate() {
                if new != NONE {
                    let kept = row(&self.adjacency, new, d)[k];
                    let back =
                        edge_back(row(&self.incidence, new, d), k, row(&self.incidence, kept, d));
                    row_mut(&mut self.adjacency, kept, d)[back] = new;
                    self.births[new as usize] = self.constraint_count;
                    self.newest.push(new);
                }
            }
        }
        self.free.truncate(self.free.len() - self.newest.len());
        self.free.extend(&self.beyond);
    }
}

/// Given the constraints at both ends of edge `k` of `here`, its index at `there`: that of the one
/// constraint which is not shared, and so does not cancel in an exclusive or.
#[inline(always)]
pub(super) fn edge_back(here: &[u32], k: usize, there: &[u32]) -> usize {
    position(there, here.iter().zip(there).fold(here[k], |odd, (a, b)| odd ^ a ^ b))
}

/// The index of `constraint`, which occurs once. A sum has no branch to mispredict.
#[inline(always)]
fn position(constraints: &[u32], constraint: u32) -> usize {
    (0..).zip(constraints).map(|(k, &c)| if c == constraint { k } else { 0 }).sum::<u32>() as usize
}
