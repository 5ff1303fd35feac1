//! Which atoms make a molecule's shape.

use std::collections::{BTreeSet, HashMap, HashSet};

use gw_chem::Element;

use crate::base::error::{Fault, Parsed, quoted};
use crate::base::limits::check_memory;
use crate::base::text::is_one_of;
use crate::model::atom::{Atom, Role, Site};
use crate::model::options::{Atoms, Chain, Options};
use crate::model::record::Record;

/// Fewer points than this lie in a plane, so they cannot show handedness.
const FEWEST_POINTS: usize = 4;

pub(super) const ALPHA_CARBONS: &str = "Cα atoms";

pub(super) struct Selection {
    /// The atoms of the molecule: one location each, with hydrogens and dummies, without solvent.
    pub(super) whole: Vec<usize>,
    /// Those of them that are the shape's points.
    pub(super) chosen: Vec<usize>,
    pub(super) noun: &'static str,
}

pub(super) fn select(
    record: &mut Record,
    options: &Options,
    chain: Option<&Chain>,
) -> Parsed<Selection> {
    check_memory(record.len() * 64)?;
    let atoms = options.atoms;
    let mut all = first_locations(&record.atoms);
    all.retain(|&i| record.atoms[i].role != Role::Virtual);
    if let Some(chain) = chain {
        all = in_chain(&record.atoms, all, chain)?;
    }
    // In a cluster of nothing but water, the water is the shape.
    if !record.atoms.iter().all(Atom::is_water) {
        all.retain(|&i| !record.atoms[i].is_water());
    }
    let whole = all.clone();
    // Points that have no element are written as dummies, and must come back.
    if record.atoms.iter().any(|atom| atom.role == Role::Real) {
        all.retain(|&i| record.atoms[i].role == Role::Real);
    }
    let is_heavy = |&i: &usize| !record.atoms[i].is_hydrogen();
    let heavy: Vec<_> = all.iter().copied().filter(is_heavy).collect();
    let alpha = alpha_carbons(record, &heavy);
    let (chosen, noun) = match atoms {
        Atoms::Ca => (alpha, ALPHA_CARBONS),
        Atoms::Auto if !options.bonded && alpha.len() >= FEWEST_POINTS => (alpha, ALPHA_CARBONS),
        Atoms::Auto if heavy.len() < FEWEST_POINTS => (all, "atoms"),
        Atoms::All => (all, "atoms"),
        _ => (heavy, "heavy atoms"),
    };
    if chosen.is_empty() {
        return Err(Fault::usage(format!(
            "found no {noun}; choose other --atoms or another --chain"
        )));
    }
    if atoms == Atoms::Auto && noun == ALPHA_CARBONS {
        note_nucleotides(record, &whole);
    }
    Ok(Selection { whole, chosen, noun })
}

fn note_nucleotides(record: &mut Record, whole: &[usize]) {
    // A cofactor such as ATP has the same sugar, but is a hetero group.
    let is_sugar = |atom: &Atom| {
        is_one_of(atom.name, &["C4'", "C4*"]) && atom.site.as_ref().is_some_and(|site| !site.hetero)
    };
    let count = whole.iter().filter(|&&i| is_sugar(&record.atoms[i])).count();
    if count > 0 {
        record.omit(format!(
            "took the Cα atoms, which leaves out {count} nucleotides; --atoms heavy takes the \
             nucleic acids too"
        ));
    }
}

/// Whether a name that is repeated in this residue means one atom. Some programs name every atom
/// after its element, and one atom's occupancies cannot add up to more than 1.
fn has_own_names(residue: &[Atom]) -> bool {
    let mut totals = HashMap::new();
    for atom in residue {
        *totals.entry(atom.name).or_insert(0.0) +=
            atom.site.as_deref().and_then(share).unwrap_or(0.0);
    }
    let is_bare = |atom: &Atom| is_one_of(atom.name, &[&atom.label()]);
    !residue.iter().all(is_bare) && totals.values().all(|&total| total < 1.1)
}

/// The occupancy, if it is partial.
fn share(site: &Site) -> Option<f64> {
    site.occupancy.filter(|&share| share > 0.0 && share < 1.0)
}

/// All atoms but the later ones of those that have several locations. Some programs drop the
/// letters that mark these, so a name repeated within a residue at partial occupancy counts too.
///
/// Copies of a chain may share its name and numbers, so a repeat further down is no reason to drop
/// an atom, unless it has another letter.
pub(crate) fn first_locations(atoms: &[Atom]) -> Vec<usize> {
    let (mut residues, mut letters) = (HashMap::new(), HashMap::new());
    let mut indices = 0..;
    let mut first = Vec::with_capacity(atoms.len());
    for residue in atoms.chunk_by(Atom::shares_residue) {
        let is_unmarked =
            |site: &Site| site.alternate.is_empty() && !site.hetero && share(site).is_some();
        let has_unmarked = residue.iter().filter_map(|atom| atom.site.as_deref()).any(is_unmarked);
        let repeats_count = has_unmarked && has_own_names(residue);
        let mut names = HashSet::new();
        for (atom, index) in residue.iter().zip(&mut indices) {
            let is_first = match atom.site.as_deref() {
                Some(site) if !site.alternate.is_empty() => {
                    let (place, letter) = (site.place(), site.alternate);
                    names.insert(atom.name)
                        && *residues.entry(place).or_insert(site.residue) == site.residue
                        && *letters.entry((place, atom.name)).or_insert(letter) == letter
                }
                Some(site) if repeats_count && is_unmarked(site) => names.insert(atom.name),
                _ => true,
            };
            first.extend(is_first.then_some(index));
        }
    }
    first
}

fn in_chain(atoms: &[Atom], mut chosen: Vec<usize>, chain: &Chain) -> Parsed<Vec<usize>> {
    let sites = || atoms.iter().filter_map(|atom| atom.site.as_deref());
    let numbers = || sites().filter(|site| site.chain == chain.id).filter_map(Site::sequence);
    let in_range = |site: &Site| match &chain.residues {
        Some(range) => site.sequence().is_some_and(|number| range.contains(&number)),
        None => true,
    };
    chosen.retain(|&i| atoms[i].site.as_ref().is_some_and(|s| s.chain == chain.id && in_range(s)));
    if !chosen.is_empty() {
        return Ok(chosen);
    }
    let present = match numbers().min().zip(numbers().max()) {
        Some((first, last)) => format!("its residues are numbered {first} to {last}"),
        None => {
            let chains: BTreeSet<_> = sites().map(|site| site.chain).collect();
            let name =
                |id: &str| if id.is_empty() { "one without a name".into() } else { quoted(id) };
            format!(
                "the chains are {}",
                chains.into_iter().map(name).collect::<Vec<_>>().join(", ")
            )
        }
    };
    Err(Fault::usage(format!("found no atom in chain {chain}; {present}")))
}

/// Carbons named CA. D-amino acids and modified residues are hetero groups, as are ligands that
/// happen to use the name, so there a Cα must have another one next to it.
fn alpha_carbons(record: &Record, chosen: &[usize]) -> Vec<usize> {
    /// In Å. Neighbours across a peptide bond are 3.8 apart.
    const NEIGHBOUR: f64 = 4.3;
    let named = chosen.iter().filter_map(|&i| {
        let atom = &record.atoms[i];
        let alpha = atom.name.eq_ignore_ascii_case("CA") && atom.element == Some(Element::CARBON);
        atom.site.as_ref().filter(|_| alpha).map(|site| (i, site.hetero))
    });
    let named: Vec<_> = named.collect();
    let near = |i: usize, other: Option<&(usize, bool)>| {
        other.is_some_and(|&(j, _)| (record.vector(i) - record.vector(j)).norm() < NEIGHBOUR)
    };
    let linked = named.iter().enumerate().filter(|&(k, &(i, hetero))| {
        !hetero || near(i, named[..k].last()) || near(i, named.get(k + 1))
    });
    linked.map(|(_, &(i, _))| i).collect()
}
