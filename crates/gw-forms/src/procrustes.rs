//! `Q` of the Procrustes-Wasserstein distance: the largest `⟨R, Σ⟩` over rotations `R`.

use ndarray::Array2;

use crate::Axes;
use crate::linalg::{best_isometry, dot, length, small_isometry, view};

#[derive(Debug, Clone)]
pub(crate) struct BestRotation {
    /// `Σ` is the point times these, entry by entry.
    scales: Array2<f64>,
    reflect: bool,
}

impl BestRotation {
    pub(crate) fn new(dimension: usize, reflect: bool) -> Self {
        Self { scales: Array2::ones((dimension, dimension)), reflect }
    }

    pub(crate) fn in_axes(&self, left: &Axes, right: &Axes) -> Self {
        let mut scaled = self.clone();
        scaled.scales.iter_mut().zip(left.products(right)).for_each(|(s, factor)| *s *= factor);
        scaled
    }

    /// `Q` is linear in the point once the best rotation is fixed; `then` is given that linear map.
    fn with_gradient<T>(&self, point: &[f64], then: impl FnOnce(&[f64]) -> T) -> T {
        let scales = self.scales.as_slice().expect("made row-major");
        if scales.len() <= 9 {
            let scaled = |matrix: &[f64]| -> [f64; 9] {
                std::array::from_fn(|k| scales.get(k).map_or(0.0, |scale| scale * matrix[k]))
            };
            if let Some(best) = small_isometry(&scaled(point)[..scales.len()], self.reflect) {
                return then(&scaled(&best)[..scales.len()]);
            }
        }
        let sigma = &self.scales * &view(self.scales.nrows(), point);
        then(&Vec::from_iter(best_isometry(sigma.view(), self.reflect) * &self.scales))
    }

    pub(crate) fn gradient(&self, point: &[f64], gradient: &mut [f64]) {
        self.with_gradient(point, |slopes| gradient.copy_from_slice(slopes));
    }

    pub(crate) fn value(&self, point: &[f64]) -> f64 {
        self.with_gradient(point, |slopes| dot(slopes, point))
    }

    pub(crate) fn ceiling(&self) -> f64 {
        self.scales.diag().sum()
    }

    pub(crate) fn magnitude(&self) -> f64 {
        2.0 * self.scales.sum()
    }

    /// Each row of a rotation has length 1.
    pub(crate) fn sensitivity(&self, errors: &[f64]) -> f64 {
        let rows = self.scales.rows().into_iter().zip(errors.chunks(self.scales.ncols()));
        rows.map(|(scales, errors)| length(scales.iter().zip(errors).map(|(s, e)| s * e))).sum()
    }
}
