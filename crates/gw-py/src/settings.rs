//! Keyword arguments to the solver's settings. The defaults are the solver's own.

use std::collections::BTreeMap;

use gw_solve::{Cost, Family};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::from_solver;
use crate::keyword::Keyword;
use crate::shape::Shape;

#[pyclass(frozen)]
pub(crate) struct Settings(pub(crate) gw_solve::Settings);

#[pymethods]
impl Settings {
    /// `form` is JSON text.
    #[new]
    fn new(solving: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut settings = gw_solve::Settings::default();
        let mut form = None;
        for keyword in Keyword::given(solving) {
            match keyword.name.as_str() {
                "cost" => settings.cost = keyword.choice()?,
                "form" => form = Some(family(keyword.text()?)?),
                "t" => settings.t = Some(keyword.number()?),
                "length" if keyword.text().is_ok_and(|text| text == "auto") => {}
                "length" => settings.length = Some(keyword.number()?),
                "allow_reflection" => settings.allow_reflection = keyword.switch()?,
                "normalize" => settings.normalize = keyword.switch()?,
                "match_labels" => settings.match_labels = keyword.switch()?,
                "match_bonds" => settings.match_bonds = keyword.switch()?,
                "features" => settings.features = Some(keyword.choice()?),
                "feature_weight" => settings.feature_weight = Some(keyword.number()?),
                "partial" => settings.partial = Some(keyword.number()?),
                "initial" => settings.initial = Some(keyword.initial()?),
                "method" => settings.method = keyword.choice()?,
                "direction" => settings.direction = Some(keyword.choice()?),
                "start" => settings.start = Some(keyword.choice()?),
                "transport" => settings.transport = keyword.choice()?,
                "rtol" => settings.rtol = keyword.number()?,
                "atol" => settings.atol = keyword.number()?,
                "time_limit" => settings.time_limit = keyword.duration()?,
                "max_iterations" => settings.max_iterations = Some(keyword.count()? as u64),
                "max_points" => settings.max_points = Some(keyword.count()?),
                "threads" => settings.threads = Some(keyword.count()?),
                _ => return Err(keyword.unexpected()),
            }
        }
        if let Some(family) = form {
            if settings.cost != Cost::default() {
                return Err(PyValueError::new_err("form is a cost of its own; leave cost out"));
            }
            settings.cost = Cost::Form(family);
        }
        settings.validate().map_err(from_solver)?;
        Ok(Self(settings))
    }

    /// The keywords whose defaults depend on the shapes, for pairs that must share them.
    fn shared(&self, shapes: Vec<PyRef<'_, Shape>>) -> BTreeMap<&'static str, Option<f64>> {
        let settings = self.0.for_shapes(shapes.iter().map(|each| &each.shape));
        [("length", settings.length), ("feature_weight", settings.feature_weight)].into()
    }
}

fn family(json: &str) -> PyResult<Family> {
    serde_json::from_str(json).map_err(|fault| PyValueError::new_err(format!("form: {fault}")))
}
