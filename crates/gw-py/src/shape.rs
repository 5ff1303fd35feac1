//! Arrays to a checked shape, and back.

use gw_solve::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray1, PyReadonlyArray2, ToPyArray};
use pyo3::exceptions::PyValueError;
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
        features: Option<PyReadonlyArray2<'_, f64>>,
        bonds: Option<PyReadonlyArray2<'_, isize>>,
        name: String,
    ) -> PyResult<Self> {
        let bonds = bonds.as_ref().map(indices).transpose()?;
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
            if let Some(features) = features {
                shape = shape.with_features(features.as_array().to_owned())?;
            }
            bonds.into_iter().try_fold(shape, gw_solve::Shape::with_bonds)
        };
        Ok(Self { shape: copy().map_err(|error| about(&name, error))?, name })
    }

    #[staticmethod]
    #[pyo3(signature = (count, dimension = 1))]
    fn check_size(count: usize, dimension: usize) -> PyResult<()> {
        gw_solve::Shape::check_size(count, dimension).map_err(from_solver)
    }
}

pub(crate) fn about_pair(a: &Shape, b: &Shape) -> impl FnOnce(gw_solve::Error) -> PyErr {
    |error| about(&format!("{} and {}", a.name, b.name), error)
}

/// The solver's shapes, and their names.
pub(crate) fn unzipped(shapes: &[PyRef<'_, Shape>]) -> (Vec<gw_solve::Shape>, Vec<String>) {
    shapes.iter().map(|each| (each.shape.clone(), each.name.clone())).unzip()
}

/// The fields of a `multigw.Shape` that the solver made.
#[derive(IntoPyObject)]
pub(crate) struct Made<'py> {
    points: Bound<'py, PyArray2<f64>>,
    weights: Bound<'py, PyArray1<f64>>,
    labels: Option<Vec<String>>,
    features: Option<Bound<'py, PyArray2<f64>>>,
    bonds: Option<Bound<'py, PyArray2<isize>>>,
}

impl<'py> Made<'py> {
    pub(crate) fn new(py: Python<'py>, shape: &gw_solve::Shape) -> Self {
        Self {
            points: shape.points().to_pyarray(py),
            weights: shape.weights().to_pyarray(py),
            labels: shape.labels().map(Into::into),
            features: shape.features().map(|features| features.to_pyarray(py)),
            bonds: shape.bonds().map(|bonds| index_rows(py, bonds)),
        }
    }
}

/// Bonds or faces as an array.
pub(crate) fn index_rows<'py, const N: usize>(
    py: Python<'py>,
    rows: &[[usize; N]],
) -> Bound<'py, PyArray2<isize>> {
    Array2::from_shape_fn((rows.len(), N), |(row, k)| rows[row][k] as isize).into_pyarray(py)
}

/// An array as bonds or faces.
pub(crate) fn indices<const N: usize>(
    array: &PyReadonlyArray2<'_, isize>,
) -> PyResult<Vec<[usize; N]>> {
    let array = array.as_array();
    if array.ncols() != N || array.iter().any(|&index| index < 0) {
        return Err(PyValueError::new_err(format!("expected rows of {N} indices of points")));
    }
    Ok(array.rows().into_iter().map(|row| std::array::from_fn(|k| row[k] as usize)).collect())
}
