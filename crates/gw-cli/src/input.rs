//! From the files that the user names to shapes.

use std::fmt;
use std::path::Path;

use gw_io::{Cloud, Document, Options};
use gw_solve::Shape;
use gw_solve::ndarray::ArrayView2;

use crate::failure::{Failure, Result};
use crate::flags::ReadFlags;
use crate::number::counted;
use crate::terminal;

/// One shape, with the file that it came from.
pub(crate) struct Input {
    pub(crate) document: Document,
    pub(crate) options: Options,
    pub(crate) cloud: Cloud,
    pub(crate) shape: Shape,
}

impl Input {
    pub(crate) fn read(source: &Path, flags: &ReadFlags) -> Result<Self> {
        let _span = tracing::debug_span!("read").entered();
        let document = gw_io::read(source)?;
        let options = flags.options(&[document.format()])?;
        Self::new(document, options)
    }

    pub(crate) fn read_pair(sources: [&Path; 2], flags: &ReadFlags) -> Result<[Self; 2]> {
        if sources == [Path::new("-"); 2] {
            let fault = "standard input can be read only once; give a file for A or B";
            return Err(Failure::BadInput(fault.into()));
        }
        let _span = tracing::debug_span!("read").entered();
        let (a, b) = (gw_io::read(sources[0])?, gw_io::read(sources[1])?);
        let [for_a, for_b] = flags.pair_options([a.format(), b.format()])?;
        Ok([Self::new(a, for_a)?, Self::new(b, for_b)?])
    }

    fn new(document: Document, options: Options) -> Result<Self> {
        let cloud = document.cloud(&options)?;
        let shape = shape_of(&cloud)?;
        Ok(Self { document, options, cloud, shape })
    }

    /// The file's name, with the record and the chain where they matter.
    pub(crate) fn name(&self) -> String {
        match &self.options.chain {
            Some(chain) if self.document.format().has_chains() => {
                format!("{} chain {chain}", self.cloud.name)
            }
            _ => self.cloud.name.clone(),
        }
    }

    /// The shape to draw, with its points at `points`.
    pub(crate) fn drawn<'a>(
        &'a self,
        name: &'a str,
        points: ArrayView2<'a, f64>,
    ) -> gw_plot::Cloud<'a> {
        gw_plot::Cloud::new(name, points).labels(self.shape.labels().unwrap_or_default())
    }

    /// How many points there are, and what they are: `9 heavy atoms`.
    pub(crate) fn points(&self) -> String {
        counted(self.shape.len() as u64, self.cloud.noun)
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.name(), self.points())
    }
}

/// The solver's shape for a cloud, after passing on the reader's warnings.
pub(crate) fn shape_of(cloud: &Cloud) -> Result<Shape> {
    cloud.warnings.iter().for_each(terminal::warn);
    tracing::debug!(cloud.name, points = cloud.points.nrows(), "read");
    let build = || {
        let mut shape = Shape::new(cloud.points.clone())?;
        if let Some(weights) = &cloud.weights {
            shape = shape.with_weights(weights.clone())?;
        }
        if let Some(labels) = &cloud.labels {
            shape = shape.with_labels(labels.clone())?;
        }
        Ok(shape)
    };
    build().map_err(|error| Failure::about(&cloud.name, error))
}

/// Puts the names of both files before the solver's complaint about them.
pub(crate) fn about_pair([a, b]: [&Input; 2]) -> impl FnOnce(gw_solve::Error) -> Failure {
    |error| Failure::about(&format!("{} and {}", a.name(), b.name()), error)
}
