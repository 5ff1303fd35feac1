//! From a crystal's asymmetric unit to whole molecules.
//!
//! The symmetry operations fill one cell with sites. A molecule grows from a listed atom along
//! covalent contacts, through the cell's walls too. If it meets a site again in another cell, it is
//! an endless network.

use std::collections::HashMap;

use gw_chem::Element;
use nalgebra::{Matrix3, Vector3};

use crate::base::error::{Fault, Parsed};
use crate::base::limits::{check_memory, check_points};

type Vector = Vector3<f64>;

/// In Å. A bond may be this much longer than its covalent radii.
const SLACK: f64 = 0.45;
/// In Å. Closer sites are one atom on a symmetry element, or alternatives.
const SAME: f64 = 0.5;

/// A symmetry operation on fractional coordinates.
pub(super) struct Operation(Matrix3<f64>, Vector);

impl Operation {
    /// From text such as `-x+y, 1/2+y, 0.5-z`.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase().replace(' ', "").replace('-', "+-");
        let rows: [&str; 3] = text.split(',').collect::<Vec<_>>().try_into().ok()?;
        let (mut matrix, mut shift) = (Matrix3::<f64>::zeros(), Vector::zeros());
        for (i, row) in rows.into_iter().enumerate() {
            for term in row.split('+').filter(|term| !term.is_empty()) {
                let (sign, term) = term.strip_prefix('-').map_or((1.0, term), |rest| (-1.0, rest));
                match ["x", "y", "z"].iter().position(|&axis| axis == term) {
                    Some(k) => matrix[(i, k)] += sign,
                    None => {
                        let (over, under) = term.split_once('/').unwrap_or((term, "1"));
                        shift[i] += sign * over.parse::<f64>().ok()? / under.parse::<f64>().ok()?;
                    }
                }
            }
        }
        (matrix.determinant().abs() == 1.0 && shift.norm().is_finite())
            .then_some(Self(matrix, shift))
    }
}

/// An atom as it is listed.
pub(super) struct Source {
    pub(super) element: Option<Element>,
    pub(super) place: Vector,
    pub(super) has_images: bool,
}

pub(super) struct Crystal<'a> {
    /// The edges, as columns, and how far apart the walls are.
    cell: Matrix3<f64>,
    widths: Vector,
    sources: &'a [Source],
    /// Each one's source, and its place within the cell. Each source's own comes first, in order.
    sites: Vec<(usize, Vector)>,
}

impl<'a> Crystal<'a> {
    pub(super) fn new(
        cell: Matrix3<f64>,
        operations: &[Operation],
        sources: &'a [Source],
    ) -> Parsed<Self> {
        /// No space group has more, even in a cell that is twice too large each way.
        const MOST_OPERATIONS: usize = 8 * 192;
        let widths = cell
            .try_inverse()
            .map_or(Vector::zeros(), |dual| Vector::from_fn(|k, _| 1.0 / dual.row(k).norm()));
        if !widths.iter().all(|&width| width >= 1.0)
            || operations.len() > MOST_OPERATIONS
            || sources.iter().any(|source| source.place.amax() > 1e6)
        {
            return Err(Fault::new(
                "the cell is thinner than 1 Å, or its symmetry or coordinates are not a crystal's; correct them",
            ));
        }
        let most = sources.len().saturating_mul(operations.len().max(1));
        check_points(most)?;
        check_memory(256 * most)?;
        let wrapped = |place: Vector| place.map(|x| x - x.floor());
        let mut sites: Vec<_> =
            sources.iter().map(|source| wrapped(source.place)).enumerate().collect();
        for (k, source) in sources.iter().enumerate().filter(|(_, source)| source.has_images) {
            let mut images = vec![sites[k].1];
            for image in operations
                .iter()
                .map(|Operation(matrix, shift)| wrapped(matrix * source.place + shift))
            {
                if images
                    .iter()
                    .all(|known| (cell * (image - known).map(|x| x - x.round())).norm() >= SAME)
                {
                    images.push(image);
                    sites.push((k, image));
                }
            }
        }
        Ok(Self { cell, widths, sources, sites })
    }

    /// Each site of one cell, as its source and its position.
    pub(super) fn contents(&self) -> Vec<(usize, Vector)> {
        self.sites.iter().map(|&(source, place)| (source, self.cell * place)).collect()
    }

    /// The molecules that have a listed atom, each once. `None` for a network.
    pub(super) fn molecules(&self) -> Parsed<Option<Vec<(usize, Vector)>>> {
        let is_organic = self.sources.iter().any(|source| source.element == Some(Element::CARBON));
        let is_ion = |element: &Element| {
            ["Li", "Na", "K", "Rb", "Cs", "Mg", "Ca", "Sr", "Ba"].contains(&element.symbol())
        };
        match self.grow(|source| source.element)? {
            // In a salt, the ions alone may tie the molecules together.
            None if is_organic => {
                self.grow(|source| source.element.filter(|element| !is_ion(element)))
            }
            molecules => Ok(molecules),
        }
    }

    /// Only the atoms that `bonding` gives an element have contacts.
    fn grow(
        &self,
        bonding: impl Fn(&Source) -> Option<Element>,
    ) -> Parsed<Option<Vec<(usize, Vector)>>> {
        let elements: Vec<_> =
            self.sites.iter().map(|&(source, _)| bonding(&self.sources[source])).collect();
        let reach = 2.0
            * elements
                .iter()
                .flatten()
                .map(|element| element.covalent_radius())
                .fold(0.0, f64::max)
            + SLACK;
        let bins = Bins::new(self, reach)?;
        let mut places: Vec<Option<Vector>> = vec![None; self.sites.len()];
        let mut firsts = vec![None; self.sources.len()];
        for root in 0..self.sources.len() {
            if firsts[root].is_some() {
                continue;
            }
            places[root] = Some(self.sources[root].place);
            let mut pending = vec![(root, self.sources[root].place)];
            while let Some((site, place)) = pending.pop() {
                firsts[self.sites[site].0].get_or_insert(site);
                let Some(element) = elements[site] else { continue };
                for (other, there) in bins.around(place, &self.sites) {
                    let Some(second) = elements[other]
                        .filter(|&second| [element, second] != [Element::HYDROGEN; 2])
                    else {
                        continue;
                    };
                    let longest = element.covalent_radius() + second.covalent_radius() + SLACK;
                    if (SAME..=longest).contains(&(self.cell * (there - place)).norm()) {
                        match places[other].replace(there) {
                            None => pending.push((other, there)),
                            Some(known) if (known - there).amax() > 0.5 => return Ok(None),
                            Some(_) => {}
                        }
                    }
                }
            }
        }
        // One image of each listed atom in the file's order, and then the others.
        let others = (0..self.sites.len()).filter(|&site| firsts[self.sites[site].0] != Some(site));
        let all = firsts.iter().flatten().copied().chain(others);
        Ok(Some(
            all.filter_map(|site| Some((self.sites[site].0, self.cell * places[site]?))).collect(),
        ))
    }
}

/// The sites in boxes that divide the cell.
struct Bins {
    counts: [i64; 3],
    /// How many boxes away a contact may be.
    spans: [i64; 3],
    sites: HashMap<[i64; 3], Vec<usize>>,
}

impl Bins {
    fn new(crystal: &Crystal, reach: f64) -> Parsed<Self> {
        /// Far more than fit in a box of the longest bonds.
        const MOST: usize = 1000;
        let counts = [0, 1, 2].map(|k| (crystal.widths[k] / reach).max(1.0) as i64);
        let spans = [0, 1, 2].map(|k| (reach * counts[k] as f64 / crystal.widths[k]).ceil() as i64);
        let mut sites = HashMap::<_, Vec<_>>::new();
        for (site, (_, place)) in crystal.sites.iter().enumerate() {
            let bin = sites
                .entry([0, 1, 2].map(|k| ((place[k] * counts[k] as f64) as i64).min(counts[k] - 1)))
                .or_default();
            bin.push(site);
            if bin.len() > MOST {
                return Err(Fault::new(
                    "the atoms lie far closer than in any crystal; correct the cell",
                ));
            }
        }
        Ok(Self { counts, spans, sites })
    }

    /// The sites that may be within reach of `place`, each where it lies in a cell nearby.
    fn around(
        &self,
        place: Vector,
        sites: &[(usize, Vector)],
    ) -> impl Iterator<Item = (usize, Vector)> {
        let [a, b, c] = [0, 1, 2].map(|k| {
            let own = (place[k] * self.counts[k] as f64).floor() as i64;
            own - self.spans[k]..=own + self.spans[k]
        });
        let bins = a
            .flat_map(move |a| b.clone().map(move |b| (a, b)))
            .flat_map(move |(a, b)| c.clone().map(move |c| [a, b, c]));
        bins.flat_map(move |bin| {
            let shift = Vector::from_fn(|k, _| bin[k].div_euclid(self.counts[k]) as f64);
            let found = self.sites.get(&[0, 1, 2].map(|k| bin[k].rem_euclid(self.counts[k])));
            found.into_iter().flatten().map(move |&site| (site, sites[site].1 + shift))
        })
    }
}
