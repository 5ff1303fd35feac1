//! Keyword arguments to the solver's settings. The defaults are the solver's own.

use std::str::FromStr;
use std::time::Duration;

use gw_solve::{Cost, Error};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::from_solver;

#[pyclass(frozen)]
pub(crate) struct Settings(pub(crate) gw_solve::Settings);

#[pymethods]
impl Settings {
    /// `form` is JSON text. `None` stands for any setting's default.
    #[new]
    fn new(options: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut settings = gw_solve::Settings::default();
        let mut family = None;
        for (name, value) in options.iter().filter(|(_, value)| !value.is_none()) {
            let option = Keyword { name: name.extract()?, value };
            match option.name.as_str() {
                "cost" => settings.cost = option.choice()?,
                "form" => family = Some(option.family()?),
                "t" => settings.t = Some(option.number()?),
                "length" if option.value.extract::<&str>().is_ok_and(|text| text == "auto") => {}
                "length" => settings.length = Some(option.number()?),
                "allow_reflection" => settings.allow_reflection = option.switch()?,
                "normalize" => settings.normalize = option.switch()?,
                "match_labels" => settings.match_labels = option.switch()?,
                "method" => settings.method = option.choice()?,
                "direction" => settings.direction = Some(option.choice()?),
                "start" => settings.start = Some(option.choice()?),
                "transport" => settings.transport = option.choice()?,
                "rtol" => settings.rtol = option.number()?,
                "atol" => settings.atol = option.number()?,
                "time_limit" => settings.time_limit = option.duration()?,
                "max_iterations" => settings.max_iterations = Some(option.count()? as u64),
                "max_points" => settings.max_points = Some(option.count()?),
                "threads" => settings.threads = Some(option.count()?),
                other => {
                    return Err(PyTypeError::new_err(format!(
                        "unexpected keyword argument '{other}'"
                    )));
                }
            }
        }
        if let Some(family) = family {
            if settings.cost != Cost::default() {
                return Err(PyValueError::new_err("form is a cost of its own; leave cost out"));
            }
            settings.cost = Cost::Form(family);
        }
        settings.validate().map_err(from_solver)?;
        Ok(Self(settings))
    }
}

struct Keyword<'py> {
    name: String,
    value: Bound<'py, PyAny>,
}

impl Keyword<'_> {
    fn refusal(&self, wanted: &str) -> PyErr {
        PyValueError::new_err(format!("{} is {:?}, but must be {wanted}", self.name, self.value))
    }

    fn number(&self) -> PyResult<f64> {
        self.value.extract().map_err(|_| self.refusal("a number"))
    }

    fn count(&self) -> PyResult<usize> {
        self.value.extract().map_err(|_| self.refusal("a whole number, not negative"))
    }

    fn switch(&self) -> PyResult<bool> {
        self.value.extract().map_err(|_| self.refusal("True or False"))
    }

    /// No limit if it is too long to hold, as `inf` is.
    fn duration(&self) -> PyResult<Option<Duration>> {
        match self.number()? {
            seconds @ 0.0.. => Ok(Duration::try_from_secs_f64(seconds).ok()),
            _ => Err(self.refusal("seconds, such as 2.5 or math.inf")),
        }
    }

    fn choice<T: FromStr<Err = Error>>(&self) -> PyResult<T> {
        self.value.str()?.to_str()?.parse().map_err(from_solver)
    }

    fn family(&self) -> PyResult<gw_solve::Family> {
        serde_json::from_str(self.value.extract()?)
            .map_err(|fault| PyValueError::new_err(format!("form: {fault}")))
    }
}
