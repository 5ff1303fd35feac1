//! Small molecules in arbitrary conformers and atom orders, with bonds from their distances.

use gw_chem::{Atom, Element, Molecule};

pub(crate) fn named(name: &str) -> Molecule {
    let mut lines = include_str!("conformers.txt").lines().map(|line| line.split(' '));
    let words = lines.find_map(|mut words| (words.next() == Some(name)).then_some(words)).unwrap();
    let atom = |word: &str| {
        let fields: Vec<_> = word.split(',').collect();
        Atom::from_label(fields[0], [1, 2, 3].map(|axis| fields[axis].parse().unwrap())).unwrap()
    };
    Molecule::from_atoms(words.skip(1).map(atom).collect()).unwrap()
}

pub(crate) fn mirrored(molecule: &Molecule) -> Molecule {
    let mut atoms = molecule.atoms().to_vec();
    atoms.iter_mut().for_each(|atom| atom.position[0] *= -1.0);
    Molecule::from_atoms(atoms).unwrap()
}

pub(crate) fn without_hydrogens(molecule: &Molecule) -> Molecule {
    let heavy = molecule.atoms().iter().filter(|atom| atom.element != Element::HYDROGEN);
    Molecule::from_atoms(heavy.copied().collect()).unwrap()
}
