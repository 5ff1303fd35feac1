//! Orders in which neighbours are close.

use crate::numeric::real::Tags;
use crate::numeric::simd::{larger, smaller, unrolled};
use crate::problem::level::Side;
use crate::problem::marginal::Marginal;

/// Splitting stops at cells of this size, which coarsening merges into one point.
pub(crate) const CELL: usize = 4;
/// Points looked at to choose the axis of a split.
const SAMPLE: usize = 32;

#[derive(Clone, Debug, Default)]
pub(crate) struct Sorter {
    /// Coordinates as integers, tagged with their points.
    keys: Vec<u64>,
    points: Vec<f64>,
    mass: Marginal,
}

impl Sorter {
    /// Puts `side` in k-d order: every aligned run of `2^k` points is a cell of the tree.
    pub(crate) fn sort(&mut self, side: &mut Side, dim: usize) {
        let tags = Tags::below(side.len());
        self.keys.clear();
        self.keys.extend(0..side.len() as u64);
        split(&mut self.keys, &side.points, dim, tags);
        std::mem::swap(&mut self.points, &mut side.points);
        std::mem::swap(&mut self.mass, &mut side.mass);
        side.mass.select(&self.mass, self.keys.iter().map(|&key| tags.index(f64::from_bits(key))));
        side.points.clear();
        unrolled!(
            dim = dim,
            for &i in &side.mass.index {
                side.points.extend_from_slice(&self.points[i * dim..][..dim]);
            }
        );
    }
}

fn split(keys: &mut [u64], points: &[f64], dim: usize, tags: Tags) {
    if keys.len() <= CELL {
        return;
    }
    let index = |key: u64| tags.index(f64::from_bits(key));
    let sample = keys.iter().step_by(keys.len().div_ceil(SAMPLE)).map(|&key| index(key));
    let axis = widest_axis(sample, points, dim);
    for key in keys.iter_mut() {
        let i = index(*key);
        // Flipping these bits makes integers compare as the numbers do.
        let bits = points[i * dim + axis].to_bits();
        let ordered = bits ^ ((bits as i64 >> 63) as u64 | 1 << 63);
        *key = tags.put_one(f64::from_bits(ordered), i).to_bits();
    }
    let half = keys.len().next_power_of_two() / 2;
    keys.select_nth_unstable(half);
    let (left, right) = keys.split_at_mut(half);
    split(left, points, dim, tags);
    split(right, points, dim, tags);
}

/// The axis along which the chosen points extend most.
#[inline]
pub(crate) fn widest_axis(
    chosen: impl Iterator<Item = usize> + Clone,
    points: &[f64],
    dim: usize,
) -> usize {
    let mut widest = (0.0, 0);
    for axis in 0..dim {
        let values = chosen.clone().map(|i| points[i * dim + axis]);
        let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), value| {
            (smaller(low, value), larger(high, value))
        });
        if high - low > widest.0 {
            widest = (high - low, axis);
        }
    }
    widest.1
}
