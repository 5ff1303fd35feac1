//! What points have besides their positions, as rows whose squared distances add to a plan's cost.
//!
//! This is the fused term of Vayer et al., *Optimal transport for structured data* (2019).

use std::collections::{BTreeMap, BTreeSet};

use ndarray::{Array2, CowArray, Ix2};

use crate::model::choices::{Cost, Features};
use crate::model::error::Error;
use crate::model::shape::Shape;

/// The most numbers that the labels of one pair may be spread over: 1 GiB.
const MAX_ENTRIES: usize = 1 << 27;
/// A typical root-mean-square radius of a ligand, in ångströms. With it the weight of pharmacophore
/// flags is the same for all molecules, so that their distances can be compared.
const LIGAND_RADIUS: f64 = 4.0;

/// The features of two shapes. A plan pays `weight · Σ π_ij ‖f_i − g_j‖²`.
pub(crate) struct Tables<'a> {
    /// A row for every point, and the same columns for both shapes.
    pub(crate) rows: [CowArray<'a, f64, Ix2>; 2],
    pub(crate) weight: f64,
}

impl<'a> Tables<'a> {
    pub(crate) fn new(shapes: [&'a Shape; 2], kind: Features, weight: f64) -> Result<Self, Error> {
        Ok(match kind {
            // Two unequal labels differ in two columns.
            Features::Label => Self { rows: indicators(shapes)?, weight: 0.5 * weight },
            Features::Sequence => Self { rows: shapes.map(|shape| places(shape).into()), weight },
            Features::Pharmacophore | Features::Columns => {
                let [first, second] = both(shapes.map(Shape::features), "features")?;
                if first.ncols() != second.ncols() {
                    return Err(Error::Pair(format!(
                        "the shapes have {} and {} features for each point, but need the same",
                        first.ncols(),
                        second.ncols()
                    )));
                }
                Self { rows: [first.into(), second.into()], weight }
            }
        })
    }

    /// The rows times `√weight`, so that a plan pays their plain squared distances.
    pub(crate) fn weighted(&self) -> [Array2<f64>; 2] {
        self.rows.each_ref().map(|rows| rows * self.weight.sqrt())
    }
}

fn both<T>(found: [Option<T>; 2], what: &str) -> Result<[T; 2], Error> {
    let which = match found {
        [Some(first), Some(second)] => return Ok([first, second]),
        [None, _] => "first",
        _ => "second",
    };
    Err(Error::Pair(format!("features cannot be compared: the {which} shape has no {what}")))
}

/// Each point's place in the order of the points, from 0 to 1.
fn places(shape: &Shape) -> Array2<f64> {
    let last = (shape.len() - 1).max(1) as f64;
    Array2::from_shape_fn((shape.len(), 1), |(point, _)| point as f64 / last)
}

/// A column for each label that the shapes share, and for each shape one for all its others.
fn indicators<'a>(shapes: [&Shape; 2]) -> Result<[CowArray<'a, f64, Ix2>; 2], Error> {
    let labels = both(shapes.map(Shape::labels), "labels")?;
    let [first, second] = labels.map(BTreeSet::from_iter);
    let shared: BTreeMap<_, usize> = first.intersection(&second).copied().zip(2..).collect();
    if shared.len() * (labels[0].len() + labels[1].len()) > MAX_ENTRIES {
        return Err(Error::Pair(format!(
            "the shapes share {} labels, too many to be features of so many points",
            shared.len()
        )));
    }
    Ok([0, 1].map(|side| {
        let mut rows = Array2::zeros((labels[side].len(), shared.len() + 2));
        for (point, label) in labels[side].iter().enumerate() {
            rows[[point, shared.get(label).copied().unwrap_or(side)]] = 1.0;
        }
        rows.into()
    }))
}

/// The weight of a kind of feature when none is given. `docs/features.md` says how it was chosen.
pub(crate) fn default_weight<'a>(
    kind: Features,
    cost: &Cost,
    shapes: impl IntoIterator<Item = &'a Shape> + Clone,
    normalized: bool,
) -> f64 {
    let asked_by = |shape: &Shape| {
        let spread = Some(shape.spread()).filter(|&spread| spread > 0.0);
        let unit = spread.filter(|_| normalized).unwrap_or(1.0);
        let radius = match kind {
            Features::Pharmacophore if !normalized => LIGAND_RADIUS,
            _ => spread? / unit,
        };
        // The move that costs as much as a unit of difference in the features.
        let displacement = match kind {
            Features::Pharmacophore | Features::Columns => radius,
            Features::Label => 2.0 * radius,
            Features::Sequence => 0.5 * chain_length(shape) / unit,
        };
        Some(displacement.powi(2) * price_of_displacement(cost, shape.dimension(), radius))
    };
    let largest = shapes.clone().into_iter().filter_map(asked_by).reduce(f64::max).unwrap_or(1.0);
    let variance = (kind == Features::Columns).then(|| pooled_variance(shapes));
    largest / variance.filter(|variance| variance.is_normal()).unwrap_or(1.0)
}

/// About what a cost charges for moving the points of a shape by a mean squared distance of 1.
fn price_of_displacement(cost: &Cost, dimension: usize, radius: f64) -> f64 {
    let factor = match cost {
        Cost::Cgw | Cost::Igw => 2.0,
        Cost::Gw2 => 16.0,
        Cost::Dgw => (1..=dimension).map(|k| k as f64 / dimension as f64).product(),
        Cost::Procrustes | Cost::Form(_) => 1.0,
    };
    factor * radius.powi(2 * cost.power(dimension).unwrap_or(2) as i32 - 2)
}

/// The variance of the features over all the shapes' mass, summed over the columns (by West's update).
fn pooled_variance<'a>(shapes: impl IntoIterator<Item = &'a Shape>) -> f64 {
    let (mut mass, mut means, mut squares) = (0.0, Vec::new(), 0.0);
    for shape in shapes {
        let Some(rows) = shape.features() else { continue };
        means.resize(rows.ncols(), 0.0);
        for (row, &weight) in rows.outer_iter().zip(shape.weights()).filter(|(_, w)| **w > 0.0) {
            let share = weight / (mass + weight);
            for (mean, value) in means.iter_mut().zip(row) {
                squares += mass * share * (value - *mean).powi(2);
                *mean += share * (value - *mean);
            }
            mass += weight;
        }
    }
    squares / mass
}

/// The length of the path through the points in their order.
fn chain_length(shape: &Shape) -> f64 {
    let points = shape.points();
    let step = |to: usize| {
        points.row(to).iter().zip(points.row(to - 1)).fold(0.0, |step, (x, y)| (x - y).hypot(step))
    };
    (1..shape.len()).map(step).sum()
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn default_weights_follow_the_units_of_lengths_and_of_columns() {
        let shape = |length: f64, unit: f64, offset: f64| {
            let points = array![[-3.0, 0.0], [3.0, 0.0]] * length;
            Shape::new(points).unwrap().with_features(array![[0.0], [2.0]] * unit + offset).unwrap()
        };
        let plain = [shape(1.0, 1.0, 0.0), shape(0.5, 1.0, 2.0)];
        let scaled = [shape(2.0, 4.0, 7.0), shape(1.0, 4.0, 15.0)];
        let kinds =
            [Features::Label, Features::Sequence, Features::Columns, Features::Pharmacophore];
        let weights = |cost, shapes, normalized| {
            kinds.map(|kind| (1e9 * default_weight(kind, cost, shapes, normalized)).round() / 1e9)
        };
        assert_eq!(weights(&Cost::Procrustes, &plain, false), [36.0, 9.0, 4.5, 16.0]);
        assert_eq!(weights(&Cost::Procrustes, &scaled, false), [144.0, 36.0, 1.125, 16.0]);
        assert_eq!(weights(&Cost::Procrustes, &plain, true), [4.0, 1.0, 0.5, 1.0]);
        assert_eq!(weights(&Cost::Igw, &plain, false), [648.0, 162.0, 81.0, 512.0]);
    }
}
