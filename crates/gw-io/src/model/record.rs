//! One record of a file, whole, as every reader yields it and every writer takes it.

use std::iter;
use std::ops::Range;

use nalgebra::Vector3;
use ndarray::Array2;

use crate::base::error::{Fault, Parsed, WarningKind, quoted};
use crate::base::limits::{check_points, check_records};
use crate::base::text::position;
use crate::model::atom::{Atom, Bond, Site, UNKNOWN_LIGAND};
use crate::model::element::Element;
use crate::model::grid::Grid;
use crate::model::mesh::Faces;

/// Where a record lies in its file. Head, body and tail together make a file of that one record.
#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    pub(crate) head: Range<usize>,
    pub(crate) body: Range<usize>,
    pub(crate) tail: Range<usize>,
}

impl Part {
    /// The parts of `text` that run from each of `starts` to the next.
    pub(crate) fn starting_at(
        starts: impl Iterator<Item = usize>,
        text: &str,
    ) -> Parsed<Vec<Self>> {
        let mut parts = Vec::<Self>::new();
        for start in starts {
            if let Some(previous) = parts.last_mut() {
                previous.body.end = start;
            }
            parts.push(Self::from(start..text.len()));
            check_records(parts.len())?;
        }
        Ok(parts)
    }
}

impl From<Range<usize>> for Part {
    fn from(body: Range<usize>) -> Self {
        Self { body, ..Self::default() }
    }
}

/// Points, and whatever else the format says about them. Each list is empty or has one entry for
/// every point, except the bonds and faces, which hold indices of points.
#[derive(Debug, Default)]
pub(crate) struct Record<'a> {
    pub(crate) title: &'a str,
    pub(crate) dimension: usize,
    /// The points' coordinates, one point after another.
    pub(crate) coordinates: Vec<f64>,
    /// The text of each point's coordinates, in formats that are moved by replacing it.
    pub(crate) spellings: Vec<[&'a str; 3]>,
    pub(crate) weights: Vec<f64>,
    pub(crate) labels: Vec<String>,
    pub(crate) atoms: Vec<Atom<'a>>,
    pub(crate) bonds: Vec<Bond>,
    pub(crate) faces: Faces,
    /// The whole map, of which the points are the densest voxels.
    pub(crate) grid: Option<Grid<'a>>,
    pub(crate) unit: Option<&'static str>,
    pub(crate) warnings: Vec<(WarningKind, Fault)>,
}

pub(crate) const ANGSTROM: &str = "Å";

impl<'a> Record<'a> {
    /// An empty record of points in space.
    pub(crate) fn spatial(title: &'a str) -> Self {
        Self { title: title.trim(), dimension: 3, ..Self::default() }
    }

    pub(crate) fn molecule(title: &'a str) -> Self {
        Self { unit: Some(ANGSTROM), ..Self::spatial(title) }
    }

    pub(crate) fn len(&self) -> usize {
        self.coordinates.len().checked_div(self.dimension).unwrap_or(0)
    }

    pub(crate) fn point(&self, index: usize) -> &[f64] {
        &self.coordinates[index * self.dimension..][..self.dimension]
    }

    /// A point of at most three coordinates, as a point in space.
    pub(crate) fn position(&self, index: usize) -> [f64; 3] {
        std::array::from_fn(|axis| self.point(index).get(axis).copied().unwrap_or(0.0))
    }

    pub(crate) fn vector(&self, index: usize) -> Vector3<f64> {
        self.position(index).into()
    }

    /// The triangles that fan out from a face's first corner.
    pub(crate) fn triangles(&self, face: &[usize]) -> impl Iterator<Item = [Vector3<f64>; 3]> {
        face.windows(2).skip(1).map(|edge| [face[0], edge[0], edge[1]].map(|i| self.vector(i)))
    }

    pub(crate) fn positions(&self) -> impl Iterator<Item = [f64; 3]> {
        (0..self.len()).map(|index| self.position(index))
    }

    /// The chosen points, one in each row.
    pub(crate) fn rows(&self, chosen: &[usize]) -> Array2<f64> {
        Array2::from_shape_fn((chosen.len(), self.dimension), |(i, k)| self.point(chosen[i])[k])
    }

    /// The element of an atom, or the label of a row.
    pub(crate) fn label(&self, index: usize) -> Option<&str> {
        let element = self.atoms.get(index).map(Atom::label);
        element.or_else(|| self.labels.get(index).map(String::as_str))
    }

    /// The element of a point that is written as an atom; `X` if it has none.
    pub(crate) fn symbol(&self, index: usize) -> &'static str {
        self.label(index).and_then(Element::from_symbol).map_or("X", Element::symbol)
    }

    /// The name and the site to write for a point, which need not be an atom.
    pub(crate) fn name_and_site(&self, index: usize) -> (&str, &Site<'_>) {
        let placed =
            self.atoms.get(index).and_then(|atom| Some((atom.name, atom.site.as_deref()?)));
        placed.unwrap_or((self.symbol(index), &UNKNOWN_LIGAND))
    }

    pub(crate) fn push(&mut self, point: impl IntoIterator<Item = f64>) -> Parsed<()> {
        let start = self.coordinates.len();
        self.coordinates.extend(point);
        if let Some(value) = self.coordinates[start..].iter().find(|value| !value.is_finite()) {
            let number = self.len();
            return Err(Fault::new(format!("found {value} in point {number}; remove that point")));
        }
        check_points(self.len())
    }

    pub(crate) fn push_spelled(&mut self, spelling: [&'a str; 3]) -> Parsed<()> {
        self.spellings.push(spelling);
        self.push(position(spelling)?).map_err(|fault| fault.on(spelling[0]))
    }

    pub(crate) fn push_atom(&mut self, atom: Atom<'a>, spelling: [&'a str; 3]) -> Parsed<()> {
        self.atoms.push(atom);
        self.push_spelled(spelling)
    }

    /// Notes that the file could be read in another way too.
    pub(crate) fn doubt(&mut self, place: &str, message: impl Into<String>) {
        self.warnings.push((WarningKind::Ambiguous, Fault::at(place, message)));
    }

    /// Notes a name that depends on which legacy code page the file is in.
    pub(crate) fn doubt_code_page(&mut self) {
        let mut names = self.labels.iter().map(String::as_str).chain(iter::once(self.title));
        if let Some(name) = names.find(|name| !name.is_ascii()).map(quoted) {
            let message = format!(
                "the file is not Unicode, so read {name} as Windows-1252; if that is not the name, \
                 save the file as UTF-8"
            );
            self.doubt("", message);
        }
    }
}
