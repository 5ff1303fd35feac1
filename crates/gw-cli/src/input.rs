//! One shape, with the file that it came from.

use std::fmt;
use std::sync::OnceLock;

use gw_io::{Cloud, Document, Options};
use gw_solve::ndarray::{Array2, ArrayView2};
use gw_solve::{Features, Settings, Shape};

use crate::failure::{Failure, Result};
use crate::number::{counted, length};
use crate::terminal;

pub(crate) struct Input {
    pub(crate) document: Document,
    pub(crate) options: Options,
    pub(crate) cloud: Cloud,
    pub(crate) shape: Shape,
    /// Found only when they are drawn.
    lines: OnceLock<Vec<[usize; 2]>>,
}

impl Input {
    /// The document's shape, with whatever `settings` will match it by.
    pub(crate) fn new(document: Document, options: Options, settings: &Settings) -> Result<Self> {
        let cloud = document.cloud(&options)?;
        tracing::trace!(cloud.name, points = cloud.points.nrows(), "read");
        let bonds = if settings.match_bonds { cloud.bonds()? } else { None };
        let features = match settings.features {
            Some(Features::Pharmacophore) => Some(pharmacophore(&cloud)?),
            _ => cloud.features.clone(),
        };
        let build = || {
            let mut shape = Shape::new(cloud.points.clone())?;
            if let Some(weights) = &cloud.weights {
                shape = shape.with_weights(weights.clone())?;
            }
            if let Some(labels) = &cloud.labels {
                shape = shape.with_labels(labels.clone())?;
            }
            if let Some(bonds) = bonds {
                shape = shape.with_bonds(bonds)?;
            }
            features.into_iter().try_fold(shape, Shape::with_features)
        };
        let shape = build().map_err(|error| Failure::about(&cloud.name, error))?;
        Ok(Self { document, options, cloud, shape, lines: OnceLock::new() })
    }

    /// Passes on the reader's warnings.
    pub(crate) fn warn(&self) {
        self.cloud.warnings.iter().for_each(terminal::warn);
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

    /// The record's name and its title, if it has one.
    pub(crate) fn titled(&self) -> String {
        let Cloud { name, title, .. } = &self.cloud;
        title.as_ref().map_or(name.clone(), |title| format!("{name}  {title}"))
    }

    /// How many points there are, and what they are: `9 heavy atoms`.
    pub(crate) fn points(&self) -> String {
        let points = counted(self.shape.len() as u64, self.cloud.noun);
        match self.cloud.threshold {
            Some(threshold) => format!("{points} above {}", length(threshold, None)),
            None => points,
        }
    }

    /// Whether the points are a protein's Cα atoms, which have no bonds between them.
    pub(crate) fn is_backbone(&self) -> bool {
        self.cloud.noun == "Cα atoms"
    }

    /// The bonds between the points, or none if they cannot be told.
    pub(crate) fn bonds(&self) -> Vec<[usize; 2]> {
        if self.is_backbone() {
            return Vec::new();
        }
        self.cloud.bonds().ok().flatten().unwrap_or_default()
    }

    /// The pairs of Cα atoms that follow each other in an unbroken chain.
    fn trace(&self) -> Vec<[usize; 2]> {
        /// In Å. Across a peptide bond they are 3.8 apart.
        const REACH: f64 = 4.3;
        let points = self.shape.points();
        let steps = (1..points.nrows()).map(|next| [next - 1, next]);
        steps
            .filter(|&[i, j]| (&points.row(i) - &points.row(j)).pow2().sum().sqrt() < REACH)
            .collect()
    }

    /// The shape to draw, with its points at `points`.
    pub(crate) fn drawn<'a>(
        &'a self,
        name: &'a str,
        points: ArrayView2<'a, f64>,
    ) -> gw_plot::Cloud<'a> {
        let lines = || match &self.cloud.links[..] {
            [] if self.is_backbone() => self.trace(),
            [] => self.bonds(),
            links => links.into(),
        };
        gw_plot::Cloud::new(name, points)
            .labels(self.shape.labels().unwrap_or_default())
            .names(self.cloud.names.as_deref().unwrap_or_default())
            .bonds(self.lines.get_or_init(lines))
            .faces(&self.cloud.faces)
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.name(), self.points())
    }
}

fn pharmacophore(cloud: &Cloud) -> Result<Array2<f64>> {
    let (molecule, atoms) = cloud.molecule()?.ok_or_else(|| {
        let fault = "--features pharmacophore needs the atoms of a molecule";
        Failure::BadInput(format!("{}: {fault}", cloud.name))
    })?;
    let flags = molecule.pharmacophore();
    Ok(Array2::from(Vec::from_iter(atoms.iter().map(|&atom| flags[atom]))))
}

/// Puts the names of both files before the solver's complaint about them.
pub(crate) fn about_pair([a, b]: [&Input; 2]) -> impl FnOnce(gw_solve::Error) -> Failure {
    |error| Failure::about(&format!("{} and {}", a.name(), b.name()), error)
}
