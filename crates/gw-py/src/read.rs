//! Files to arrays.

use std::path::PathBuf;

use gw_io::{Cloud, Options};
use gw_solve::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1, PyArray2};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::from_file;
use crate::keyword::Keyword;
use crate::molecule::Molecule;
use crate::shape::index_rows;
use crate::work::abandonable;

/// The keywords that choose the points of a record.
fn options(reading: &Bound<'_, PyDict>) -> PyResult<Options> {
    let mut options = Options::default();
    for keyword in Keyword::given(reading) {
        match keyword.name.as_str() {
            "atoms" => options.atoms = keyword.choice()?,
            "chain" => options.chain = Some(keyword.choice()?),
            "weights" => options.weights = keyword.choice()?,
            "threshold" => options.threshold = Some(keyword.number()?),
            "sample" => options.sample = Some(keyword.count()?),
            "columns" => options.columns = keyword.names()?,
            "features" => options.features = keyword.names()?,
            "group" => options.group = Some(keyword.text()?.into()),
            "bonded" => options.bonded = keyword.switch()?,
            // The package itself finds those flags.
            "pharmacophore" => {}
            _ => return Err(keyword.unexpected()),
        }
    }
    Ok(options)
}

/// The fields of `multigw.Shape`, and the reader's warnings.
#[derive(IntoPyObject)]
pub(crate) struct Record<'py> {
    points: Bound<'py, PyArray2<f64>>,
    weights: Option<Bound<'py, PyArray1<f64>>>,
    labels: Option<Vec<String>>,
    features: Option<Bound<'py, PyArray2<f64>>>,
    bonds: Option<Bound<'py, PyArray2<isize>>>,
    faces: Option<Bound<'py, PyArray2<isize>>>,
    name: String,
    title: Option<String>,
    origin: Origin<'py>,
    warnings: Vec<String>,
}

/// The fields of the package's `Origin`.
#[derive(IntoPyObject)]
struct Origin<'py> {
    noun: &'static str,
    names: Option<Vec<String>>,
    links: Option<Bound<'py, PyArray2<isize>>>,
    molecule: Option<Molecule>,
    may_be_molecule: bool,
    sampled: bool,
}

impl<'py> Record<'py> {
    fn new(py: Python<'py>, cloud: Cloud, molecule: Option<Molecule>) -> Self {
        let array = |rows: Array2<f64>| rows.into_pyarray(py);
        Self {
            points: array(cloud.points),
            weights: cloud.weights.map(|weights| weights.into_pyarray(py)),
            labels: cloud.labels,
            features: cloud.features.map(array),
            bonds: molecule.as_ref().map(|molecule| index_rows(py, &molecule.bonds())),
            faces: (!cloud.faces.is_empty()).then(|| index_rows(py, &cloud.faces)),
            name: cloud.name,
            title: cloud.title,
            origin: Origin {
                noun: cloud.noun,
                may_be_molecule: cloud.names.is_some() && !cloud.sampled,
                names: cloud.names,
                links: (!cloud.links.is_empty()).then(|| index_rows(py, &cloud.links)),
                molecule,
                sampled: cloud.sampled,
            },
            warnings: cloud.warnings.iter().map(ToString::to_string).collect(),
        }
    }
}

/// A file, and how its records are to be read.
#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub(crate) struct Document {
    document: gw_io::Document,
    options: Options,
}

#[pymethods]
impl Document {
    /// With `text`, that is the content, and `path` only its name.
    #[new]
    #[pyo3(signature = (path, reading, text = None))]
    fn new(
        py: Python<'_>,
        path: PathBuf,
        reading: &Bound<'_, PyDict>,
        text: Option<String>,
    ) -> PyResult<Self> {
        let options = options(reading)?;
        abandonable(py, move || {
            let document = match text {
                Some(text) => gw_io::Document::from_bytes_with(path, text.into(), &options),
                None => gw_io::read_with(path, &options),
            };
            Ok(Self { document: document.map_err(from_file)?, options })
        })
    }

    /// Refuses a keyword that applies to none of the documents.
    #[staticmethod]
    fn check(documents: Vec<PyRef<'_, Self>>, reading: &Bound<'_, PyDict>) -> PyResult<()> {
        let formats: Vec<_> = documents.iter().map(|each| each.document.format()).collect();
        options(reading)?.check(&formats).map_err(from_file)
    }
}

/// For each document its first record or every one, with one choice of atoms for them all. A record
/// that cannot be read gives its exception. With `molecules`, bonds are found too.
#[pyfunction]
pub(crate) fn records<'py>(
    py: Python<'py>,
    wanted: Vec<(Document, bool)>,
    molecules: bool,
) -> PyResult<Vec<Vec<Bound<'py, PyAny>>>> {
    let found = abandonable(py, move || {
        let with_molecule = |cloud: Cloud| {
            // Where bonds cannot be told, whatever needs them says so later.
            let found = molecules.then(|| cloud.molecule().ok().flatten()).flatten();
            (cloud, found.map(|(whole, atoms)| Molecule { whole, atoms }))
        };
        let each = |some: Vec<Read>| Vec::from_iter(some.into_iter().map(|c| c.map(with_molecule)));
        Ok(Vec::from_iter(clouds(&wanted).into_iter().map(each)))
    })?;
    let record = |found| match found {
        Ok((cloud, molecule)) => Record::new(py, cloud, molecule).into_bound_py_any(py),
        Err(fault) => from_file(fault).into_value(py).into_bound_py_any(py),
    };
    found.into_iter().map(|some| some.into_iter().map(record).collect()).collect()
}

type Read = Result<Cloud, gw_io::Error>;

fn clouds(wanted: &[(Document, bool)]) -> Vec<Vec<Read>> {
    let read = |bonded: bool| -> Vec<Vec<Read>> {
        let clouds = |(Document { document, options }, every): &(Document, bool)| {
            let mut options = options.clone();
            options.bonded |= bonded;
            if *every {
                document.clouds(&options).collect()
            } else {
                vec![document.cloud(&options)]
            }
        };
        wanted.iter().map(clouds).collect()
    };
    let found = read(false);
    let all = found.iter().flatten().flatten();
    match wanted.first().and_then(|(first, _)| first.options.for_all(all)) {
        Some(common) => read(common.bonded),
        None => found,
    }
}
