//! A few points of equal weight that stand for many weighted ones.
//!
//! The mass is cut across its longest axis, again and again, into cells of equal mass, and each cell
//! gives the point nearest to its centre. The cuts follow the shape and not the coordinate axes, so
//! a turned copy gets the same points, turned, unless a symmetry leaves the choice to rounding.

use nalgebra::{DMatrix, DVector};

use super::links::distance;
use crate::base::error::Parsed;
use crate::base::limits::check_growth;

/// Weighted points, each with the index of what it stems from.
pub(super) struct Candidates {
    dimension: usize,
    coordinates: Vec<f64>,
    weights: Vec<f64>,
    pub(super) sources: Vec<usize>,
}

/// A candidate's place along the current axis, and its index.
type Member = (f64, usize);

impl Candidates {
    pub(super) fn new(dimension: usize) -> Self {
        Self { dimension, coordinates: Vec::new(), weights: Vec::new(), sources: Vec::new() }
    }

    /// Takes as many coordinates of `point` as there are dimensions.
    pub(super) fn push(&mut self, point: &[f64], weight: f64, source: usize) -> Parsed<()> {
        self.coordinates.extend(&point[..self.dimension]);
        self.weights.push(weight);
        self.sources.push(source);
        check_growth(self.weights.len(), 8 * self.dimension + 32)
    }

    pub(super) fn point(&self, index: usize) -> &[f64] {
        &self.coordinates[index * self.dimension..][..self.dimension]
    }

    /// The indices of `count` candidates, in the order given. There must be as many.
    pub(super) fn choose(&self, count: usize) -> Vec<usize> {
        let mut members: Vec<_> = (0..self.weights.len()).map(|index| (0.0, index)).collect();
        let mut chosen = Vec::with_capacity(count);
        self.divide(&mut members, count, &mut chosen);
        chosen.sort_unstable();
        chosen
    }

    fn divide(&self, cell: &mut [Member], count: usize, chosen: &mut Vec<usize>) {
        let mass: f64 = cell.iter().map(|&(_, i)| self.weights[i]).sum();
        let mut centre = vec![0.0; self.dimension];
        for &(_, i) in &*cell {
            let share = self.weights[i] / mass;
            centre.iter_mut().zip(self.point(i)).for_each(|(sum, x)| *sum += share * x);
        }
        if count == 1 {
            let offsets = cell.iter().map(|&(_, i)| (distance(self.point(i), &centre), i));
            return chosen.extend(offsets.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, i)| i));
        }
        self.sort_along_longest_axis(cell, &centre);
        let first = count / 2;
        let mut wanted = mass * first as f64 / count as f64;
        let cut = cell.iter().take_while(|&&(_, i)| {
            wanted -= self.weights[i];
            wanted > -0.5 * self.weights[i]
        });
        let cut = cut.count().clamp(first, cell.len() - (count - first));
        let (below, above) = cell.split_at_mut(cut);
        self.divide(below, first, chosen);
        self.divide(above, count - first, chosen);
    }

    fn sort_along_longest_axis(&self, cell: &mut [Member], centre: &[f64]) {
        let dimension = self.dimension;
        let mut scatter = vec![0.0; dimension * dimension];
        for &(_, i) in &*cell {
            let point = self.point(i);
            for (j, column) in scatter.chunks_exact_mut(dimension).enumerate() {
                let factor = self.weights[i] * (point[j] - centre[j]);
                (j..dimension).for_each(|k| column[k] += factor * (point[k] - centre[k]));
            }
        }
        // Only the lower triangle is read.
        let eigen =
            DMatrix::from_vec(dimension, dimension, scatter).try_symmetric_eigen(1e-15, 1000);
        let axis = match eigen {
            Some(eigen) => eigen.eigenvectors.column(eigen.eigenvalues.iamax()).into(),
            None => DVector::from_element(dimension, 1.0),
        };
        let mut skew = 0.0;
        for (place, i) in &mut *cell {
            let offsets = self.point(*i).iter().zip(centre).map(|(x, c)| x - c);
            *place = offsets.zip(axis.as_slice()).map(|(offset, along)| offset * along).sum();
            skew += self.weights[*i] * place.powi(3);
        }
        // An eigenvector has no direction of its own, so the longer tail gives it one.
        cell.iter_mut().for_each(|(place, _)| *place *= f64::signum(skew));
        cell.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    }
}
