//! `Q` of the Procrustes-Wasserstein distance: the largest `⟨R, Σ⟩` over rotations `R`.

use ndarray::Array2;

use crate::Axes;
use crate::linalg::{best_isometry, view};

#[derive(Debug, Clone)]
pub(crate) struct Procrustes {
    /// `Σ` is the point times these, entry by entry.
    scales: Array2<f64>,
    reflect: bool,
}

impl Procrustes {
    pub(crate) fn new(dimension: usize, reflect: bool) -> Self {
        Self { scales: Array2::ones((dimension, dimension)), reflect }
    }

    pub(crate) fn in_axes(&self, left: &Axes, right: &Axes) -> Self {
        let mut scaled = self.clone();
        scaled.scales.iter_mut().zip(left.products(right)).for_each(|(s, factor)| *s *= factor);
        scaled
    }

    /// `Q` is linear in the point once the best rotation is fixed; this is that linear map.
    pub(crate) fn gradient(&self, point: &[f64]) -> Array2<f64> {
        let sigma = &self.scales * &view(self.scales.nrows(), point);
        best_isometry(sigma.view(), self.reflect) * &self.scales
    }

    pub(crate) fn value(&self, point: &[f64]) -> f64 {
        self.gradient(point).iter().zip(point).map(|(slope, entry)| slope * entry).sum()
    }

    pub(crate) fn ceiling(&self) -> f64 {
        self.scales.diag().sum()
    }
}
