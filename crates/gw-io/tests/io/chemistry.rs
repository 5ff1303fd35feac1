//! Bonds, charges and isotopes, on their way in and from one format to another.

use gw_chem::{Molecule, Order};
use gw_io::{Atoms, Weights};

use crate::moved::moved_text;
use crate::support::*;

fn molecule(name: &str, content: impl AsRef<[u8]>) -> Molecule {
    read(name, content).molecule().unwrap().unwrap().0
}

/// The charges, and each atom's sum of bond orders.
fn valences(molecule: &Molecule) -> (Vec<i8>, Vec<usize>) {
    let mut sums = vec![0; molecule.atoms().len()];
    for bond in molecule.bonds() {
        let order = [Order::Single, Order::Double, Order::Triple]
            .iter()
            .position(|&order| order == bond.order);
        bond.atoms.iter().for_each(|&atom| sums[atom] += order.unwrap() + 1);
    }
    (molecule.atoms().iter().map(|atom| atom.charge).collect(), sums)
}

/// A MOL2 file of atoms in a row, with bonds such as `1 2 ar`.
fn mol2(types: &str, bonds: &str) -> String {
    let atoms: Vec<_> = types
        .split(' ')
        .zip(1..)
        .map(|(kind, k)| format!("{k} A{k} {}.0 0 1 {kind}\n", 2 * k))
        .collect();
    let bonds: Vec<_> =
        bonds.split(',').zip(1..).map(|(bond, k)| format!("{k} {bond}\n")).collect();
    format!(
        "@<TRIPOS>MOLECULE\nm\n{} {}\n@<TRIPOS>ATOM\n{}@<TRIPOS>BOND\n{}",
        atoms.len(),
        bonds.len(),
        atoms.concat(),
        bonds.concat()
    )
}

#[test]
fn bonds_come_from_the_file_or_from_radii() {
    for name in fixtures().iter().filter(|name| name.starts_with("halomethane")) {
        let cloud = fixture(name);
        assert_eq!(cloud.bonds().unwrap().unwrap(), [[0, 1], [0, 2], [0, 3]], "{name}");
        assert_eq!(cloud.molecule().unwrap().unwrap().1, [0, 2, 3, 4], "{name}");
    }
    assert_eq!(read("a.mol2", mol2("C.3 C.3 C.3", "1 3 1")).bonds().unwrap().unwrap(), [[0, 2]]);
    assert_eq!(fixture("pyramid.obj").bonds().unwrap(), None);
}

#[test]
fn an_isotope_has_its_own_label_and_mass() {
    let weighed = options(|options| (options.atoms, options.weights) = (Atoms::All, Weights::Mass));
    let files = [
        ("a.sdf", edited("halomethane.sdf", "M  END", "M  ISO  2   1  13   2   2\nM  END")),
        ("a.sdf", edited("halomethane.sdf", "C   0", "C   1").replace("H   0", "D   0")),
        ("a.xyz", edited("halomethane.xyz", "\nC ", "\n13C ").replace("\nH ", "\nD ")),
    ];
    for (name, file) in files {
        for (name, file) in [(name, file.clone()), ("b.sdf", moved_text(name, file, "sdf"))] {
            let cloud = try_read(name, file, &weighed).unwrap();
            assert_eq!(cloud.labels.unwrap()[..3], ["13C", "D", "F"]);
            assert_eq!(cloud.weights.unwrap().to_vec()[..2], [13.0034, 2.0141]);
        }
    }
}

#[test]
fn delocalised_bonds_become_orders_and_charges() {
    let cases: [(&str, &str, &[i8], &[usize]); 3] = [
        (
            "N.4 C.3 C.2 O.co2 O.co2",
            "1 2 1,2 3 1,3 4 ar,3 5 ar",
            &[1, 0, 0, 0, -1],
            &[1, 2, 4, 2, 1],
        ),
        (
            "N.ar C.ar C.ar C.ar C.ar",
            "1 2 ar,2 3 ar,3 4 ar,4 5 ar,5 1 ar",
            &[0; 5],
            &[2, 3, 3, 3, 3],
        ),
        (
            "C.ar N.ar C.ar C.ar C.ar C.ar H",
            "1 2 ar,2 3 ar,3 4 ar,4 5 ar,5 6 ar,6 1 ar,2 7 1",
            &[0, 1, 0, 0, 0, 0, 0],
            &[3, 4, 3, 3, 3, 3, 1],
        ),
    ];
    for (types, bonds, charges, sums) in cases {
        let (mut name, mut file) = ("a.mol2".to_owned(), mol2(types, bonds));
        for extension in ["sdf", "pdb", "cif", "mol2"] {
            (file, name) = (moved_text(&name, file, extension), format!("a.{extension}"));
            assert_eq!(valences(&molecule(&name, &file)), (charges.into(), sums.into()), "{file}");
        }
    }
}

#[test]
fn a_molecule_without_bonds_gets_them_with_their_orders() {
    let formaldehyde = "4\n\nC 0 0 0\nO 1.21 0 0\nH -0.59 0.94 0\nH -0.59 -0.94 0\n";
    assert_eq!(
        valences(&molecule("a.sdf", moved_text("a.xyz", formaldehyde, "sdf"))),
        (vec![0; 4], vec![4, 2, 1, 1])
    );
}
