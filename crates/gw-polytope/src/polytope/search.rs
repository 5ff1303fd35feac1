//! Finding vertices by walking along edges, in time that does not grow with the far side.

use std::collections::HashSet;

use super::{DRIFT, NONE, Polytope, TIE, VertexId, row};
use crate::vector::{check, dot, dot_from_below};
use crate::{Budget, Error};

impl Polytope {
    /// A vertex that maximises `direction·x`, up to ties.
    ///
    /// # Errors
    ///
    /// [`Error::BadVector`] and [`Error::Stopped`].
    pub fn farthest(&self, direction: &[f64], budget: Budget) -> Result<VertexId, Error> {
        check(direction, self.dimension)?;
        Ok(self.id(self.ascend(direction, f64::INFINITY, budget)?))
    }

    /// The vertices that the constraint `a·x ≤ 1` would cut off.
    pub(crate) fn vertices_beyond(
        &mut self,
        a: &[f64],
        budget: Budget,
    ) -> Result<impl Iterator<Item = &[f64]>, Error> {
        self.find_beyond(a, self.dimension, budget)?;
        Ok(self.beyond.iter().map(|&slot| row(&self.points, slot, self.dimension)))
    }

    /// Fills `beyond` and `places` with the vertices past `a·x ≤ 1`, which are connected. Returns
    /// the number of edges that leave them.
    #[inline(always)]
    pub(super) fn find_beyond(
        &mut self,
        a: &[f64],
        d: usize,
        budget: Budget,
    ) -> Result<usize, Error> {
        for slot in self.beyond.drain(..) {
            self.places[slot as usize] = NONE;
        }
        let is_beyond = |slot| dot_from_below(&a[..d], row(&self.points, slot, d)) > 1.0 + TIE;
        // Any vertex that is clearly beyond the plane will do as a seed.
        let seed = self.ascend(a, 1.0 + DRIFT, budget)?;
        if is_beyond(seed) {
            self.places[seed as usize] = 0;
            self.beyond.push(seed);
        }
        let (mut done, mut leaving) = (0, 0);
        while let Some(&slot) = self.beyond.get(done) {
            budget.poll(done)?;
            done += 1;
            for &next in row(&self.adjacency, slot, d) {
                if self.places[next as usize] != NONE {
                    continue;
                }
                if is_beyond(next) {
                    self.places[next as usize] = self.beyond.len() as u32;
                    self.beyond.push(next);
                } else {
                    leaving += 1;
                }
            }
        }
        Ok(leaving)
    }

    /// Walks uphill from the last cut until the top, or a height above `enough`. Where no edge
    /// rises clearly, the way up may start from any tied vertex, so the plateau is explored.
    fn ascend(&self, direction: &[f64], enough: f64, budget: Budget) -> Result<u32, Error> {
        let d = self.dimension;
        let height = |slot| dot(direction, row(&self.points, slot, d));
        let mut best = self.newest[0];
        let mut top = height(best);
        let (mut pending, mut seen, mut done) = (vec![best], HashSet::new(), 0);
        while let Some(slot) = pending.pop().filter(|_| top <= enough) {
            done += 1;
            budget.poll(done)?;
            let terms = direction.iter().zip(row(&self.points, best, d));
            let (level, tie) = (top, DRIFT * terms.map(|(g, x)| (g * x).abs()).sum::<f64>());
            for &next in row(&self.adjacency, slot, d) {
                let height = height(next);
                if height > top {
                    (best, top) = (next, height);
                }
                if (height - level).abs() <= tie && seen.insert(next) {
                    pending.push(next);
                }
            }
            if top > level + tie {
                pending.clear();
                pending.push(best);
            }
        }
        Ok(best)
    }
}
