//! One record of a file, whole, as every reader yields it and every writer takes it.

use std::borrow::Cow;
use std::collections::HashMap;
use std::iter;

use gw_chem::{Bond, Element, Order};
use nalgebra::Vector3;

use super::atom::{Atom, Site, UNKNOWN_LIGAND};
use super::grid::Grid;
use super::mesh::{Faces, triangulate};
use crate::base::error::{Fault, Parsed, WarningKind, quoted};
use crate::base::limits::{check_growth, check_points};
use crate::base::text::position;

/// Points, and whatever else the format says about them. Each list is empty or has one entry for
/// every point, except the bonds, links and faces, which hold indices of points.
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
    /// The chosen feature columns, one point after another.
    pub(crate) features: Vec<f64>,
    pub(crate) atoms: Vec<Atom<'a>>,
    pub(crate) bonds: Vec<Bond>,
    /// Whether the file's bonds are only some of them.
    pub(crate) has_more_bonds: bool,
    /// The segments of branches or outlines; in a tree, from a node to its parent.
    pub(crate) links: Vec<[usize; 2]>,
    pub(crate) faces: Faces,
    /// The whole map, of which the points are the densest voxels.
    pub(crate) grid: Option<Grid<'a>>,
    pub(crate) support: Support,
    /// The density above which the points were kept.
    pub(crate) threshold: Option<f64>,
    /// What the coordinates are, where the format leaves a choice.
    pub(crate) axes: Option<String>,
    /// What the points are, where the format does not say.
    pub(crate) noun: Option<&'static str>,
    pub(crate) unit: Option<&'static str>,
    pub(crate) warnings: Vec<(WarningKind, Fault)>,
    /// Guesses about the whole file, which are told once.
    pub(crate) notes: Vec<Fault>,
    /// A table's other columns, and a molecule's scores and the like. Read only to be written.
    pub(crate) columns: Vec<Column<'a>>,
    pub(crate) properties: Vec<(&'a str, Cow<'a, str>)>,
}

/// A name, and a cell for each point.
pub(crate) type Column<'a> = (&'a str, Vec<&'a str>);

/// What a record's points stand for, where it has no faces or links.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Support {
    /// Only themselves.
    #[default]
    Points,
    /// The rows of a table or an array, whose order may trace an outline.
    Rows,
    /// The centres of pixels or voxels with these edges.
    Cells([Vector3<f64>; 3]),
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

    pub(crate) fn lists_all_bonds(&self) -> bool {
        !self.bonds.is_empty() && !self.has_more_bonds
    }

    /// For each point, those that it is bonded to, and how.
    pub(crate) fn neighbours(&self) -> Vec<Vec<(usize, Order)>> {
        let mut neighbours = vec![Vec::new(); self.len()];
        for &Bond { atoms: [a, b], order, .. } in &self.bonds {
            neighbours[a].push((b, order));
            neighbours[b].push((a, order));
        }
        neighbours
    }

    /// The faces, cut into triangles.
    pub(crate) fn triangles(&self) -> Vec<[usize; 3]> {
        let mut triangles = Vec::with_capacity(self.faces.len());
        self.faces.iter().for_each(|face| triangulate(face, |i| self.vector(i), &mut triangles));
        triangles
    }

    pub(crate) fn positions(&self) -> impl Iterator<Item = [f64; 3]> {
        (0..self.len()).map(|index| self.position(index))
    }

    /// The element and isotope of an atom, or the label of a row.
    pub(crate) fn label(&self, index: usize) -> Option<Cow<'_, str>> {
        let element = self.atoms.get(index).map(Atom::label);
        element.or_else(|| self.labels.get(index).map(Cow::from))
    }

    /// A point that is written as an atom, whether or not it is one.
    pub(crate) fn atom(&self, index: usize) -> gw_chem::Atom {
        let position = self.position(index);
        let labelled = || gw_chem::Atom::from_label(self.labels.get(index)?, position);
        let atom = self.atoms.get(index).map(|atom| atom.placed(position)).or_else(labelled);
        atom.unwrap_or(gw_chem::Atom::new(Element::DUMMY, position))
    }

    /// The symbol of such a point, in a format that knows no isotopes but `D` and `T`; `X` if it
    /// has none.
    pub(crate) fn symbol(&self, index: usize) -> &'static str {
        let atom = self.atom(index);
        match (atom.element, atom.isotope) {
            (Element::DUMMY, _) => "X",
            (Element::HYDROGEN, Some(2)) => "D",
            (Element::HYDROGEN, Some(3)) => "T",
            (element, _) => element.symbol(),
        }
    }

    /// The name and the site to write for each point. Those that have no name but their element's are
    /// numbered, since readers tell a residue's atoms by their names.
    pub(crate) fn names_and_sites(&self) -> impl Iterator<Item = (Cow<'_, str>, &Site<'_>)> {
        let mut counts = HashMap::new();
        (0..self.len()).map(move |index| {
            let (atom, symbol) = (self.atoms.get(index), self.symbol(index));
            let site = atom.and_then(|atom| atom.site.as_deref());
            let name = atom.zip(site).map(|(atom, _)| atom.name);
            let site = site.unwrap_or(&UNKNOWN_LIGAND);
            let is_own = |name: &&str| {
                !name.is_empty()
                    && (!site.hetero
                        || !name.eq_ignore_ascii_case(symbol)
                        || !site.residue.starts_with("UNL"))
            };
            let numbered = || {
                let count =
                    counts.entry((site.place(), symbol)).and_modify(|n| *n += 1).or_insert(1);
                let name = Some(format!("{symbol}{count}")).filter(|name| name.len() <= 4);
                name.unwrap_or(symbol.into()).to_ascii_uppercase().into()
            };
            (name.filter(is_own).map_or_else(numbered, Cow::from), site)
        })
    }

    pub(crate) fn push(&mut self, point: impl IntoIterator<Item = f64>) -> Parsed<()> {
        let start = self.coordinates.len();
        self.coordinates.extend(point);
        if let Some(value) = self.coordinates[start..].iter().find(|value| !value.is_finite()) {
            let number = self.len();
            return Err(Fault::new(format!("found {value} in point {number}; remove that point")));
        }
        let is_described = !(self.spellings.is_empty() && self.atoms.is_empty());
        let count = self.len();
        check_growth(count, 8 * self.dimension + if is_described { 160 } else { 16 })?;
        check_points(count)
    }

    pub(crate) fn reserve_atoms(&mut self, count: usize) {
        self.coordinates.reserve(3 * count);
        self.spellings.reserve(count);
        self.atoms.reserve(count);
        self.bonds.reserve(count + count / 8);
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

    /// Notes that some of the file is not in the shape.
    pub(crate) fn omit(&mut self, message: impl Into<String>) {
        self.warnings.push((WarningKind::LeftOut, Fault::new(message)));
    }

    /// A record of the `chosen` points. Bonds, links and faces stay unless a point is repeated.
    pub(crate) fn subset(&self, chosen: &[usize]) -> Parsed<Self> {
        fn pick<T: Clone>(list: &[T], chosen: &[usize]) -> Vec<T> {
            chosen.iter().filter_map(|&i| list.get(i).cloned()).collect()
        }
        let mut places: HashMap<_, _> = chosen.iter().copied().zip(0..).collect();
        if places.len() < chosen.len() {
            places.clear();
        }
        let ends = |[a, b]: [usize; 2]| Some([*places.get(&a)?, *places.get(&b)?]);
        let bonds = self.bonds.iter().filter_map(|b| Some(Bond::new(ends(b.atoms)?, b.order)));
        let mut faces = Faces::default();
        for face in self.faces.iter().filter(|face| face.iter().all(|i| places.contains_key(i))) {
            faces.push(face.iter().map(|i| Ok(places[i])))?;
        }
        Ok(Self {
            coordinates: chosen.iter().flat_map(|&i| self.point(i)).copied().collect(),
            weights: pick(&self.weights, chosen),
            labels: pick(&self.labels, chosen),
            atoms: pick(&self.atoms, chosen),
            bonds: bonds.collect(),
            has_more_bonds: self.has_more_bonds,
            links: self.links.iter().copied().filter_map(ends).collect(),
            faces,
            title: self.title,
            dimension: self.dimension,
            unit: self.unit,
            ..Self::default()
        })
    }

    /// All that [`subset`](Self::subset) keeps, but the coordinates.
    pub(crate) fn without_points(&self) -> Self {
        Self {
            weights: self.weights.clone(),
            labels: self.labels.clone(),
            atoms: self.atoms.clone(),
            bonds: self.bonds.clone(),
            links: self.links.clone(),
            faces: self.faces.clone(),
            title: self.title,
            unit: self.unit,
            ..Self::default()
        }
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
