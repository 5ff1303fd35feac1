//! Arrays to a checked shape.

use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::error::{about, from_solver};

#[pyclass(frozen)]
pub(crate) struct Shape {
    pub(crate) shape: gw_solve::Shape,
    /// What messages call it.
    pub(crate) name: String,
}

#[pymethods]
impl Shape {
    /// Copies the arrays, so Python may change them while the solver runs.
    #[new]
    fn new(
        points: PyReadonlyArray2<'_, f64>,
        weights: Option<PyReadonlyArray1<'_, f64>>,
        labels: Option<Vec<String>>,
        name: String,
    ) -> PyResult<Self> {
        let copy = || {
            let points = points.as_array();
            gw_solve::Shape::check_size(points.nrows(), points.ncols())?;
            let mut shape = gw_solve::Shape::new(points.to_owned())?;
            if let Some(weights) = weights.as_ref().map(|weights| weights.as_array()) {
                gw_solve::Shape::check_size(weights.len(), 1)?;
                shape = shape.with_weights(weights.to_owned())?;
            }
            if let Some(labels) = labels {
                shape = shape.with_labels(labels)?;
            }
            Ok(shape)
        };
        Ok(Self { shape: copy().map_err(|error| about(&name, error))?, name })
    }

    #[staticmethod]
    #[pyo3(signature = (count, dimension = 1))]
    fn check_size(count: usize, dimension: usize) -> PyResult<()> {
        gw_solve::Shape::check_size(count, dimension).map_err(from_solver)
    }
}
