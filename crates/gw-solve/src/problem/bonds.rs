//! Which one-to-one maps are allowed: those that keep labels, weights and bonds.
//!
//! Graphs here have a vertex for each point of positive weight, as a cloud has a row.

use std::collections::BTreeMap;

use gw_chem::{Atom, Graph, Maps, Mismatch, Molecule};
use gw_ot::Flow;

use crate::model::error::Error;
use crate::model::shape::Shape;
use crate::problem::groups::Group;

/// How far two weights may differ, as a share of either, and be the same: two roundings each.
const SAME_WEIGHT: f64 = 2.0 * f64::EPSILON;
const IGNORE_BONDS: &str = "ignore the bonds (rmsd --ignore-bonds, or --match-labels)";

/// The maps from the atoms of one shape to those of another.
pub(crate) struct Bonds {
    pub(crate) maps: Maps,
    /// For each vertex, its point.
    pub(crate) points: [Vec<usize>; 2],
    graphs: [Graph; 2],
}

impl Bonds {
    /// The maps that keep bonds, or `None` where there are no bonds and a transport within each
    /// label finds the same maps. The shapes must be as given, since bond lengths are in Å.
    pub(crate) fn between(shapes: [&Shape; 2]) -> Result<Option<Self>, Error> {
        let (atoms, bonds) = (Atoms::of(shapes)?, [bonds(shapes[0])?, bonds(shapes[1])?]);
        let is_labelled = shapes.iter().all(|shape| shape.labels().is_some());
        if bonds.iter().all(Vec::is_empty) && is_labelled && !atoms.is_weighed {
            return Ok(None);
        }
        atoms.joined_by([&bonds[0], &bonds[1]]).map(Some)
    }

    /// The sets of rows that the maps exchange. The mean of all maps is their independent plan.
    pub(crate) fn orbits(&self) -> Vec<Group> {
        let mut groups = BTreeMap::<usize, Group>::new();
        for (side, orbits) in self.maps.orbits().into_iter().enumerate() {
            for (row, orbit) in orbits.into_iter().enumerate() {
                groups.entry(orbit).or_default().rows[side].push(row);
            }
        }
        groups.into_values().collect()
    }

    /// Whether a permutation of one shape's rows turns every map into a map.
    pub(crate) fn is_symmetry(&self, side: usize, images: &[usize]) -> bool {
        self.graphs[side].is_kept_by(images)
    }

    /// Whether a plan moves mass along one of the maps, and nowhere else.
    pub(crate) fn admits(&self, plan: &[Flow]) -> bool {
        // A map is any other one followed by a symmetry of the second graph.
        let any = self.maps.any();
        let mut images = vec![usize::MAX; any.len()];
        for flow in plan.iter().filter(|flow| flow.mass > 0.0) {
            let row = |side: usize, point| self.points[side].binary_search(&point);
            match (row(0, flow.source), row(1, flow.target)) {
                (Ok(i), Ok(j)) if images[any[i]] == usize::MAX => images[any[i]] = j,
                _ => return false,
            }
        }
        self.is_symmetry(1, &images)
    }
}

/// The points of two shapes that have equally many of each kind.
pub(crate) struct Atoms {
    points: [Vec<usize>; 2],
    /// Each one's label, and its weight too where points of that label weigh differently.
    kinds: [Vec<String>; 2],
    /// Whether any do.
    pub(crate) is_weighed: bool,
}

impl Atoms {
    pub(crate) fn of(shapes: [&Shape; 2]) -> Result<Self, Error> {
        if shapes[0].labels().is_some() != shapes[1].labels().is_some() {
            let which = if shapes[0].labels().is_none() { "first" } else { "second" };
            return Err(Error::Pair(format!(
                "atoms cannot be matched: the {which} shape has no elements or other labels"
            )));
        }
        let points = shapes.map(|s| Vec::from_iter((0..s.len()).filter(|&p| s.mass_of(p) > 0.0)));
        let label = |side: usize, p: usize| shapes[side].labels().map_or("point", |all| &all[p]);
        let kinds =
            [0, 1].map(|side| points[side].iter().map(|&p| label(side, p).into()).collect());
        let mut atoms = Self { points, kinds, is_weighed: false };
        atoms.compare()?;
        atoms.weigh(shapes);
        if atoms.is_weighed {
            atoms.compare()?;
        }
        Ok(atoms)
    }

    /// The maps that keep these bonds, which join points.
    pub(crate) fn joined_by(self, bonds: [&[[usize; 2]]; 2]) -> Result<Bonds, Error> {
        let graphs = [self.graph(0, bonds[0])?, self.graph(1, bonds[1])?];
        let maps = Maps::new(&graphs[0], &graphs[1]).map_err(|mismatch| self.refusal(&mismatch))?;
        Ok(Bonds { maps, points: self.points, graphs })
    }

    fn compare(&self) -> Result<(), Error> {
        let mismatch = Mismatch::of_labels([&self.kinds[0], &self.kinds[1]]);
        mismatch.map_or(Ok(()), |mismatch| Err(self.refusal(&mismatch)))
    }

    /// Splits each label whose points weigh differently.
    fn weigh(&mut self, shapes: [&Shape; 2]) {
        let mut by_label = BTreeMap::<String, Vec<(f64, usize, usize)>>::new();
        for (side, shape) in shapes.iter().enumerate() {
            let heaviest = shape.mass_of(shape.heaviest());
            for (row, (&point, label)) in
                self.points[side].iter().zip(&self.kinds[side]).enumerate()
            {
                let alike = by_label.entry(label.clone()).or_default();
                alike.push((shape.mass_of(point) / heaviest, side, row));
            }
        }
        let differs = |light: f64, heavy: f64| heavy - light > SAME_WEIGHT * light;
        for (label, mut alike) in by_label {
            alike.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut least = alike[0].0;
            if differs(least, alike[alike.len() - 1].0) {
                self.is_weighed = true;
                for (weight, side, row) in alike {
                    least = if differs(least, weight) { weight } else { least };
                    self.kinds[side][row] = format!("({label} of relative weight {least})");
                }
            }
        }
    }

    fn graph(&self, side: usize, bonds: &[[usize; 2]]) -> Result<Graph, Error> {
        let row = |point: usize| self.points[side].binary_search(&point).ok();
        let bonds: Vec<_> = bonds.iter().filter_map(|&[a, b]| Some([row(a)?, row(b)?])).collect();
        Graph::new(&self.kinds[side], &bonds).map_err(|error| Error::Shape(error.to_string()))
    }

    /// Says how the molecules differ, and what to try.
    fn refusal(&self, mismatch: &Mismatch) -> Error {
        let heavy = |side: usize| {
            let is_heavy = |kind: &&String| !matches!(kind.as_str(), "H" | "D" | "T");
            self.kinds[side].iter().filter(is_heavy).cloned().collect::<Vec<_>>()
        };
        let advice = match mismatch {
            Mismatch::Atoms(_) if self.is_weighed => "give them equal weights".into(),
            Mismatch::Atoms(_) if Mismatch::of_labels([&heavy(0), &heavy(1)]).is_none() => {
                "only hydrogens differ, so take the heavy atoms (--atoms heavy)".into()
            }
            Mismatch::Atoms(_) => {
                "to overlay different molecules, use distance --cost procrustes, \
                                   with --features label or --partial"
                    .into()
            }
            Mismatch::Bonds(_) if heavy(0).len() < self.kinds[0].len() => format!(
                "for tautomers take the heavy atoms (--atoms heavy), and otherwise {IGNORE_BONDS}"
            ),
            _ => format!("to keep only the elements, {IGNORE_BONDS}"),
        };
        Error::Pair(format!("the molecules cannot be matched, because {mismatch}; {advice}"))
    }
}

/// A shape's own bonds, or else those from covalent radii. Coordinates are taken as Å.
pub(crate) fn bonds(shape: &Shape) -> Result<Vec<[usize; 2]>, Error> {
    if let Some(bonds) = shape.bonds() {
        return Ok(bonds.to_vec());
    }
    let refuse = |why: &str| {
        Error::Pair(format!("bonds cannot be matched: {why}; give the bonds, or {IGNORE_BONDS}"))
    };
    let labels = shape.labels().filter(|_| shape.dimension() == 3);
    let labels = labels.ok_or_else(|| refuse("a shape has neither bonds nor elements in 3D"))?;
    let points = shape.points();
    let atom = |(point, label): (usize, &String)| {
        Atom::from_label(label, [0, 1, 2].map(|axis| points[[point, axis]]))
            .ok_or_else(|| refuse(&format!("a shape has none, and {label:?} is no element")))
    };
    let atoms = labels.iter().enumerate().map(atom).collect::<Result<_, _>>()?;
    let molecule = Molecule::from_atoms(atoms).map_err(|error| refuse(&error.to_string()))?;
    Ok(molecule.bonds().iter().map(|bond| bond.atoms).collect())
}
