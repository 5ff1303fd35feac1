//! A mask or a label image, in two or three dimensions.

use std::collections::BTreeMap;
use std::ops::Range;

use nalgebra::Vector3;

use super::grid::{Grid, Lattice};
use crate::base::error::Parsed;
use crate::base::limits::check_records;
use crate::base::scalar::Scalar;

#[derive(Debug)]
pub(crate) struct Image {
    /// Planes, rows and columns, of which the last run fastest.
    pub(crate) shape: [usize; 3],
    pub(crate) scalar: Scalar,
    pub(crate) data: Vec<u8>,
    /// A pixel's size along each of the three, where a column's width is 1.
    pub(crate) spacing: [f64; 3],
    /// What had to be guessed.
    pub(crate) notes: Vec<String>,
}

/// The pixels that have one value.
pub(crate) struct Label {
    /// From the first of them to the last.
    pub(crate) reach: Range<usize>,
    count: usize,
    /// How many of their sides they share.
    joints: usize,
}

impl Image {
    pub(crate) fn new(shape: [usize; 3], scalar: Scalar, data: Vec<u8>) -> Self {
        Self { shape, scalar, data, spacing: [1.0; 3], notes: Vec::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.shape.iter().product()
    }

    pub(crate) fn value(&self, n: usize) -> f64 {
        self.scalar.at(&self.data, n)
    }

    pub(crate) fn index(&self, n: usize) -> [usize; 3] {
        let [_, rows, columns] = self.shape;
        [n / columns / rows, n / columns % rows, n % columns]
    }

    pub(crate) fn grid(&self) -> Grid<'_> {
        let [planes, rows, columns] = self.shape;
        let steps = [2, 1, 0].map(|axis| Vector3::ith(axis, self.spacing[axis]));
        let lattice = Lattice { size: [columns, rows, planes], origin: Vector3::zeros(), steps };
        Grid { lattice, scalar: self.scalar, data: &self.data, level: None }
    }

    /// The labels by their numbers, which are positive. `None` for a picture in shades: some values
    /// are not whole, or most lie scattered rather than in patches.
    pub(crate) fn labels(&self) -> Parsed<Option<BTreeMap<usize, Label>>> {
        let [_, rows, columns] = self.shape;
        let mut labels = BTreeMap::new();
        for line in 0..self.len() / columns {
            let (mut start, end) = (line * columns, (line + 1) * columns);
            while start < end {
                let value = self.value(start);
                let run = start..(start + 1..end).find(|&n| self.value(n) != value).unwrap_or(end);
                start = run.end;
                if value.fract() != 0.0 {
                    return Ok(None);
                } else if value > 0.0 {
                    let below =
                        run.clone().filter(|n| line % rows > 0 && self.value(n - columns) == value);
                    let label = labels.entry(value as usize).or_insert(Label {
                        reach: run.clone(),
                        count: 0,
                        joints: 0,
                    });
                    label.joints += run.len() - 1 + below.count();
                    label.count += run.len();
                    label.reach.end = run.end;
                    if label.count == run.len() {
                        check_records(labels.len())?;
                    }
                }
            }
        }
        /// So few values are labels however they lie.
        const FEW: usize = 8;
        let patches = labels
            .values()
            .filter(|label| label.count > 1 && 4 * label.joints >= 3 * (label.count - 1));
        Ok((labels.len() <= FEW || 2 * patches.count() >= labels.len()).then_some(labels))
    }
}
