//! Plans that come from elsewhere than the oracle: their points, and whether they are allowed.

use gw_forms::interval::Interval;
use gw_ot::Flow;

use crate::model::vector::add_scaled;
use crate::problem::Problem;
use crate::problem::rounding::{FITS, RUN};

impl Problem {
    /// The point of the plan that moves all mass from one row to another.
    pub(crate) fn point_of_pair(&self, source: usize, target: usize) -> Vec<f64> {
        let mut point = vec![0.0; self.coordinates()];
        self.add_pair([source, target], 1.0, &mut point);
        point
    }

    /// The point of a plan between the shapes.
    pub(crate) fn point_of(&self, plan: &[Flow]) -> Vec<f64> {
        let mut point = vec![0.0; self.coordinates()];
        for run in plan.chunks(RUN) {
            let mut sum = vec![0.0; point.len()];
            for flow in run {
                self.rows(flow)
                    .into_iter()
                    .for_each(|rows| self.add_pair(rows, flow.mass, &mut sum));
            }
            add_scaled(&mut point, 1.0, &sum);
        }
        point
    }

    fn add_pair(&self, [source, target]: [usize; 2], mass: f64, point: &mut [f64]) {
        let (x, y) = (self.clouds[0].features.row(source), self.clouds[1].features.row(target));
        self.layout().for_each(|coordinate, i, j| point[coordinate] += mass * x[i] * y[j]);
    }

    /// The rows that a flow joins, unless one of its points has no weight.
    fn rows(&self, flow: &Flow) -> Option<[usize; 2]> {
        Some([self.clouds[0].row_of(flow.source)?, self.clouds[1].row_of(flow.target)?])
    }

    /// At least the distance of a plan that keeps to the groups, however well it fits the weights.
    pub(crate) fn distance_of(&self, plan: &[Flow]) -> f64 {
        let [x, y] = self.clouds.each_ref().map(|cloud| {
            cloud.features.fold_axis(ndarray::Axis(0), 0.0, |most: &f64, x| most.max(x.abs()))
        });
        let summed = super::rounding::summed(plan.len(), x.len(), true);
        let (mut shifts, misplaced) = (vec![summed; self.coordinates()], self.misplaced(plan));
        self.layout().for_each(|k, i, j| shifts[k] += 4.0 * misplaced * x[i] * y[j]);
        let value = self.objective.value(&self.point_of(plan));
        self.distance(value - self.objective.sensitivity(&shifts))
    }

    /// Whether a plan keeps what must be matched, and fits the weights as well as a transport's.
    pub(crate) fn admits(&self, plan: &[Flow]) -> bool {
        let group_of = [0, 1].map(|side| self.group_of_rows(side));
        let stays = |flow| self.rows(flow).is_some_and(|[i, j]| group_of[0][i] == group_of[1][j]);
        plan.iter().all(stays) && self.misplaced(plan) <= self.stray && self.keeps_bonds(plan)
    }

    /// For each row of one side, the place of its group.
    pub(crate) fn group_of_rows(&self, side: usize) -> Vec<usize> {
        let mut places = vec![0; self.clouds[side].len()];
        for (place, group) in self.groups.iter().enumerate() {
            group.rows[side].iter().for_each(|&row| places[row] = place);
        }
        places
    }

    /// Whether a plan is a map that keeps the bonds, if it must be.
    pub(crate) fn keeps_bonds(&self, plan: &[Flow]) -> bool {
        self.bonds.iter().all(|bonds| bonds.admits(plan))
    }

    /// The mass by which a plan misses the weights, beyond an error relative to each.
    fn misplaced(&self, plan: &[Flow]) -> f64 {
        let mut left = self.clouds.each_ref().map(|cloud| cloud.weights.mapv(Interval::from));
        for (rows, flow) in plan.iter().filter_map(|flow| Some((self.rows(flow)?, flow))) {
            (0..2).for_each(|k| left[k][rows[k]] = left[k][rows[k]] - flow.mass.into());
        }
        let weights = self.clouds.iter().flat_map(|cloud| &cloud.weights);
        let excess = |(left, weight): (&Interval, &f64)| left.middle().abs() - FITS * weight;
        left.iter().flatten().zip(weights).map(|pair| excess(pair).max(0.0)).sum()
    }
}
