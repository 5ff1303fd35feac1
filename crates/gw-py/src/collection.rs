//! Many shapes: some of their pairs, or the nearest to the first.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use gw_io::journal::Row;
use gw_solve::{Screen, Solution};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::error::named;
use crate::settings::Settings;
use crate::shape::{Shape, unzipped};
use crate::work::{interruptible, watched};

/// Shapes that a screen takes in at a time: enough to keep its threads busy.
const BATCH: usize = 1000;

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
        let (shapes, names) = unzipped(&shapes);
        let shapes = interruptible(py, &settings.0, |_| {
            gw_solve::Collection::new(shapes, &settings.0).map_err(named(&names))
        })?;
        Ok(Self { shapes, names })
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
}

/// What a screen found, with the shapes after the query numbered from 0.
#[derive(IntoPyObject)]
pub(crate) struct Screened<'py> {
    neighbours: Vec<(usize, Answer<'py>)>,
    lower_bounds: Bound<'py, PyArray1<f64>>,
    contenders: Vec<usize>,
    status: String,
    ot_calls: u64,
}

/// The `top` shapes that are closest to the first, and closer than `cutoff`. `progress` is told how
/// many shapes have been taken in, and may stop the work with an exception.
#[pyfunction]
pub(crate) fn screen<'py>(
    py: Python<'py>,
    shapes: Vec<PyRef<'_, Shape>>,
    settings: &Settings,
    top: usize,
    cutoff: f64,
    progress: Py<PyAny>,
) -> PyResult<Screened<'py>> {
    let (shapes, names) = unzipped(&shapes);
    let done = AtomicUsize::new(0);
    let tick = |py: Python<'_>| progress.call1(py, (done.load(Ordering::Relaxed),)).map(drop);
    let rank = |interrupt: &_| {
        let mut screen = Screen::new(&shapes[0], &settings.0, top)?.closer_than(cutoff);
        for batch in shapes[1..].chunks(BATCH) {
            screen.add(batch.into(), interrupt)?;
            done.fetch_add(batch.len(), Ordering::Relaxed);
        }
        screen.finish(interrupt, |_, _| {})
    };
    let found = watched(py, &settings.0, tick, |interrupt| rank(interrupt).map_err(named(&names)))?;
    let neighbours = found.neighbours.iter();
    Ok(Screened {
        neighbours: neighbours.map(|n| (n.index - 1, Answer::new(py, &n.solution))).collect(),
        lower_bounds: PyArray1::from_slice(py, &found.lower_bounds[1..]),
        contenders: found.contenders.iter().map(|index| index - 1).collect(),
        status: found.status.to_string(),
        ot_calls: found.ot_calls,
    })
}
