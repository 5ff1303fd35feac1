//! The matrices of a collection as they fill, here or from other processes, and their journal.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use gw_io::journal::{Header, Journal, Row};
use gw_solve::ndarray::Array2;
use gw_solve::{Shard, Status};
use numpy::{IntoPyArray, PyArray2};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::collection::{Collection, Solved, row, solved};
use crate::error::{from_file, named};
use crate::work::watched;

#[pyclass]
pub(crate) struct Table {
    collection: Py<Collection>,
    cells: Cells,
    journal: Option<Journal>,
    /// The pairs that have not been handed out, with or without a result.
    untaken: Box<dyn Iterator<Item = [usize; 2]> + Send + Sync>,
}

#[pymethods]
impl Table {
    #[new]
    fn new(py: Python<'_>, collection: Py<Collection>, journal: Option<PathBuf>) -> PyResult<Self> {
        let Collection { shapes, names } = collection.get();
        let mut cells = Cells::new(names.len())?;
        let open = |path| {
            let header = Header::new(names.clone(), &shapes.fingerprint());
            Journal::open(path, &header, |row| cells.insert(row))
        };
        let journal = py.detach(|| journal.map(open).transpose()).map_err(from_file)?;
        let untaken = Box::new(Shard::WHOLE.pairs(names.len()));
        Ok(Self { collection, cells, journal, untaken })
    }

    /// How many pairs have a result.
    #[getter]
    fn done(&self) -> usize {
        self.cells.statuses.values().sum()
    }

    /// Solves the remaining pairs in this process. `progress` is told how many have a result.
    fn fill(&mut self, py: Python<'_>, progress: Py<PyAny>) -> PyResult<()> {
        let collection = self.collection.clone_ref(py);
        let Collection { shapes, names } = collection.get();
        let earlier = self.journal.as_ref().map(|journal| journal.pairs().clone());
        let earlier = earlier.unwrap_or_default();
        let pairs = Shard::WHOLE.pairs(names.len()).filter(|&pair| !earlier.contains(pair));
        let done = AtomicUsize::new(self.done());
        let tick = |py: Python<'_>| progress.call1(py, (done.load(Ordering::Relaxed),)).map(drop);
        watched(py, shapes.settings(), tick, |interrupt| {
            let mut recorded = Ok(());
            let report = |pair, solution| {
                recorded = self.record(row(solved(pair, &solution)));
                done.fetch_add(1, Ordering::Relaxed);
                if recorded.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            shapes.solve(pairs, interrupt, report).map_err(named(names))?;
            recorded.map_err(from_file)
        })
    }

    /// Hands out up to `count` of the remaining pairs, to be solved elsewhere.
    fn take(&mut self, count: usize) -> Vec<[usize; 2]> {
        let is_open = |&pair: &[usize; 2]| self.cells.distances[pair].is_nan();
        self.untaken.by_ref().filter(is_open).take(count).collect()
    }

    /// Takes in what [`Collection::solve`] made of such pairs.
    fn add(&mut self, rows: Vec<Solved>) -> PyResult<()> {
        rows.into_iter().try_for_each(|solved| self.record(row(solved))).map_err(from_file)
    }

    /// Lets go of the journal, so that another run can have it.
    fn close(&mut self) -> PyResult<()> {
        self.journal.take().map_or(Ok(()), Journal::close).map_err(from_file)
    }

    /// Gives the matrices away.
    fn finish<'py>(&mut self, py: Python<'py>) -> Matrices<'py> {
        let Cells { distances, lower_bounds, optimal, statuses } = std::mem::take(&mut self.cells);
        Matrices {
            distances: distances.into_pyarray(py),
            lower_bounds: lower_bounds.into_pyarray(py),
            optimal: optimal.into_pyarray(py),
            statuses,
        }
    }
}

impl Table {
    fn record(&mut self, row: Row) -> Result<(), gw_io::Error> {
        if let Some(journal) = &mut self.journal {
            journal.append(&row)?;
        }
        self.cells.insert(row);
        Ok(())
    }
}

/// Fields of `multigw.Pairwise`.
#[derive(IntoPyObject)]
struct Matrices<'py> {
    distances: Bound<'py, PyArray2<f64>>,
    lower_bounds: Bound<'py, PyArray2<f64>>,
    optimal: Bound<'py, PyArray2<bool>>,
    statuses: BTreeMap<String, usize>,
}

#[derive(Default)]
struct Cells {
    /// NaN where there is no result yet.
    distances: Array2<f64>,
    lower_bounds: Array2<f64>,
    optimal: Array2<bool>,
    statuses: BTreeMap<String, usize>,
}

impl Cells {
    fn new(shapes: usize) -> PyResult<Self> {
        let mut distances = square(shapes, f64::NAN)?;
        distances.diag_mut().fill(0.0);
        let (lower_bounds, optimal) = (square(shapes, 0.0)?, square(shapes, true)?);
        Ok(Self { distances, lower_bounds, optimal, statuses: BTreeMap::new() })
    }

    fn insert(&mut self, row: Row) {
        let [i, j] = row.pair;
        let optimal = row.status == Status::Optimal.to_string();
        for cell in [[i, j], [j, i]] {
            self.distances[cell] = row.distance;
            self.lower_bounds[cell] = row.lower_bound;
            self.optimal[cell] = optimal;
        }
        *self.statuses.entry(row.status).or_default() += 1;
    }
}

/// Raises `MemoryError` where a plain allocation would end the interpreter.
fn square<T: Clone>(side: usize, value: T) -> PyResult<Array2<T>> {
    let (mut cells, count) = (Vec::new(), side.saturating_mul(side));
    cells.try_reserve_exact(count).map_err(|_| {
        PyMemoryError::new_err(format!("the matrices of {side} shapes do not fit in memory"))
    })?;
    cells.resize(count, value);
    Ok(Array2::from_shape_vec((side, side), cells).expect("there are side² cells"))
}
