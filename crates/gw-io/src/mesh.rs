//! Faces, and the share of their area that each vertex stands for.

use std::ops::Range;

use crate::error::{Fault, Parsed};
use crate::record::Record;
use crate::space::{Vector, cross, difference, length, step};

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

/// The triangles that fan out from a face's first corner.
pub(crate) fn triangles(record: &Record, face: &[usize]) -> impl Iterator<Item = [Vector; 3]> {
    face.windows(2).skip(1).map(|edge| [face[0], edge[0], edge[1]].map(|i| record.position(i)))
}

/// A triangle's normal, as long as twice its area.
pub(crate) fn normal([a, b, c]: [Vector; 3]) -> Vector {
    cross(difference(b, a), difference(c, a))
}

/// Each face's area, shared equally among its corners, so that it does not matter at which corner
/// a polygon starts.
pub(crate) fn vertex_areas(record: &Record) -> Vec<f64> {
    let mut areas = vec![0.0; record.len()];
    for face in record.faces.iter() {
        let area = triangles(record, face).fold([0.0; 3], |sum, t| step(sum, 0.5, normal(t)));
        face.iter().for_each(|&vertex| areas[vertex] += length(area) / face.len() as f64);
    }
    areas
}
