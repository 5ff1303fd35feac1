//! XYZ, SDF and MOL2.

use gw_io::{Atoms, Document, WarningKind, Weights};
use ndarray::array;

use crate::support::*;

#[test]
fn one_molecule_is_the_same_in_every_format() {
    let points = array![
        [0.0, 0.0, 0.0],
        [0.63, 0.63, 0.63],
        [-0.78, -0.78, 0.78],
        [-1.02, 1.02, -1.02],
        [1.12, -1.12, -1.12]
    ];
    let weighed = options(|options| (options.atoms, options.weights) = (Atoms::All, Weights::Mass));
    for extension in ["xyz", "extxyz", "sdf", "mol", "mol2", "pdbqt", "cif", "gro"] {
        let name = format!("halomethane.{extension}");
        let cloud = try_read(&name, bytes(&name), &weighed).unwrap();
        assert_near(&cloud.points, &points, if extension == "gro" { 1e-15 } else { 0.0 });
        assert_eq!(cloud.weights.unwrap(), array![12.011, 1.008, 18.998, 35.45, 79.904]);
        assert_eq!(fixture(&name).labels.unwrap(), ["C", "F", "Cl", "Br"]);
        assert_eq!(fixture(&name).warnings, []);
    }
}

#[test]
fn hydrogens_stay_where_few_atoms_are_heavy() {
    let water = read("w.xyz", "3\n\n8 0 0 0\n1 0.8 0.6 0\nD -0.8 0.6 0 0.41\n");
    assert_eq!(water.labels.unwrap(), ["O", "H", "D"]);
}

#[test]
fn a_comment_that_is_a_number_starts_no_frame() {
    let frames = "1\n2\nHe 0 0 0\n1\n3\nHe 0 0 1\n";
    assert_eq!(Document::from_bytes("t.xyz", frames.into()).unwrap().records(), 2);
}

#[test]
fn an_unknown_element_is_pointed_out() {
    assert_warns(&read("a.xyz", edited("halomethane.xyz", "Br", "Qq")), "line 7: `Qq`");
}

#[test]
fn molfile_columns_may_touch() {
    let atom = |k| format!("{:10.4}-1000.5000-2000.2500 C   0  0\n", f64::from(k));
    let bond = |k| format!("{k:3}{:3}  1  0\n", k + 1);
    let (atoms, bonds): (String, String) =
        ((0..120).map(atom).collect(), (1..120).map(bond).collect());
    let cloud = read(
        "a.mol",
        format!("\n\n\n120119  0  0  0  0  0  0  0  0999 V2000\n{atoms}{bonds}M  END"),
    );
    assert_eq!(cloud.points.row(119), array![119.0, -1000.5, -2000.25]);
}

#[test]
fn a_flat_drawing_is_told_from_a_flat_molecule() {
    let molfile = |program: &str| {
        format!(
            "formyl\n  gw                {program}\n\n  2  1  0  0  0  0  0  0  0  0999 V2000\n\
             0.0000 0.0000 0.0000 C\n1.2000 0.0000 0.0000 O\n  1  2  2\nM  END\n"
        )
    };
    assert_eq!(read("a.mol", molfile("2D")).warnings[0].kind(), WarningKind::FlatDrawing);
    assert_eq!(read("a.mol", molfile("3D")).warnings, []);
    refused("a.mol", molfile("3D").replace("1.2", "0.0"), Some(5), "every atom is at the origin");
}

#[test]
fn force_field_types_are_not_read_as_metals() {
    let element = |kind: &str| {
        let mol2 =
            format!("@<TRIPOS>MOLECULE\n\n2\n@<TRIPOS>ATOM\n1 A 0 0 0 {kind}\n2 LP1 1 0 0 LP\n");
        read("a.mol2", mol2).labels.unwrap().concat()
    };
    let kinds = ["ca", "Ca", "C.ar", "na", "ho", "os", "cl", "br", "Co.oh", "ZN"];
    assert_eq!(kinds.map(element), ["C", "Ca", "C", "N", "H", "O", "Cl", "Br", "Co", "Zn"]);
}

#[test]
fn false_counts_and_bad_numbers_are_refused() {
    let cases = [
        ("xyz", "5\n", "6\n", 1, "says 6 atoms, but 5 follow"),
        ("xyz", "5\n", "4\n", 1, "says 4 atoms, but 5 follow"),
        ("xyz", "5\nhalomethane\n", "", 1, "the number of atoms"),
        ("xyz", "0.78\n", "nan\n", 5, "for z, found `nan`"),
        ("xyz", "  -1.12\n", "", 7, "an element and its x, y and z"),
        ("extxyz", "pos:", "vel:", 2, "pos:R:3"),
        ("sdf", "  5  4", "  6  4", 10, "atom 6 of the 6"),
        ("sdf", "  5  4", "  4  4", 9, "bond 1 of 4"),
        ("sdf", "  5  4", "  5  3", 13, "only 5 atoms and 3 bonds"),
        ("sdf", "  1  5  1", "  1  9  1", 13, "bond 4 of 4"),
        ("sdf", "0.6300", "   NaN", 6, "found `NaN`"),
        ("sdf", "M  END\n> <note>\nmade up\n\n$$$$\n", "", 13, "before `M  END`"),
        ("mol", "COUNTS 5", "COUNTS 7", 6, "says 7 atoms"),
        ("mol", "1 10 50", "1 10 60", 19, "`60`"),
        ("mol2", "5 4", "6 4", 3, "says 6 atoms"),
        ("mol2", "4 1 5 1\n", "", 3, "says 4 bonds, but 3 follow"),
    ];
    for (extension, old, new, line, cause) in cases {
        let name = format!("halomethane.{extension}");
        refused(&name, edited(&name, old, new), Some(line), cause);
    }
    refused("a.sdf", text("halomethane.mol").repeat(2), Some(26), "`$$$$`");
}

#[test]
fn a_dummy_is_no_point_but_stays_in_the_molecule() {
    for symbol in ["R ", "* ", "R#"] {
        let cloud = read("a.sdf", edited("halomethane.sdf", "Br", symbol));
        assert_eq!(cloud.labels.as_ref().unwrap(), &["C", "H", "F", "Cl"]);
        assert_eq!(cloud.molecule().unwrap().unwrap().0.bonds().len(), 4);
    }
}

#[test]
fn a_data_item_may_hold_a_molfile() {
    let inner = text("halomethane.sdf").split("> <").next().unwrap().replace("\n\n", "\n");
    let outer = edited("halomethane.sdf", "made up\n", &inner);
    assert_same(&read("a.sdf", outer), &fixture("halomethane.sdf"), "nested");
}

#[test]
fn cell_lines_are_no_atoms_and_types_are_no_elements() {
    for cell in ["VEC1 9 0 0\nVEC2 0 9 0\n", "Tv 9 0 0\n", "\nVector1 9 0 0\nOffset 0 0 0\n"] {
        assert_same(
            &read("a.xyz", text("halomethane.xyz") + cell),
            &fixture("halomethane.xyz"),
            cell,
        );
    }
    let dump =
        read("a.xyz", "5\nAtoms. Timestep: 0\n1 0 0 0\n3 1 0 0\n3 0 1 0\n3 0 0 1\n3 1 1 1\n");
    assert_warns(&dump, "atom types");
    assert_eq!(dump.labels.unwrap(), ["1", "3", "3", "3", "3"]);
}

#[test]
fn autodock_types_give_the_elements() {
    let kinds = ["A", "OA", "NA", "SA", "Cl", "CG0", "G0", "W", "HD"];
    let line = |kind| {
        format!(
            "ATOM      1  C   UNL     1       0.000   0.000   0.000  0.00  0.00    +0.000 {kind}\n"
        )
    };
    let cloud = read("docked", kinds.map(line).concat());
    assert_eq!(cloud.labels.unwrap(), ["C", "O", "N", "S", "Cl", "C"]);
}

#[test]
fn gro_frames_are_records_without_their_water() {
    let water = "    2SOL     OW    6   0.500   0.500   0.500\n    2SOL     MW    7   0.510   0.500   0.500\n   1.00000 ";
    let frame = edited("halomethane.gro", "    5\n", "    7\n").replacen("   1.00000 ", water, 1);
    assert_eq!(Document::from_bytes("a.gro", frame.repeat(3).into()).unwrap().records(), 3);
    assert_same(&read("a.gro", frame), &fixture("halomethane.gro"), "with water");
    refused(
        "a.gro",
        edited("halomethane.gro", "    5\n", "    4\n"),
        Some(7),
        "the box after 4 atoms",
    );
}
