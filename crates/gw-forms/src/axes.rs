//! The coordinates in which a search sees one shape.

use ndarray::{Array1, Array2, ArrayView1, ArrayView2};

/// A shape's axes and its extent along each: a point is `directions · diag(extents) · whitened`.
#[derive(Debug, Clone, PartialEq)]
pub struct Axes {
    directions: Array2<f64>,
    extents: Array1<f64>,
    norm_extent: f64,
}

impl Axes {
    /// The columns of `directions` must form a rotation. `norm_extent` is the unit of the squared
    /// norm, the extra coordinate that `gw2` uses.
    pub fn new(directions: Array2<f64>, extents: Array1<f64>, norm_extent: f64) -> Self {
        Self { directions, extents, norm_extent }
    }

    /// The rotation whose columns are the axes.
    pub fn directions(&self) -> ArrayView2<'_, f64> {
        self.directions.view()
    }

    /// The extent along each axis.
    pub fn extents(&self) -> ArrayView1<'_, f64> {
        self.extents.view()
    }

    /// The unit of the squared norm.
    pub fn norm_extent(&self) -> f64 {
        self.norm_extent
    }

    /// The matrix that takes whitened coordinates to the shape's own.
    pub(crate) fn matrix(&self) -> Array2<f64> {
        &self.directions * &self.extents
    }

    /// The factor by which whitening divides each entry of a cross-covariance, row-major.
    pub(crate) fn products<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = f64> + 'a {
        self.extents.iter().flat_map(|left| other.extents.iter().map(move |right| left * right))
    }
}
