//! Configurations, against the SMILES that the conformers were made from.

use gw_chem::{Atom, Configuration, Kind, Molecule};

use crate::conformers::{mirrored, named, without_hydrogens};

#[test]
fn one_molecule_is_judged_by_its_centres_and_not_its_conformer() {
    for (name, kind, centres) in [
        ("L-alanine", Kind::Chiral, 1),
        ("RR-tartaric", Kind::Chiral, 2),
        ("sulfoxide", Kind::Chiral, 1),
        ("phosphine", Kind::Chiral, 1),
        ("ammonium", Kind::Chiral, 1),
        ("ethanol-d", Kind::Chiral, 1),
        ("ethanol-13C", Kind::Chiral, 1),
        ("meso-tartaric", Kind::Achiral, 2),
        ("cis-ring", Kind::Achiral, 2),
        ("aspirin", Kind::None, 0),
        ("amine", Kind::None, 0),
        ("adamantane", Kind::None, 0),
        ("E-butene", Kind::None, 0),
    ] {
        let molecule = named(name);
        let found = Configuration::of(&molecule);
        assert_eq!((found.kind(), found.centres().len()), (kind, centres), "{name}: {found}");
        assert_eq!(found.to_string().contains("axes and helices"), centres == 0, "{name}");
        let to_image = Configuration::between(&molecule, &mirrored(&molecule)).kind();
        assert_eq!(to_image == Kind::Enantiomers, kind == Kind::Chiral, "{name}");
    }
}

#[test]
fn lengths_stand_in_for_hydrogens_that_are_left_out() {
    let bare = |name| Configuration::of(&without_hydrogens(&named(name)));
    assert_eq!(bare("glyceraldehyde").kind(), Kind::Chiral);
    assert_eq!(bare("amidine").double_bonds(), [[0; 2]; 0]);
    assert_eq!(Configuration::of(&named("amidine")).double_bonds().len(), 1);
}

#[test]
fn the_pyramids_of_a_fullerene_are_no_centres() {
    let phi = 0.5 + 1.25_f64.sqrt();
    let seeds = [[0.0, 1.0, 3.0 * phi], [1.0, 2.0 + phi, 2.0 * phi], [phi, 2.0, 2.0 * phi + 1.0]];
    let mut atoms = Vec::new();
    for (seed, k) in seeds.iter().flat_map(|seed| (0..24).map(move |k| (seed, k))) {
        let signed = |axis: usize| seed[axis] * [0.715, -0.715][k >> axis & 1];
        let atom = Atom::from_label("C", [0, 1, 2].map(|axis| signed((axis + k / 8) % 3))).unwrap();
        atoms.extend((!atoms.contains(&atom)).then_some(atom));
    }
    // One boron makes the carbons' neighbours unlike.
    atoms[0] = Atom::from_label("B", atoms[0].position).unwrap();
    let cage = Molecule::from_atoms(atoms).unwrap();
    assert_eq!((cage.bonds().len(), Configuration::of(&cage).kind()), (90, Kind::None));
}

#[test]
fn pairs_are_related_alike_with_and_without_their_hydrogens() {
    for (names, kind, differing) in [
        (["L-alanine", "L-alanine-turned"], Kind::Same, 0),
        (["L-alanine", "D-alanine"], Kind::Enantiomers, 1),
        (["L-alanine", "sarcosine"], Kind::Different, 0),
        (["RR-tartaric", "SS-tartaric"], Kind::Enantiomers, 2),
        (["RR-tartaric", "meso-tartaric"], Kind::Diastereomers, 1),
        (["cis-ring", "trans-ring"], Kind::Diastereomers, 1),
        (["E-butene", "Z-butene"], Kind::Diastereomers, 1),
        (["Z-butene", "Z-butene"], Kind::Same, 0),
        (["aspirin", "aspirin"], Kind::None, 0),
    ] {
        let [a, b] = names.map(named);
        let [bare_a, bare_b] = [&a, &b].map(without_hydrogens);
        for (a, b) in [(&a, &b), (&b, &a), (&a, &bare_b), (&bare_a, &bare_b)] {
            let found = Configuration::between(a, b);
            let count = found.differing_centres().len() + found.differing_double_bonds().len();
            assert_eq!((found.kind(), count), (kind, differing), "{names:?}: {found}");
        }
    }
}
