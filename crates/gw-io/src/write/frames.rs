//! Shapes that were computed, not read: an average, or the frames of a morph.

use std::path::Path;

use ndarray::{Array1, Array2};

use super::encode::{self, format_of};
use super::valence;
use crate::base::error::{Error, Warning};
use crate::base::limits::check_memory;
use crate::document::Document;
use crate::model::format::Format;
use crate::model::options::Options;
use crate::model::record::Record;

/// The same points in one or more places, to be written as the records of one file.
#[derive(Clone, Debug)]
pub struct Frames {
    frames: Vec<Array2<f64>>,
    weights: Option<Array1<f64>>,
    labels: Option<Vec<String>>,
    model: Option<(Document, Options, Vec<usize>)>,
}

impl Frames {
    /// Each frame has a point in each row.
    pub fn new(frames: Vec<Array2<f64>>) -> Self {
        Self { frames, weights: None, labels: None, model: None }
    }

    /// With a weight for each point.
    #[must_use]
    pub fn with_weights(self, weights: Array1<f64>) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// With a label for each point, which formats for molecules take as its element.
    #[must_use]
    pub fn with_labels(self, labels: Vec<String>) -> Self {
        Self { labels: Some(labels), ..self }
    }

    /// Point `i` stems from point `sources[i]` of `document`'s cloud, and keeps its name and residue.
    /// Unless a source is repeated, the bonds, branches and faces stay too.
    #[must_use]
    pub fn like(self, document: &Document, options: &Options, sources: Vec<usize>) -> Self {
        Self { model: Some((document.clone(), options.clone(), sources)), ..self }
    }

    /// Writes the file in the format of its extension. Returns what that could not hold.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<Vec<Warning>, Error> {
        let path = path.as_ref();
        let own = self.model.as_ref().map_or(Format::Table, |(document, ..)| document.format());
        let format = format_of(
            path,
            if own == Format::Mrc { Format::Table } else { own },
            self.frames.len(),
        )?;
        let (count, dimension) = self.frames.first().map_or((0, 0), Array2::dim);
        let lengths = [
            self.weights.as_ref().map(Array1::len),
            self.labels.as_ref().map(Vec::len),
            self.model.as_ref().map(|(.., sources)| sources.len()),
        ];
        let fits = |frame: &Array2<f64>| {
            frame.dim() == (count, dimension) && frame.iter().all(|x| x.is_finite())
        };
        if count * dimension == 0
            || !self.frames.iter().all(fits)
            || lengths.iter().flatten().any(|&length| length != count)
        {
            return Err(Error::usage(
                path,
                "each frame needs the same finite points, and each point its weight, label and source",
            ));
        }
        let mut model = self.template(format, path)?;
        let weights = self
            .weights
            .iter()
            .filter(|weights| weights.iter().any(|&weight| weight != weights[0]));
        model.weights = weights.flatten().copied().collect();
        model.labels = self.labels.clone().unwrap_or(model.labels);
        check_memory(
            self.frames.len() * (count * (8 * dimension + 256) + 8 * model.faces.corners()),
        )
        .map_err(|fault| fault.in_file(path))?;
        let frame = |points: &Array2<f64>| Record {
            dimension,
            coordinates: points.iter().copied().collect(),
            ..model.without_points()
        };
        encode::write(path, format, &self.frames.iter().map(frame).collect::<Vec<_>>(), &[])
    }

    /// What the frames share.
    fn template(&self, format: Format, path: &Path) -> Result<Record<'_>, Error> {
        let Some((document, options, sources)) = &self.model else { return Ok(Record::default()) };
        let cloud = document.cloud(options)?;
        let chosen: Option<Vec<_>> =
            sources.iter().map(|&point| cloud.sources.get(point).copied()).collect();
        let chosen =
            chosen.ok_or_else(|| Error::usage(path, "a source is not among the shape's points"))?;
        let mut record = document.record(options)?;
        if format.has_atoms() {
            valence::complete(&mut record);
        }
        let mut subset = document.locate(record.subset(&chosen))?;
        if cloud.sampled {
            (subset.bonds, subset.links, subset.faces) = Default::default();
        }
        Ok(subset)
    }
}
