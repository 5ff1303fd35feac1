//! Files to arrays.

use std::path::PathBuf;

use gw_io::{Cloud, Options};
use numpy::{IntoPyArray, PyArray1, PyArray2};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::from_file;
use crate::keyword::Keyword;

/// The keywords that choose the points of a record.
fn options(reading: &Bound<'_, PyDict>) -> PyResult<Options> {
    let mut options = Options::default();
    for keyword in Keyword::given(reading) {
        match keyword.name.as_str() {
            "atoms" => options.atoms = keyword.choice()?,
            "chain" => options.chain = Some(keyword.choice()?),
            "weights" => options.weights = keyword.choice()?,
            "threshold" => options.threshold = Some(keyword.number()?),
            _ => return Err(keyword.unexpected()),
        }
    }
    Ok(options)
}

/// The fields of `multigw.Shape`, and the reader's warnings.
#[derive(IntoPyObject)]
struct Record<'py> {
    points: Bound<'py, PyArray2<f64>>,
    weights: Option<Bound<'py, PyArray1<f64>>>,
    labels: Option<Vec<String>>,
    name: String,
    title: Option<String>,
    warnings: Vec<String>,
}

impl<'py> Record<'py> {
    fn new(py: Python<'py>, cloud: Cloud) -> Self {
        Self {
            points: cloud.points.into_pyarray(py),
            weights: cloud.weights.map(|weights| weights.into_pyarray(py)),
            labels: cloud.labels,
            name: cloud.name,
            title: cloud.title,
            warnings: cloud.warnings.iter().map(ToString::to_string).collect(),
        }
    }
}

#[pyclass(frozen)]
pub(crate) struct Document(gw_io::Document);

#[pymethods]
impl Document {
    #[new]
    fn new(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        py.detach(|| gw_io::read(path)).map(Self).map_err(from_file)
    }

    /// Refuses a keyword that applies to none of the documents.
    #[staticmethod]
    fn check(documents: Vec<PyRef<'_, Self>>, reading: &Bound<'_, PyDict>) -> PyResult<()> {
        let formats: Vec<_> = documents.iter().map(|document| document.0.format()).collect();
        options(reading)?.check(&formats).map_err(from_file)
    }

    fn first<'py>(&self, py: Python<'py>, reading: &Bound<'_, PyDict>) -> PyResult<Record<'py>> {
        let options = options(reading)?;
        let cloud = py.detach(|| self.0.cloud(&options)).map_err(from_file)?;
        Ok(Record::new(py, cloud))
    }

    /// Every record that can be read, and what is wrong with each other one.
    fn all<'py>(
        &self,
        py: Python<'py>,
        reading: &Bound<'_, PyDict>,
    ) -> PyResult<(Vec<Record<'py>>, Vec<String>)> {
        let options = options(reading)?;
        let (mut records, mut faults) = (Vec::new(), Vec::new());
        for cloud in py.detach(|| self.0.clouds(&options).collect::<Vec<_>>()) {
            match cloud {
                Ok(cloud) => records.push(Record::new(py, cloud)),
                Err(fault) => faults.push(fault.to_string()),
            }
        }
        Ok((records, faults))
    }
}
