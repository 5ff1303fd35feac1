//! Atoms and bonds, checked once: positions are finite, and each bond is listed once.

use std::collections::HashSet;

use crate::atom::Atom;
use crate::error::Error;
use crate::graph::check_bond;
use crate::radii;

/// The order of a bond.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// The source does not say, so the geometry is asked where it matters.
    Unknown,
    /// Single.
    Single,
    /// Double.
    Double,
    /// Triple.
    Triple,
    /// Aromatic, or delocalised as in a MOL2 carboxylate.
    Aromatic,
}

/// A bond between two atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bond {
    /// The indices of its atoms.
    pub atoms: [usize; 2],
    /// Its order.
    pub order: Order,
}

impl Bond {
    /// A bond between the atoms with these indices.
    pub fn new(atoms: [usize; 2], order: Order) -> Self {
        Self { atoms, order }
    }
}

/// One molecule or several, with whatever hydrogens the source lists.
#[derive(Clone, Debug, PartialEq)]
pub struct Molecule {
    atoms: Vec<Atom>,
    bonds: Vec<Bond>,
}

impl Molecule {
    /// From atoms and bonds. Of a bond that is listed again, the first listing counts.
    pub fn new(atoms: Vec<Atom>, mut bonds: Vec<Bond>) -> Result<Self, Error> {
        if let Some(atom) = atoms.iter().position(|a| !a.position.iter().all(|x| x.is_finite())) {
            return Err(Error::Position(atom));
        }
        bonds.iter().try_for_each(|bond| check_bond(bond.atoms, atoms.len()))?;
        let mut seen = HashSet::new();
        bonds.retain(|&Bond { atoms: [a, b], .. }| seen.insert([a.min(b), a.max(b)]));
        Ok(Self { atoms, bonds })
    }

    /// From atoms alone, in Å. Bonds come from covalent radii, in time linear in the atoms.
    pub fn from_atoms(atoms: Vec<Atom>) -> Result<Self, Error> {
        let Self { atoms, .. } = Self::new(atoms, Vec::new())?;
        let bonds = radii::bonds(&atoms)?.into_iter().map(|ends| Bond::new(ends, Order::Unknown));
        Ok(Self { bonds: bonds.collect(), atoms })
    }

    /// The atoms, in the order given.
    pub fn atoms(&self) -> &[Atom] {
        &self.atoms
    }

    /// The bonds.
    pub fn bonds(&self) -> &[Bond] {
        &self.bonds
    }

    /// The bonds among the `chosen` atoms, as pairs of places in `chosen`.
    pub fn bonds_among(&self, chosen: &[usize]) -> Vec<[usize; 2]> {
        let mut places = vec![None; self.atoms.len()];
        for (place, &atom) in chosen.iter().enumerate() {
            if let Some(slot) = places.get_mut(atom) {
                *slot = Some(place);
            }
        }
        let ends = |bond: &Bond| Some([places[bond.atoms[0]]?, places[bond.atoms[1]]?]);
        self.bonds.iter().filter_map(ends).collect()
    }
}
