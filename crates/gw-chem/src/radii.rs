//! Bonds from covalent radii, by cell lists.
//!
//! No two atoms may overlap, so a cell holds a bounded number and the time is linear in the atoms.

use std::collections::HashMap;

use crate::atom::Atom;
use crate::element::Element;
use crate::error::Error;

/// A bond may be this much longer than the sum of its radii, in Å.
const SLACK: f64 = 0.45;
/// In Å. The shortest bond, that of H₂, is 0.74.
const OVERLAP: f64 = 0.4;
/// A hydrogen bridges two atoms, as in diborane, only where the two stretches are within this factor.
const BRIDGE: f64 = 1.12;
/// Beyond this stretch, a contact across a triangle is no bond. The bridgeheads of
/// bicyclo[1.1.1]pentane are at 1.23, and the bonds of a borane cage below 1.15.
const ACROSS: f64 = 1.17;

/// A close atom, and its distance over the sum of the two radii: the contact's *stretch*.
type Contact = (usize, f64);

/// The bonded pairs, each in rising order.
pub(crate) fn bonds(atoms: &[Atom]) -> Result<Vec<[usize; 2]>, Error> {
    let contacts = contacts(atoms)?;
    let is_second_choice = |atom: usize, stretch: f64| {
        atoms[atom].element == Element::HYDROGEN
            && contacts[atom].iter().any(|&(_, other)| other * BRIDGE < stretch)
    };
    let is_across = |a: usize, b: usize, stretch: f64| {
        let firm = |atom: usize| contacts[atom].iter().filter(|&&(_, other)| other <= ACROSS);
        stretch > ACROSS && firm(a).any(|x| firm(b).any(|y| x.0 == y.0))
    };
    let mut bonds = Vec::new();
    for (a, near) in contacts.iter().enumerate() {
        for &(b, stretch) in near.iter().filter(|&&(b, _)| a < b) {
            let is_spare = is_second_choice(a, stretch) || is_second_choice(b, stretch);
            if !is_spare && !is_across(a, b, stretch) {
                bonds.push([a, b]);
            }
        }
    }
    bonds.sort_unstable();
    Ok(bonds)
}

/// For each atom, those within reach of a bond.
fn contacts(atoms: &[Atom]) -> Result<Vec<Vec<Contact>>, Error> {
    let radius = |atom: &Atom| atom.element.covalent_radius();
    let side = 2.0 * atoms.iter().map(radius).fold(0.0, f64::max) + SLACK;
    let mut cells: HashMap<[i64; 3], Vec<usize>> = HashMap::new();
    let mut contacts = vec![Vec::new(); atoms.len()];
    for (b, atom) in atoms.iter().enumerate().filter(|(_, atom)| atom.element != Element::DUMMY) {
        let cell = atom.position.map(|x| (x / side).floor() as i64);
        for step in 0..27 {
            let shift = [step % 3 - 1, step / 3 % 3 - 1, step / 9 - 1];
            let near = [0, 1, 2].map(|axis| cell[axis].wrapping_add(shift[axis]));
            for &a in cells.get(&near).into_iter().flatten() {
                let distance = atom.towards(&atoms[a]).norm();
                let length = radius(atom) + radius(&atoms[a]);
                if distance < OVERLAP {
                    return Err(Error::Overlap { atoms: [a, b], distance });
                }
                if distance <= length + SLACK {
                    contacts[a].push((b, distance / length));
                    contacts[b].push((a, distance / length));
                }
            }
        }
        cells.entry(cell).or_default().push(b);
    }
    Ok(contacts)
}
