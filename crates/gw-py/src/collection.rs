//! Many shapes: some of their pairs, or the nearest to the first.

use std::ops::ControlFlow;
use std::sync::Mutex;

use gw_io::journal::Row;
use gw_solve::{Error, Solution};
use pyo3::prelude::*;

use crate::error::{about, from_solver};
use crate::pair::Answer;
use crate::settings::Settings;
use crate::shape::Shape;
use crate::work::{interruptible, watched};

/// A journal's row as a tuple, which travels between processes: the pair, the distance, its lower
/// bound, the status, the transports and the seconds.
pub(crate) type Solved = ([usize; 2], f64, f64, String, u64, f64);

pub(crate) fn solved(pair: [usize; 2], solution: &Solution) -> Solved {
    let Solution { distance, lower_bound, status, ot_calls, seconds, .. } = *solution;
    (pair, distance, lower_bound, status.to_string(), ot_calls, seconds)
}

pub(crate) fn row((pair, distance, lower_bound, status, ot_calls, seconds): Solved) -> Row {
    Row::new(pair, distance, lower_bound, status).with_work(ot_calls, seconds)
}

#[derive(IntoPyObject)]
struct Ranking<'py> {
    neighbours: Vec<(usize, Answer<'py>)>,
    rest_lower_bound: Option<f64>,
    contenders: Vec<usize>,
    status: String,
    ot_calls: u64,
}

#[pyclass(frozen)]
pub(crate) struct Collection {
    pub(crate) shapes: gw_solve::Collection,
    #[pyo3(get)]
    pub(crate) names: Vec<String>,
}

#[pymethods]
impl Collection {
    #[new]
    fn new(py: Python<'_>, shapes: Vec<PyRef<'_, Shape>>, settings: &Settings) -> PyResult<Self> {
        let (shapes, names): (_, Vec<_>) =
            shapes.iter().map(|s| (s.shape.clone(), s.name.clone())).unzip();
        let shapes = interruptible(py, &settings.0, |_| {
            gw_solve::Collection::new(shapes, &settings.0).map_err(named(&names))
        })?;
        Ok(Self { shapes, names })
    }

    /// CGW's shared length.
    #[getter]
    fn length(&self) -> Option<f64> {
        self.shapes.settings().length
    }

    /// `check` is called now and then, and may stop the work with an exception.
    fn solve(
        &self,
        py: Python<'_>,
        pairs: Vec<[usize; 2]>,
        check: Py<PyAny>,
    ) -> PyResult<Vec<Solved>> {
        watched(
            py,
            self.shapes.settings(),
            |py| check.call0(py).map(drop),
            |interrupt| {
                let mut rows = Vec::new();
                let report = |pair, solution| {
                    rows.push(solved(pair, &solution));
                    ControlFlow::Continue(())
                };
                self.shapes.solve(pairs, interrupt, report).map_err(named(&self.names))?;
                Ok(rows)
            },
        )
    }

    /// The first shape is the query. `progress` is told the searches done and the total.
    fn nearest<'py>(
        &self,
        py: Python<'py>,
        top: usize,
        progress: Py<PyAny>,
    ) -> PyResult<Ranking<'py>> {
        let counts = Mutex::new((0, 0));
        let latest = || counts.lock().expect("nothing panics under this lock");
        let tick = |py: Python<'_>| {
            let counts = *latest();
            progress.call1(py, counts).map(drop)
        };
        let nearest = watched(py, self.shapes.settings(), tick, |interrupt| {
            let note = |done, total| *latest() = (done, total);
            self.shapes.nearest_with(0, top, interrupt, note).map_err(named(&self.names))
        })?;
        let neighbours = nearest.neighbours.iter();
        Ok(Ranking {
            neighbours: neighbours.map(|n| (n.index, Answer::new(py, &n.solution))).collect(),
            rest_lower_bound: nearest.rest_lower_bound,
            contenders: nearest.contenders,
            status: nearest.status.to_string(),
            ot_calls: nearest.ot_calls,
        })
    }
}

/// Calls the shapes in an error by their names.
pub(crate) fn named(names: &[String]) -> impl Fn(Error) -> PyErr {
    |error| match error {
        Error::InPair { pair: [i, j], cause } => {
            about(&format!("{} and {}", names[i], names[j]), *cause)
        }
        _ => from_solver(error),
    }
}
