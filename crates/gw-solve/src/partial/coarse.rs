//! A coarse copy of a large pair, on which the pose is found, and the way back for its plans.

use gw_ot::Flow;
use ndarray::Array2;

use super::pair::{Pair, SLIVER};
use super::side::Side;
use crate::model::limits::Limits;
use crate::problem::clusters;

/// The clusters of the heavier shape.
const CLUSTERS: usize = 768;

pub(super) struct Coarse {
    pub(super) pair: Pair,
    /// For the lighter shape and the heavier, the points of each cluster.
    clusters: [Vec<Vec<usize>>; 2],
}

impl Coarse {
    pub(super) fn new(fine: &Pair, limits: &Limits) -> Self {
        // Clusters of the two shapes should weigh about the same.
        let share = fine.light_mass / fine.heavy.masses.iter().sum::<f64>();
        let count = ((share * CLUSTERS as f64) as usize).clamp(CLUSTERS / 8, CLUSTERS);
        let clusters = [cut(&fine.light, count, limits), cut(&fine.heavy, CLUSTERS, limits)];
        Self { pair: fine.merged(&clusters), clusters }
    }

    /// Spreads each flow between two clusters over their points, in order.
    pub(super) fn lift(&self, fine: &Pair, plan: &[Flow]) -> Vec<Flow> {
        let sides = [&fine.light, &fine.heavy];
        let mut spare = sides.map(|side| side.masses.clone());
        let mut next = self.clusters.each_ref().map(|clusters| vec![0; clusters.len()]);
        let mut lifted = Vec::new();
        for flow in plan {
            let (ends, mut left) = ([flow.source, flow.target], flow.mass);
            while left > SLIVER * flow.mass
                && let [Some(&source), Some(&target)] =
                    [0, 1].map(|side| self.clusters[side][ends[side]].get(next[side][ends[side]]))
            {
                let mass = left.min(spare[0][source]).min(spare[1][target]);
                lifted.push(Flow { source, target, mass });
                left -= mass;
                for (side, point) in [source, target].into_iter().enumerate() {
                    spare[side][point] -= mass;
                    if spare[side][point] <= SLIVER * sides[side].masses[point] {
                        next[side][ends[side]] += 1;
                    }
                }
            }
        }
        lifted
    }
}

/// About `count` clusters, none of which spans two labels.
fn cut(side: &Side, count: usize, limits: &Limits) -> Vec<Vec<usize>> {
    let positions = Array2::from_shape_fn((side.len(), 3), |(i, axis)| side.points[i][axis]);
    let cut = |rows: Vec<usize>| {
        let count = (count * rows.len()).div_ceil(side.len()).min(rows.len());
        clusters::of(&rows, positions.view(), (&side.masses).into(), count, limits)
    };
    side.by_label().into_values().flat_map(cut).collect()
}
