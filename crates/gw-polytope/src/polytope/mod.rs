//! A polytope in double description.
//!
//! Constraints are stored as `a·x ≤ 1`. The polytope is kept *simple*: each vertex has exactly `d`
//! constraints and `d` neighbours, and its `k`-th neighbour shares all its constraints but the
//! `k`-th. Those are the rows of the incidence and adjacency matrices, in `O(d)` memory a vertex.
//!
//! # Why rounding cannot lose a point
//!
//! Two invariants are kept exactly.
//!
//! 1. Each vertex `v` has `aᵢ·v ≥ 1` for its own constraints. It is pushed outwards until this
//!    is so with the rounding of the product counted.
//! 2. A generic direction lies in an odd number of the cones that the vertices' normals span. This
//!    is checked for the first simplex. A cut `a` that removes *any* set of vertices adds to the
//!    cones, modulo 2, the `d + 1` cones spanned by `d` of `{a, a₁, …, a_d}` for each removed `v`.
//!    All of those normals have a positive product with `v`, so they lie in an open half-space,
//!    and such cones cover a generic direction twice or not at all.
//!
//! So every direction is `g = Σ λᵢaᵢ` with `λ ≥ 0` at some vertex `v`, and a point `x` that obeys
//! the constraints has `g·x ≤ Σ λᵢ ≤ g·v`. Hence `x` is in the hull of the vertices, whichever way
//! the near ties were decided.

mod consistency;
mod cut;
mod search;
mod simplex;

use crate::vector::{check, dot_from_below};
use crate::{Budget, Error};

/// A vertex that passes a constraint by less than this share of its offset counts as lying on it.
/// It is a thousand roundings, so that exact ties are all decided the same way.
const TIE: f64 = 1e-12;

/// How far a vertex may drift from its planes, or past the others: each tie on its way adds `TIE`.
const DRIFT: f64 = 100.0 * TIE;

/// In place of an index: no vertex, or no constraint.
const NONE: u32 = u32::MAX;

/// Names a vertex of one [`Polytope`]. It never comes to name another when its vertex is cut off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VertexId {
    slot: u32,
    birth: u32,
}

/// Names a constraint of one [`Polytope`]. Later constraints compare greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConstraintId(u32);

/// A bounded polytope around the origin, as both constraints and vertices.
///
/// Whatever rounding does, the hull of the vertices contains every point that obeys the
/// constraints. The vertices in turn obey the constraints to about `1e-11` of their offsets, as
/// long as scaling the axes could make the polytope roughly round about the origin.
///
/// Ties are broken as if each constraint lay a hair beyond all earlier ones. A corner where more
/// than `d` constraints meet may so be listed as several vertices at one place.
///
/// Methods that take a [`VertexId`] panic if its vertex has been cut off.
#[derive(Clone, Debug)]
pub struct Polytope {
    dimension: usize,
    /// `dimension` numbers for each constraint.
    normals: Vec<f64>,
    constraint_count: u32,
    /// `dimension` numbers for each slot, as in the next two tables.
    points: Vec<f64>,
    incidence: Vec<u32>,
    adjacency: Vec<u32>,
    /// For each slot, the count of constraints when its vertex was made; `NONE` if it is free.
    births: Vec<u32>,
    free: Vec<u32>,
    /// The slots that the last cut filled. Never empty.
    newest: Vec<u32>,
    /// The slots that the last search found beyond a plane, and each slot's place in that list.
    beyond: Vec<u32>,
    places: Vec<u32>,
    /// During a cut, the new vertex on each edge of each vertex in `beyond`.
    crossings: Vec<u32>,
}

impl Polytope {
    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.births.len() - self.free.len()
    }

    /// The number of constraints: the simplex's, and those that cut something off since.
    pub fn constraint_count(&self) -> usize {
        self.constraint_count as usize
    }

    /// Every vertex.
    pub fn vertices(&self) -> impl Iterator<Item = VertexId> {
        (0..self.births.len() as u32).map(|slot| self.id(slot)).filter(|id| id.birth != NONE)
    }

    /// Whether `vertex` has not been cut off.
    pub fn has(&self, vertex: VertexId) -> bool {
        self.births.get(vertex.slot as usize) == Some(&vertex.birth)
    }

    /// The coordinates of a vertex.
    pub fn point(&self, vertex: VertexId) -> &[f64] {
        row(&self.points, self.slot(vertex), self.dimension)
    }

    /// The vector `a` of a constraint, written as `a·x ≤ 1`.
    pub fn normal(&self, constraint: ConstraintId) -> &[f64] {
        row(&self.normals, constraint.0, self.dimension)
    }

    /// The `d` constraints that meet at a vertex: its row of the incidence matrix.
    pub fn constraints_at(&self, vertex: VertexId) -> impl Iterator<Item = ConstraintId> {
        row(&self.incidence, self.slot(vertex), self.dimension).iter().map(|&c| ConstraintId(c))
    }

    /// The `d` neighbours of a vertex: its row of the adjacency matrix. The `k`-th is reached by
    /// leaving the `k`-th of [`constraints_at`](Self::constraints_at).
    pub fn neighbors(&self, vertex: VertexId) -> impl Iterator<Item = VertexId> {
        row(&self.adjacency, self.slot(vertex), self.dimension).iter().map(|&slot| self.id(slot))
    }

    /// The memory held, in bytes.
    pub fn bytes(&self) -> usize {
        let indices = [
            &self.incidence,
            &self.adjacency,
            &self.births,
            &self.free,
            &self.newest,
            &self.beyond,
            &self.places,
            &self.crossings,
        ];
        size_of::<f64>() * (self.normals.capacity() + self.points.capacity())
            + size_of::<u32>() * indices.iter().map(|table| table.capacity()).sum::<usize>()
    }

    /// The vertices made since the polytope had `constraint_count` constraints.
    pub(crate) fn vertices_since(&self, constraint_count: usize) -> Vec<VertexId> {
        match self.constraint_count() - constraint_count {
            0 => Vec::new(),
            1 => self.newest.iter().map(|&slot| self.id(slot)).collect(),
            _ => self.vertices().filter(|id| id.birth as usize > constraint_count).collect(),
        }
    }

    fn id(&self, slot: u32) -> VertexId {
        VertexId { slot, birth: self.births[slot as usize] }
    }

    fn slot(&self, vertex: VertexId) -> u32 {
        assert!(self.has(vertex), "{vertex:?} has been cut off");
        vertex.slot
    }

    /// Makes sure of `count` free slots.
    fn reserve(&mut self, count: usize, budget: Budget) -> Result<(), Error> {
        let (d, old) = (self.dimension, self.births.len());
        if count <= self.free.len() {
            return Ok(());
        }
        // Growing by an eighth keeps both the copying and the idle memory small.
        let new = old + (count - self.free.len()).max(old / 8);
        let slot_bytes = d * size_of::<f64>() + (2 * d + 4) * size_of::<u32>();
        budget.admit(self.bytes() + (new - old) * slot_bytes)?;
        let end = u32::try_from(new).map_err(|_| Error::MemoryLimit)?;
        grow(&mut self.points, new * d, 0.0);
        grow(&mut self.incidence, new * d, NONE);
        grow(&mut self.adjacency, new * d, NONE);
        grow(&mut self.births, new, NONE);
        grow(&mut self.places, new, NONE);
        self.beyond.reserve_exact(new - self.beyond.len());
        self.free.reserve_exact(new - self.free.len());
        self.free.extend((old as u32..end).rev());
        Ok(())
    }

    /// Scales the vertex in `slot` so that it lies on or just beyond each of its constraints.
    #[inline(always)]
    fn push_out(&mut self, slot: u32, d: usize) -> Result<(), Error> {
        let point = row_mut(&mut self.points, slot, d);
        let mut least = f64::INFINITY;
        for &constraint in row(&self.incidence, slot, d) {
            let height = dot_from_below(row(&self.normals, constraint, d), point);
            if !(0.5..2.0).contains(&height) {
                return Err(Error::Degenerate);
            }
            least = if height < least { height } else { least };
        }
        point.iter_mut().for_each(|x| *x /= least);
        Ok(())
    }
}

/// `normal·x ≤ offset` as `a·x ≤ 1`.
fn normalize(dimension: usize, normal: &[f64], offset: f64) -> Result<Vec<f64>, Error> {
    check(normal, dimension)?;
    let a: Vec<f64> = normal.iter().map(|x| x / offset).collect();
    let sound = offset > 0.0 && a.iter().all(|x| x.is_finite());
    if sound { Ok(a) } else { Err(Error::BadHalfSpace) }
}

fn grow<T: Clone>(table: &mut Vec<T>, len: usize, fill: T) {
    table.reserve_exact(len - table.len());
    table.resize(len, fill);
}

#[inline(always)]
fn row<T>(table: &[T], index: u32, d: usize) -> &[T] {
    &table[index as usize * d..][..d]
}

#[inline(always)]
fn row_mut<T>(table: &mut [T], index: u32, d: usize) -> &mut [T] {
    &mut table[index as usize * d..][..d]
}
