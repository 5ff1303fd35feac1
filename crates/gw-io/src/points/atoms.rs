//! Which atoms make a molecule's shape.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::base::error::{Fault, Parsed, quoted};
use crate::model::atom::{Atom, Site};
use crate::model::element::Element;
use crate::model::options::{Atoms, Chain};
use crate::model::record::Record;

/// Fewer points than this lie in a plane, so they cannot show handedness.
const FEWEST_POINTS: usize = 4;

/// The indices of the atoms to take, and what to call them.
pub(crate) fn select(
    record: &Record,
    atoms: Atoms,
    chain: Option<&Chain>,
) -> Parsed<(Vec<usize>, &'static str)> {
    let mut all = first_locations(&record.atoms);
    all.retain(|&i| !record.atoms[i].is_placeholder());
    if let Some(chain) = chain {
        all = in_chain(&record.atoms, all, chain)?;
    }
    // In a cluster of nothing but water, the water is the shape.
    if !record.atoms.iter().all(Atom::is_water) {
        all.retain(|&i| !record.atoms[i].is_water());
    }
    let is_heavy = |&i: &usize| record.atoms[i].element != Some(Element::HYDROGEN);
    let heavy: Vec<_> = all.iter().copied().filter(is_heavy).collect();
    let alpha = alpha_carbons(record, &heavy);
    let (chosen, noun) = match atoms {
        Atoms::Ca => (alpha, "Cα atoms"),
        Atoms::Auto if alpha.len() >= FEWEST_POINTS => (alpha, "Cα atoms"),
        Atoms::Auto if heavy.len() < FEWEST_POINTS => (all, "atoms"),
        Atoms::All => (all, "atoms"),
        _ => (heavy, "heavy atoms"),
    };
    if chosen.is_empty() {
        return Err(Fault::usage(format!(
            "found no {noun}; choose other --atoms or another --chain"
        )));
    }
    Ok((chosen, noun))
}

/// All atoms but the later ones of those that have several locations. Some programs drop the
/// letters that mark these, so a name repeated within a residue at partial occupancy counts too.
///
/// Copies of a chain may share its name and numbers, so a repeat further down is no reason to drop
/// an atom, unless it has another letter.
fn first_locations(atoms: &[Atom]) -> Vec<usize> {
    let (mut residues, mut letters) = (HashMap::new(), HashMap::new());
    let (mut current, mut names) = (None, HashSet::new());
    let mut is_first = |index: usize| {
        let atom = &atoms[index];
        let Some(site) = &atom.site else { return true };
        let place = (site.chain, site.number, site.insertion);
        if current.replace(place) != Some(place) {
            names = HashSet::new();
        }
        if site.alternate.is_empty() {
            let partial = site.occupancy.is_some_and(|share| share > 0.0 && share < 1.0);
            return !partial || site.hetero || names.insert(atom.name);
        }
        names.insert(atom.name)
            && *residues.entry(place).or_insert(site.residue) == site.residue
            && *letters.entry((place, atom.name)).or_insert(site.alternate) == site.alternate
    };
    (0..atoms.len()).filter(|&index| is_first(index)).collect()
}

fn in_chain(atoms: &[Atom], mut chosen: Vec<usize>, chain: &Chain) -> Parsed<Vec<usize>> {
    let sites = || atoms.iter().filter_map(|atom| atom.site.as_deref());
    let numbers = || {
        sites()
            .filter(|site| site.chain == chain.id)
            .filter_map(|site| site.number.parse::<i32>().ok())
    };
    let in_range = |site: &Site| match &chain.residues {
        Some(range) => site.number.parse().is_ok_and(|number| range.contains(&number)),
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
