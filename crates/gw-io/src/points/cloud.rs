//! The weighted, labelled points that a record comes down to.

use std::borrow::Cow;
use std::path::Path;

use gw_chem::{Element, Molecule};
use ndarray::{Array1, Array2};

use super::atoms::{self, ALPHA_CARBONS, Selection};
use super::skeleton::Skeleton;
use super::{links, sample};
use crate::base::error::{Error, Fault, Parsed, Warning, printable, quoted};
use crate::base::limits::check_memory;
use crate::model::format::Format;
use crate::model::options::{Atoms, Options, Weights};
use crate::model::record::Record;

/// A shape as read: at least one point, in the file's order, place and unit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cloud {
    /// One finite point in each row.
    pub points: Array2<f64>,
    /// A finite weight for each point, none negative and not all zero; their sum is not made 1.
    /// `None` means uniform.
    pub weights: Option<Array1<f64>>,
    /// Each point's element and isotope (`C`, `13C`, `D`), or its cell in a label column.
    pub labels: Option<Vec<String>>,
    /// The file's name, with `#N` if it has several records.
    pub name: String,
    /// The record's own name, if it has one.
    pub title: Option<String>,
    /// What the points are, in the plural: `heavy atoms`, `Cα atoms`, `vertices`, ...
    pub noun: &'static str,
    /// The unit of length, where the format fixes it.
    pub unit: Option<&'static str>,
    /// What the user should be told.
    pub warnings: Vec<Warning>,
    /// A row for each point, from the columns that [`Options::features`] names.
    pub features: Option<Array2<f64>>,
    /// A mesh's faces, as triangles of points.
    pub faces: Vec<[usize; 3]>,
    /// The segments of a neuron's branches or of an outline, as pairs of points.
    pub links: Vec<[usize; 2]>,
    /// What to call each atom: `C7` for a carbon that is the file's seventh, or `A ALA 12 CA`.
    pub names: Option<Vec<String>>,
    /// The density above which voxels or pixels were kept.
    pub threshold: Option<f64>,
    /// What the coordinates are, where the format leaves a choice: a table's columns, an image's axes.
    pub axes: Option<String>,
    /// Whether the points are samples, made for [`Options::sample`].
    pub sampled: bool,
    /// For a molecule, whether only its Cα atoms were taken.
    pub(crate) is_backbone: Option<bool>,
    /// A molecule, and the atom of it that each point is.
    skeleton: Option<(Skeleton, Vec<usize>)>,
    /// The point of the record that each point is, or lies next to.
    pub(crate) sources: Vec<usize>,
}

impl Cloud {
    /// Leaves its warnings in `record`.
    pub(crate) fn new(
        record: &mut Record,
        format: Format,
        options: &Options,
        name: String,
    ) -> Parsed<Self> {
        let Selection { whole, mut chosen, mut noun } = if format.has_atoms() {
            let chain = options.chain.as_ref().filter(|_| format.has_chains());
            atoms::select(record, options, chain)?
        } else {
            let noun = record.noun.unwrap_or(format.noun());
            Selection { whole: Vec::new(), chosen: (0..record.len()).collect(), noun }
        };
        let is_backbone = format.has_atoms().then_some(noun == ALPHA_CARBONS);
        check_room(record, chosen.len(), whole.len())?;
        links::close_outline(record, options);
        let mut weights = weights(record, &chosen, options.weights)?;
        let samples =
            options.sample.map(|count| sample::draw(record, &chosen, weights.as_ref(), count));
        let samples = samples.transpose()?.flatten();
        let sampled = samples.is_some();
        let points = if let Some(samples) = samples {
            (chosen, noun, weights) = (samples.sources, samples.noun, None);
            check_room(record, chosen.len(), 0)?;
            samples.points
        } else {
            rows(&record.coordinates, record.dimension, &chosen)
        };
        let width = record.features.len() / record.len();
        let has_elements = || chosen.iter().all(|&i| record.atoms[i].element.is_some());
        let is_molecule =
            format.has_atoms() && !sampled && (has_elements() || record.lists_all_bonds());
        let places = || chosen.iter().filter_map(|i| whole.binary_search(i).ok()).collect();
        Ok(Self {
            points,
            weights,
            labels: chosen.iter().map(|&i| record.label(i).map(Cow::into_owned)).collect(),
            name,
            title: (!record.title.is_empty()).then(|| printable(record.title).collect()),
            noun,
            unit: record.unit,
            warnings: Vec::new(),
            features: (width > 0).then(|| rows(&record.features, width, &chosen)),
            faces: if sampled { Vec::new() } else { record.triangles() },
            links: if sampled { Vec::new() } else { record.links.clone() },
            names: chosen.iter().map(|&i| atom_name(record, i)).collect(),
            threshold: record.threshold,
            axes: record.axes.take(),
            sampled,
            is_backbone,
            skeleton: is_molecule.then(|| (Skeleton::new(record, &whole), places())),
            sources: chosen,
        })
    }

    /// The whole molecule, with its hydrogens, and the atom of it that each point is. `None` for
    /// anything else, and for samples.
    ///
    /// Bonds come from the file, or else from covalent radii, which fails where atoms overlap.
    pub fn molecule(&self) -> Result<Option<(Molecule, Vec<usize>)>, Error> {
        let Some((skeleton, atoms)) = &self.skeleton else { return Ok(None) };
        let refuse =
            |cause: gw_chem::Error| Fault::new(cause.to_string()).in_file(Path::new(&self.name));
        Ok(Some((skeleton.molecule().map_err(refuse)?, atoms.clone())))
    }

    /// The bonds of [`molecule`](Self::molecule) that join two points.
    pub fn bonds(&self) -> Result<Option<Vec<[usize; 2]>>, Error> {
        Ok(self.molecule()?.map(|(molecule, atoms)| molecule.bonds_among(&atoms)))
    }
}

impl Options {
    /// One choice of atoms for a whole run. If these options gave Cα atoms for some of `clouds` and
    /// not for other molecules, returns those with which to take them all again.
    pub fn for_all<'a>(&self, clouds: impl IntoIterator<Item = &'a Cloud>) -> Option<Self> {
        let mut choices = clouds.into_iter().filter_map(|cloud| cloud.is_backbone);
        let first = choices.next()?;
        let differ = self.atoms == Atoms::Auto && choices.any(|choice| choice != first);
        differ.then(|| Self { bonded: true, ..self.clone() })
    }
}

/// Asks for the memory of a cloud, and of the two copies that its user is about to make.
fn check_room(record: &Record, points: usize, atoms: usize) -> Parsed<()> {
    let numbers = record.dimension + record.features.len() / record.len() + 2;
    let words = usize::from(record.label(0).is_some()) * 2 + usize::from(atoms > 0);
    check_memory(points * (24 * numbers + 56 * words) + 32 * atoms + 8 * record.faces.corners())
}

fn rows(values: &[f64], width: usize, chosen: &[usize]) -> Array2<f64> {
    Array2::from_shape_fn((chosen.len(), width), |(i, k)| values[chosen[i] * width + k])
}

fn atom_name(record: &Record, index: usize) -> Option<String> {
    let atom = record.atoms.get(index)?;
    let name = match atom.site.as_deref().filter(|site| !site.hetero || !site.chain.is_empty()) {
        Some(s) => format!("{} {} {}{} {}", s.chain, s.residue, s.number, s.insertion, atom.name),
        None if atom.element.is_some() => return Some(format!("{}{}", atom.label(), index + 1)),
        None => format!("{} {}", atom.name, index + 1),
    };
    Some(printable(name.trim()).collect())
}

fn weights(record: &Record, chosen: &[usize], how: Weights) -> Parsed<Option<Array1<f64>>> {
    let weights: Option<Array1<f64>> = match how {
        Weights::Mass => Some(chosen.iter().map(|&i| mass(record, i)).collect::<Parsed<_>>()?),
        Weights::Length if !record.links.is_empty() => Some(links::half_lengths(record)),
        Weights::Auto | Weights::Length => {
            chosen.iter().map(|&i| record.weights.get(i).copied()).collect()
        }
        Weights::Uniform => None,
    };
    match weights.as_ref().map(|weights| weights.sum()) {
        Some(total) if !(total > 0.0 && total.is_finite()) => Err(Fault::new(format!(
            "the weights add up to {total}; correct them, or use --weights uniform"
        ))),
        _ => Ok(weights),
    }
}

fn mass(record: &Record, index: usize) -> Parsed<f64> {
    let atom = record.atom(index);
    if atom.element != Element::DUMMY {
        return Ok(atom.mass());
    }
    let found = record.label(index).map_or("none".into(), |label| quoted(&label));
    Err(Fault::usage(format!(
        "--weights mass needs elements, but found {found}; use other weights"
    )))
}
