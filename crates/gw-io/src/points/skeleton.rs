//! The atoms and listed bonds behind a cloud, from which its molecule is made when asked for.

use gw_chem::{Bond, Molecule};

use crate::model::record::Record;

#[derive(Clone, Debug)]
pub(crate) struct Skeleton {
    atoms: Vec<gw_chem::Atom>,
    bonds: Vec<Bond>,
    /// Whether the file lists every bond.
    is_complete: bool,
}

impl Skeleton {
    /// Of the `chosen` atoms of a record, which are in rising order.
    pub(crate) fn new(record: &Record, chosen: &[usize]) -> Self {
        let within = |bond: &Bond| {
            let [a, b] = bond.atoms.map(|atom| chosen.binary_search(&atom).ok());
            (a != b).then_some(Bond::new([a?, b?], bond.order))
        };
        Self {
            atoms: chosen.iter().map(|&i| record.atom(i)).collect(),
            bonds: record.bonds.iter().filter_map(within).collect(),
            is_complete: record.lists_all_bonds(),
        }
    }

    /// The file's bonds come first, so that their orders count; covalent radii add the rest.
    pub(crate) fn molecule(&self) -> Result<Molecule, gw_chem::Error> {
        let mut bonds = self.bonds.clone();
        if !self.is_complete {
            bonds.extend(Molecule::from_atoms(self.atoms.clone())?.bonds());
        }
        Molecule::new(self.atoms.clone(), bonds)
    }
}
