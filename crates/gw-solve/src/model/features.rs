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

/// The weight of a kind of feature when none is given, for shapes whose largest root-mean-square
/// radius is `radius`. `normalized` shapes have lost their unit of length.
pub(crate) fn default_weight(
    kind: Features,
    cost: &Cost,
    dimension: usize,
    radius: f64,
    normalized: bool,
) -> f64 {
    // The squared displacement that costs as much as a unit of difference in the features.
    let displacement = match kind {
        Features::Pharmacophore if !normalized => 8.0,
        Features::Pharmacophore | Features::Label => 0.5 * radius * radius,
        Features::Sequence => 16.0 * radius * radius,
        Features::Columns => return 1.0,
    };
    displacement * radius.powi(2 * cost.power(dimension).unwrap_or(2) as i32 - 2)
}
