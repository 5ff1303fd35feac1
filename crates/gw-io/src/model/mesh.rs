//! The faces of a mesh.

use std::ops::Range;

use earcut::Earcut;
use nalgebra::Vector3;

use crate::base::error::{Fault, Parsed};
use crate::base::limits::check_growth;

/// Polygons, each as the indices of its corners.
#[derive(Clone, Debug, Default)]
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

    /// How many corners the faces have in all.
    pub(crate) fn corners(&self) -> usize {
        self.corners.len()
    }

    pub(crate) fn get(&self, face: usize) -> &[usize] {
        &self.corners[self.ends[..face].last().copied().unwrap_or(0)..self.ends[face]]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[usize]> {
        spans(&self.ends).map(|span| &self.corners[span])
    }

    pub(crate) fn push(&mut self, corners: impl Iterator<Item = Parsed<usize>>) -> Parsed<()> {
        for corner in corners {
            self.corners.push(corner?);
            check_growth(self.corners.len(), 16)?;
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

/// A polygon's normal, as long as its area.
pub(crate) fn area(face: &[usize], position: impl Fn(usize) -> Vector3<f64>) -> Vector3<f64> {
    fan(face).fold(Vector3::zeros(), |sum, triangle| sum + 0.5 * normal(triangle.map(&position)))
}

fn fan(face: &[usize]) -> impl Iterator<Item = [usize; 3]> {
    face.windows(2).skip(1).map(|edge| [face[0], edge[0], edge[1]])
}

/// The triangles of a strip, which all look the same way.
pub(crate) fn strip(corners: &[usize]) -> impl Iterator<Item = [usize; 3]> {
    corners.windows(3).enumerate().map(|(k, three)| [three[k % 2], three[1 - k % 2], three[2]])
}

/// Adds triangles that cover a polygon once, convex or not, and look the way it does.
pub(crate) fn triangulate(
    face: &[usize],
    position: impl Fn(usize) -> Vector3<f64> + Copy,
    triangles: &mut Vec<[usize; 3]>,
) {
    let up = area(face, position);
    let looks_down = |triangle: [usize; 3]| normal(triangle.map(position)).dot(&up) < 0.0;
    if !up.norm().is_finite() || !fan(face).any(looks_down) {
        return triangles.extend(fan(face));
    }
    let dropped = up.iamax();
    let flat = face.iter().map(|&corner| [1, 2].map(|k| position(corner)[(dropped + k) % 3]));
    let mut ears = Vec::<usize>::new();
    Earcut::new().earcut(flat, &[], &mut ears);
    for ear in ears.as_chunks().0 {
        let [a, b, c] = ear.map(|k| face[k]);
        triangles.push(if looks_down([a, b, c]) { [a, c, b] } else { [a, b, c] });
    }
}
