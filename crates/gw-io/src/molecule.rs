//! Atoms, and which of them make a molecule's shape.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::element::Element;
use crate::error::{Fault, Parsed, quoted};
use crate::options::{Atoms, Chain};
use crate::record::Record;
use crate::space::{difference, length};
use crate::text::{columns, is_one_of};

/// Fewer points than this lie in a plane, so they cannot show handedness.
const FEWEST_POINTS: usize = 4;

#[derive(Debug)]
pub(crate) struct Atom<'a> {
    pub(crate) name: &'a str,
    pub(crate) element: Option<Element>,
    pub(crate) site: Option<Box<Site<'a>>>,
}

/// An atom's place in a macromolecule.
#[derive(Debug, Default)]
pub(crate) struct Site<'a> {
    pub(crate) chain: &'a str,
    pub(crate) residue: &'a str,
    pub(crate) number: &'a str,
    pub(crate) insertion: &'a str,
    pub(crate) alternate: &'a str,
    pub(crate) occupancy: Option<f64>,
    pub(crate) hetero: bool,
}

/// Where an atom without a site is written, in formats that need one.
const UNKNOWN_LIGAND: Site = Site {
    chain: "A",
    residue: "UNL",
    number: "1",
    insertion: "",
    alternate: "",
    occupancy: None,
    hetero: true,
};

impl Site<'_> {
    /// The element of an atom here that has only a name. `CA` is a carbon and `HG` a hydrogen,
    /// unless they are a residue of their own; `FE` and `CL1` are what they seem.
    pub(crate) fn element_of(&self, name: &str) -> Option<Element> {
        let pair = columns(name, 0..2);
        let is_ion =
            is_one_of(name, &[self.residue, self.residue.trim_end_matches(['2', '3', '+'])]);
        let is_organic = is_one_of(columns(name, 0..1), &["C", "H", "D", "N", "O", "P", "S"])
            && !is_one_of(pair, &["Cl", "Se", "Si"]);
        let symbol = Element::from_symbol(pair).filter(|_| is_ion || !is_organic);
        symbol.or_else(|| Element::from_initial(name))
    }

    pub(crate) fn group(&self) -> &'static str {
        if self.hetero { "HETATM" } else { "ATOM" }
    }
}

/// The name and the site to write for a point, which need not be an atom.
pub(crate) fn name_and_site<'a>(record: &'a Record, index: usize) -> (&'a str, &'a Site<'a>) {
    let placed = record.atoms.get(index).and_then(|atom| Some((atom.name, atom.site.as_deref()?)));
    placed.unwrap_or((record.symbol(index), &UNKNOWN_LIGAND))
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bond {
    pub(crate) atoms: [usize; 2],
    /// As in a molfile: 1 to 3, or 4 for aromatic.
    pub(crate) order: u8,
}

impl Bond {
    /// `order` is spelled as in a molfile or in MOL2.
    pub(crate) fn new(atoms: [usize; 2], order: &str) -> Self {
        let aromatic = order.eq_ignore_ascii_case("ar");
        Self { atoms, order: if aromatic { 4 } else { order.trim().parse().unwrap_or(1) } }
    }

    /// A bond between the atoms that a file calls `ids`.
    pub(crate) fn between(
        ids: [&str; 2],
        indices: &HashMap<&str, usize>,
        order: &str,
    ) -> Parsed<Self> {
        let [a, b] =
            ids.map(|id| indices.get(id).ok_or_else(|| Fault::expected("an atom's number", id)));
        Ok(Self::new([*a?, *b?], order))
    }

    /// The two atoms, counted from 1.
    pub(crate) fn numbers(&self) -> [usize; 2] {
        self.atoms.map(|atom| atom + 1)
    }
}

impl<'a> Atom<'a> {
    pub(crate) fn new(name: &'a str, element: Option<Element>) -> Self {
        Self { name, element, site: None }
    }

    pub(crate) fn at(self, site: Site<'a>) -> Self {
        Self { site: Some(Box::new(site)), ..self }
    }

    pub(crate) fn label(&self) -> &'a str {
        self.element.map_or(self.name, |element| element.symbol())
    }

    /// Whether this is a lone pair or a dummy, which MOL2 files list among the atoms.
    fn is_placeholder(&self) -> bool {
        self.element.is_none() && is_one_of(self.name, &["LP", "Du"])
    }

    fn is_water(&self) -> bool {
        let names =
            ["HOH", "DOD", "WAT", "H2O", "SOL", "SPC", "TIP", "TIP3", "TIP4", "TIP5", "T3P", "T4P"];
        self.site.as_ref().is_some_and(|site| is_one_of(site.residue, &names))
    }
}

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
        other.is_some_and(|&(j, _)| {
            length(difference(record.position(i), record.position(j))) < NEIGHBOUR
        })
    };
    let linked = named.iter().enumerate().filter(|&(k, &(i, hetero))| {
        !hetero || near(i, named[..k].last()) || near(i, named.get(k + 1))
    });
    linked.map(|(_, &(i, _))| i).collect()
}
