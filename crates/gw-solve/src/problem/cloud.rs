//! A shape as the searches see it: centred, and whitened along its principal axes.
//!
//! The invariant is that the whitened covariance is at most the identity. It is checked from the
//! whitened points themselves, not assumed from the eigenvectors, and it gives `‖K‖ ≤ 1`.

use gw_forms::Axes;
use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis, s};

#[derive(Debug, Clone)]
pub(crate) struct Cloud {
    /// For each row, its index in the shape. Points of zero weight have no row.
    pub(crate) indices: Vec<usize>,
    pub(crate) weights: Array1<f64>,
    /// Whitened coordinates, then the extra columns whose inner products sum to `z`.
    pub(crate) features: Array2<f64>,
    pub(crate) axes: Axes,
}

/// `Σ weight · row · rowᵀ`.
pub(crate) fn covariance(rows: ArrayView2<'_, f64>, weights: ArrayView1<'_, f64>) -> Array2<f64> {
    (&rows * &weights.insert_axis(Axis(1))).t().dot(&rows)
}

impl Cloud {
    pub(crate) fn len(&self) -> usize {
        self.indices.len()
    }

    pub(crate) fn dimension(&self) -> usize {
        self.axes.extents().len()
    }

    /// The coordinates along the principal axes, in the shape's own unit.
    pub(crate) fn positions(&self) -> Array2<f64> {
        &self.features.slice(s![.., ..self.dimension()]) * &self.axes.extents()
    }

    /// The row that holds a point, unless it has no weight.
    pub(crate) fn row_of(&self, index: usize) -> Option<usize> {
        match self.indices.get(index) {
            Some(&same) if same == index => Some(index),
            _ => self.indices.binary_search(&index).ok(),
        }
    }
}

/// How a point's coordinates lie in a matrix with a row for each column of the first cloud and a
/// column for each of the second: `K` is its first block, and `z` the trace of its last.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    dimensions: [usize; 2],
    extra: usize,
}

impl Layout {
    pub(crate) fn of(clouds: &[Cloud; 2]) -> Self {
        let dimensions = clouds.each_ref().map(Cloud::dimension);
        Self { dimensions, extra: clouds[0].features.ncols() - dimensions[0] }
    }

    /// The length of a point.
    pub(crate) fn coordinates(self) -> usize {
        self.dimensions[0] * self.dimensions[1] + self.extra.min(1)
    }

    /// Calls `visit` with a coordinate, and the row and the column of each entry that adds to it.
    #[inline]
    pub(crate) fn for_each(self, mut visit: impl FnMut(usize, usize, usize)) {
        let [p, q] = self.dimensions;
        (0..p).for_each(|i| (0..q).for_each(|j| visit(i * q + j, i, j)));
        (0..self.extra).for_each(|k| visit(p * q, p + k, q + k));
    }

    /// Writes the row-major matrix `G` for which a pair of rows scores `xᵀGy` along a direction,
    /// in this unit.
    pub(crate) fn spread(self, direction: &[f64], unit: f64, matrix: &mut Vec<f64>) {
        let [rows, columns] = self.dimensions.map(|d| d + self.extra);
        matrix.clear();
        matrix.resize(rows * columns, 0.0);
        self.for_each(|coordinate, i, j| matrix[i * columns + j] = direction[coordinate] / unit);
    }

    /// Adds to a point this multiple of the row-major `Σ π_ij x_i y_jᵀ`.
    pub(crate) fn gather(self, moment: &[f64], mass: f64, point: &mut [f64]) {
        let columns = self.dimensions[1] + self.extra;
        self.for_each(|coordinate, i, j| point[coordinate] += mass * moment[i * columns + j]);
    }
}
