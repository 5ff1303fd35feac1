//! Keyword arguments as Rust values, with refusals that name the keyword.

use std::str::FromStr;
use std::time::Duration;

use gw_solve::{Flow, Initial};
use numpy::PyReadonlyArray2;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub(crate) struct Keyword<'py> {
    pub(crate) name: String,
    value: Bound<'py, PyAny>,
}

impl<'py> Keyword<'py> {
    /// The entries of a dict but those that are `None`, which stands for a default.
    pub(crate) fn given(keywords: &Bound<'py, PyDict>) -> impl Iterator<Item = Self> {
        let given = keywords.iter().filter(|(_, value)| !value.is_none());
        given.map(|(name, value)| Self { name: name.to_string(), value })
    }

    pub(crate) fn unexpected(&self) -> PyErr {
        PyTypeError::new_err(format!("unexpected keyword argument '{}'", self.name))
    }

    pub(crate) fn text(&self) -> PyResult<&str> {
        self.value.extract().map_err(|_| self.refusal("text"))
    }

    /// A list of names, or one text with commas between them.
    pub(crate) fn names(&self) -> PyResult<Vec<String>> {
        match self.text() {
            Ok(text) => Ok(text.split(',').map(Into::into).collect()),
            Err(_) => {
                self.value.extract().map_err(|_| self.refusal("the names of columns, as text"))
            }
        }
    }

    /// An alignment's matrix, or a plan as its rows, columns and masses.
    pub(crate) fn initial(&self) -> PyResult<Initial> {
        if let Ok(matrix) = self.value.extract::<PyReadonlyArray2<'_, f64>>() {
            return Ok(Initial::Alignment(matrix.as_array().to_owned()));
        }
        let (rows, columns, masses): (Vec<usize>, Vec<usize>, Vec<f64>) = self.value.extract()?;
        let flows = rows.into_iter().zip(columns).zip(masses);
        Ok(Initial::Plan(
            flows.map(|((source, target), mass)| Flow { source, target, mass }).collect(),
        ))
    }

    pub(crate) fn choice<T: FromStr<Err: ToString>>(&self) -> PyResult<T> {
        self.text()?.parse().map_err(|fault: T::Err| match fault.to_string() {
            named if named.starts_with(&self.name) => PyValueError::new_err(named),
            fault => PyValueError::new_err(format!("{}: {fault}", self.name)),
        })
    }

    pub(crate) fn number(&self) -> PyResult<f64> {
        self.value.extract().map_err(|_| self.refusal("a number"))
    }

    pub(crate) fn count(&self) -> PyResult<usize> {
        self.value.extract().map_err(|_| self.refusal("a whole number, not negative"))
    }

    pub(crate) fn switch(&self) -> PyResult<bool> {
        self.value.extract().map_err(|_| self.refusal("True or False"))
    }

    /// No limit if it is too long to hold, as `inf` is.
    pub(crate) fn duration(&self) -> PyResult<Option<Duration>> {
        match self.number()? {
            seconds @ 0.0.. => Ok(Duration::try_from_secs_f64(seconds).ok()),
            _ => Err(self.refusal("seconds, such as 2.5 or math.inf")),
        }
    }

    fn refusal(&self, wanted: &str) -> PyErr {
        PyValueError::new_err(format!("{} is {:?}, but must be {wanted}", self.name, self.value))
    }
}
