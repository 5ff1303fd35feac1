//! The faces of a mesh.

use std::ops::Range;

use nalgebra::Vector3;

use crate::base::error::{Fault, Parsed};

/// Polygons, each as the indices of its corners.
#[derive(Debug, Default)]
pub(crate) struct Faces {
    corners: Vec<usize>,
    /// Where each face ends in `corners`.
    ends: Vec<usize>,
}

impl Faces {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[usize]> {
        spans(&self.ends).map(|span| &self.corners[span])
    }

    pub(crate) fn push(&mut self, corners: impl Iterator<Item = Parsed<usize>>) -> Parsed<()> {
        for corner in corners {
            self.corners.push(corner?);
        }
        self.ends.push(self.corners.len());
        Ok(())
    }

    /// Makes every face look the other way.
    pub(crate) fn flip(&mut self) {
        spans(&self.ends).for_each(|span| self.corners[span].reverse());
    }
}

fn spans(ends: &[usize]) -> impl Iterator<Item = Range<usize>> {
    [&0].into_iter().chain(ends).zip(ends).map(|(&start, &end)| start..end)
}

/// The index that `number` spells, if a mesh of `vertices` has it.
pub(crate) fn corner(number: f64, vertices: usize) -> Parsed<usize> {
    if number >= 0.0 && number < vertices as f64 && number.fract() == 0.0 {
        return Ok(number as usize);
    }
    Err(Fault::new(format!(
        "a face names a vertex that is not among the {vertices}; correct the face or the count"
    )))
}

/// A triangle's normal, as long as twice its area.
pub(crate) fn normal([a, b, c]: [Vector3<f64>; 3]) -> Vector3<f64> {
    (b - a).cross(&(c - a))
}
