//! The maps between two graphs that keep labels and bonds, and the best of them for a linear score.
//!
//! The maps need not be listed. One of them pairs the two canonical orders, and the others differ
//! from it by automorphisms, whose nested structure the programme follows.

mod assignment;
mod canonical;
pub(crate) mod mismatch;
mod partition;
mod programme;

use crate::graph::Graph;
use canonical::{Canonical, Group};
use mismatch::Mismatch;
use programme::{Node, Programme};

/// The most scores that the programme may hold in one table: 400 MB, or 7,000 like molecules.
const LARGEST_TABLE: usize = 50_000_000;

/// All maps from the atoms of one graph to those of another that keep labels and bonds.
pub struct Maps {
    orders: [Vec<usize>; 2],
    /// For each place in those orders, the first place of its orbit.
    orbits: Vec<usize>,
    root: Node,
}

/// A map of highest score.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BestMap {
    /// For each atom of the first graph, its image in the second.
    pub images: Vec<usize>,
    /// No map scores more, but for the rounding of a plain sum of one score for each atom.
    pub bound: f64,
}

impl Maps {
    /// The maps from one graph to another, or why there are none.
    pub fn new(from: &Graph, to: &Graph) -> Result<Self, Mismatch> {
        if let Some(mismatch) = Mismatch::of_atoms([from, to]) {
            return Err(mismatch);
        }
        let canonical = |graph| Canonical::of(graph).ok_or(Mismatch::TooSymmetric);
        let first = canonical(from)?;
        let second = if from == to { None } else { Some(canonical(to)?) };
        let second = second.as_ref().unwrap_or(&first);
        if first.certificate(&from.labels, &from.neighbours)
            != second.certificate(&to.labels, &to.neighbours)
        {
            return Err(Mismatch::between([from, to]));
        }
        if largest_table(&first.group, 1) > LARGEST_TABLE {
            return Err(Mismatch::TooSymmetric);
        }
        let targets = second.order.clone();
        let root = Node::new(&first.group, &[&targets]);
        Ok(Self { orbits: first.group.orbits(), orders: [first.order, targets], root })
    }

    /// One of the maps: for each atom of the first graph, its image in the second.
    pub fn any(&self) -> Vec<usize> {
        scatter(&self.orders[0], &self.orders[1])
    }

    /// All of the maps, unless there are more than `most`.
    pub fn all(&self, most: usize) -> Option<Vec<Vec<usize>>> {
        let maps = (self.root.count() <= most).then(|| self.root.list(0))?;
        Some(maps.iter().map(|images| scatter(&self.orders[0], images)).collect())
    }

    /// The map with the highest sum of `score(atom, image)`. Scores must be finite.
    ///
    /// Long work asks `stop` now and then, and gives `None` once that says yes.
    pub fn best(
        &self,
        score: impl Fn(usize, usize) -> f64,
        stop: &dyn Fn() -> bool,
    ) -> Option<BestMap> {
        let mut images = vec![0; self.orbits.len()];
        let bound = Programme { score, stop }.map(&self.root, &self.orders[0], 0, &mut images)?;
        Some(BestMap { images, bound })
    }

    /// A number for each atom of each graph. Some map sends an atom to another just when they agree.
    pub fn orbits(&self) -> [Vec<usize>; 2] {
        self.orders.each_ref().map(|order| scatter(order, &self.orbits))
    }
}

/// Turns values for places into values for the atoms at those places.
fn scatter(order: &[usize], values: &[usize]) -> Vec<usize> {
    let mut scattered = vec![0; order.len()];
    order.iter().zip(values).for_each(|(&atom, &value)| scattered[atom] = value);
    scattered
}

fn largest_table(group: &Group, targets: usize) -> usize {
    match group {
        Group::Product { runs, .. } => runs.iter().fold(0, |largest, run| {
            let copies = targets.saturating_mul(run.count);
            largest.max(copies.saturating_mul(run.count)).max(largest_table(&run.each, copies))
        }),
        Group::Cosets { shuffles, stabiliser } => {
            largest_table(stabiliser, targets.saturating_mul(shuffles.len()))
        }
    }
}
