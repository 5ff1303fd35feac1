//! One or two shapes: their distance and their handedness.

use std::ops::ControlFlow::Continue;

use gw_solve::{Error, Solution};
use numpy::{PyArray1, PyArray2, ToPyArray};
use pyo3::prelude::*;

use crate::error::about;
use crate::settings::Settings;
use crate::shape::Shape;
use crate::work::interruptible;

type Vector<'py, T> = Bound<'py, PyArray1<T>>;

/// The fields of `multigw.Solution`.
#[derive(IntoPyObject)]
pub(crate) struct Answer<'py> {
    cost: String,
    t: Option<f64>,
    length: Option<f64>,
    method: String,
    distance: f64,
    lower_bound: f64,
    squared_distance: f64,
    status: String,
    points: (usize, usize),
    ot_calls: u64,
    seconds: f64,
    alignment: Alignment<'py>,
    /// In compressed rows: the masses, their columns, and where each row starts.
    #[pyo3(item("_rows"))]
    plan: (Vector<'py, f64>, Vector<'py, i32>, Vector<'py, i32>),
}

/// The fields of `multigw.Alignment`.
#[derive(IntoPyObject)]
struct Alignment<'py> {
    matrix: Bound<'py, PyArray2<f64>>,
    translation: Vector<'py, f64>,
    reflected: bool,
    rmsd: f64,
}

impl<'py> Answer<'py> {
    pub(crate) fn new(py: Python<'py>, solution: &Solution) -> Self {
        let Solution { alignment, plan, points, .. } = solution;
        let row_start = |row| plan.partition_point(|flow| flow.source < row) as i32;
        Self {
            cost: solution.cost.to_string(),
            t: solution.t,
            length: solution.length,
            method: solution.method.to_string(),
            distance: solution.distance,
            lower_bound: solution.lower_bound,
            squared_distance: solution.squared_distance,
            status: solution.status.to_string(),
            points: (*points).into(),
            ot_calls: solution.ot_calls,
            seconds: solution.seconds,
            alignment: Alignment {
                matrix: alignment.matrix.to_pyarray(py),
                translation: alignment.translation.to_pyarray(py),
                reflected: alignment.reflected,
                rmsd: alignment.rmsd,
            },
            plan: (
                PyArray1::from_iter(py, plan.iter().map(|flow| flow.mass)),
                PyArray1::from_iter(py, plan.iter().map(|flow| flow.target as i32)),
                PyArray1::from_iter(py, (0..=points[0]).map(row_start)),
            ),
        }
    }
}

#[pyfunction]
pub(crate) fn distance<'py>(
    py: Python<'py>,
    a: &Shape,
    b: &Shape,
    settings: &Settings,
) -> PyResult<Answer<'py>> {
    let solution = interruptible(py, &settings.0, |interrupt| {
        gw_solve::distance_with(&a.shape, &b.shape, &settings.0, interrupt, |_| Continue(()))
            .map_err(about_pair(a, b))
    })?;
    Ok(Answer::new(py, &solution))
}

/// The verdict, the index, its lower bound, and the distance to the mirror image.
#[pyfunction]
pub(crate) fn chirality<'py>(
    py: Python<'py>,
    a: &Shape,
    settings: &Settings,
    tolerance: f64,
) -> PyResult<(String, f64, f64, Answer<'py>)> {
    let result = interruptible(py, &settings.0, |interrupt| {
        gw_solve::chirality_with(&a.shape, &settings.0, tolerance, interrupt, |_| Continue(()))
            .map_err(|error| about(&a.name, error))
    })?;
    let mirrored = Answer::new(py, &result.mirrored);
    Ok((result.verdict.to_string(), result.index, result.index_lower_bound, mirrored))
}

/// The verdict, why it is undecided, and the direct and the mirrored distance.
#[pyfunction]
pub(crate) fn handedness<'py>(
    py: Python<'py>,
    a: &Shape,
    b: &Shape,
    settings: &Settings,
    tolerance: f64,
) -> PyResult<(String, Option<String>, Answer<'py>, Answer<'py>)> {
    let result = interruptible(py, &settings.0, |interrupt| {
        let watch = |_, _: &_| Continue(());
        gw_solve::handedness_with(&a.shape, &b.shape, &settings.0, tolerance, interrupt, watch)
            .map_err(about_pair(a, b))
    })?;
    let [direct, mirrored] = [&result.direct, &result.mirrored].map(|s| Answer::new(py, s));
    Ok((result.verdict.to_string(), result.reason.map(|why| why.to_string()), direct, mirrored))
}

fn about_pair(a: &Shape, b: &Shape) -> impl FnOnce(Error) -> PyErr {
    |error| about(&format!("{} and {}", a.name, b.name), error)
}
