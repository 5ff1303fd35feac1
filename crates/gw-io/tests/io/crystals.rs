//! Small molecules' CIF files.

use ndarray::array;

use crate::support::*;

fn cubic(side: f64, atoms: &str) -> String {
    let cell = ["a", "b", "c"].map(|edge| format!("_cell_length_{edge} {side}\n")).concat();
    let tags = ["label", "fract_x", "fract_y", "fract_z", "disorder_group"]
        .map(|tag| format!("_atom_site_{tag}\n"));
    format!("data_a\n{cell}loop_\n{}{atoms}", tags.concat())
}

#[test]
fn symmetry_completes_a_molecule_and_adds_no_other() {
    let cloud = fixture("crystal.cif");
    let (cosine, sine) = (100_f64.to_radians().cos(), 100_f64.to_radians().sin());
    let [a, b] = [[0.1, 0.06, 0.02], [0.33, -0.06, 0.1]]
        .map(|[x, y, z]| [6.1 * x + 8.0 * cosine * z, 7.0 * y, 8.0 * sine * z]);
    assert_near(&cloud.points, &ndarray::arr2(&[a, b, a.map(|x| -x), b.map(|x| -x)]), 1e-12);
    assert_eq!(cloud.labels.unwrap(), ["C", "Cl", "C", "Cl"]);
}

#[test]
fn a_molecule_is_made_whole_across_the_walls_with_one_group_of_its_disorder() {
    let cloud = read("a.cif", cubic(10.0, "C1 0.95 0 0 .\nO1 0.07 0 0 1\nO2 0.07 0.03 0 2\n"));
    assert_near(&cloud.points, &array![[9.5, 0.0, 0.0], [10.7, 0.0, 0.0]], 1e-12);
    assert_warns(&cloud, "leaves out 1 atoms");
}

#[test]
fn a_network_gives_one_cell() {
    let cloud = read("a.cif", cubic(4.1, "Cs1 0 0 0 .\nCl1 0.5 0.5 -0.5 .\n"));
    assert_near(&cloud.points, &array![[0.0, 0.0, 0.0], [2.05, 2.05, 2.05]], 1e-12);
    assert_warns(&cloud, "network");
}

#[test]
fn a_cell_and_its_operations_are_checked() {
    refused("a.cif", edited("crystal.cif", "_cell_length_b 7\n", ""), None, "no _cell_length_b");
    refused("a.cif", edited("crystal.cif", "-x, -y, -z", "-x, -x, -z"), Some(13), "an operation");
    let unlisted = edited("crystal.cif", "_symmetry_equiv_pos_as_xyz", "_other");
    assert_warns(&read("a.cif", unlisted), "may not be whole");
}

#[test]
fn a_ligand_has_its_bonds_and_says_which_coordinates_it_has() {
    let cloud = fixture("halomethane.cif");
    assert_eq!(cloud.bonds().unwrap().unwrap(), [[0, 1], [0, 2], [0, 3]]);
    assert_eq!(cloud.axes.unwrap(), "the ideal coordinates");
}
