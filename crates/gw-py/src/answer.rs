//! A solution as plain Python values, which also travel between processes.

use gw_solve::Solution;
use numpy::{PyArray1, PyArray2, ToPyArray};
use pyo3::prelude::*;

type Vector<'py, T> = Bound<'py, PyArray1<T>>;

/// The fields of `multigw.Solution`.
#[derive(IntoPyObject)]
pub(crate) struct Answer<'py> {
    cost: String,
    t: Option<f64>,
    length: Option<f64>,
    feature_weight: Option<f64>,
    partial: Option<f64>,
    method: String,
    distance: f64,
    lower_bound: f64,
    squared_distance: f64,
    status: String,
    caveats: Vec<String>,
    left_out: Option<(Vec<usize>, Vec<usize>)>,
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
            feature_weight: solution.feature_weight,
            partial: solution.partial,
            method: solution.method.to_string(),
            distance: solution.distance,
            lower_bound: solution.lower_bound,
            squared_distance: solution.squared_distance,
            status: solution.status.to_string(),
            caveats: solution.caveats.iter().map(ToString::to_string).collect(),
            left_out: solution.left_out().map(Into::into),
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
