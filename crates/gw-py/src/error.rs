//! The libraries' errors as exceptions: `ValueError` where the command exits with 2, and
//! `OSError` where the machine is at fault.

use pyo3::PyErr;
use pyo3::exceptions::{PyOSError, PyValueError};

pub(crate) fn from_solver(error: gw_solve::Error) -> PyErr {
    match error {
        gw_solve::Error::Threads(_) => PyOSError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// Names the shapes that the solver, which knows no names, complains about.
pub(crate) fn about(names: &str, error: gw_solve::Error) -> PyErr {
    match error {
        gw_solve::Error::Shape(_) | gw_solve::Error::Pair(_) => {
            PyValueError::new_err(format!("{names}: {error}"))
        }
        _ => from_solver(error),
    }
}

/// Calls the shapes in an error by their names.
pub(crate) fn named(names: &[String]) -> impl Fn(gw_solve::Error) -> PyErr {
    |error| match error {
        gw_solve::Error::InPair { pair: [i, j], cause } => {
            about(&format!("{} and {}", names[i], names[j]), *cause)
        }
        _ => from_solver(error),
    }
}

pub(crate) fn from_file(error: gw_io::Error) -> PyErr {
    if error.is_bad_input() {
        PyValueError::new_err(error.to_string())
    } else {
        PyOSError::new_err(error.to_string())
    }
}
