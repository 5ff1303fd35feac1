//! PDB and mmCIF.

use gw_io::{Atoms, Document, Options};
use ndarray::array;

use crate::support::*;

const PEPTIDES: [&str; 2] = ["peptide.pdb", "peptide.cif"];

/// A line of a PDB file. `id` fills columns 13 to 26.
fn atom(id: &str, x: f64, occupancy: f64) -> String {
    format!("ATOM      1 {id:14}    {x:8.3}   0.000   0.000{occupancy:6.2}\n")
}

fn all_atoms(pdb: &str) -> gw_io::Cloud {
    try_read("a.pdb", pdb, &options(|options| options.atoms = Atoms::All)).unwrap()
}

#[test]
fn alpha_carbons_include_d_residues_but_no_calcium_or_ligand() {
    let first_model = array![
        [0.0, 0.0, 0.0],
        [3.8, 0.0, 0.0],
        [3.8, 3.8, 0.0],
        [3.8, 3.8, 3.8],
        [-100.5, -200.25, -300.0],
        [-104.3, -200.25, -300.0]
    ];
    for name in PEPTIDES {
        let document = gw_io::read(path(name)).unwrap();
        let models: Vec<_> = document.clouds(&Options::default()).map(Result::unwrap).collect();
        assert_eq!((models.len(), models[0].noun), (2, "Cα atoms"));
        assert_eq!(models[0].points, first_model);
        assert_near(&models[1].points, &(&first_model + &array![0.0, 0.0, 1.0]), 1e-12);
    }
}

#[test]
fn waters_and_second_locations_are_never_taken() {
    for name in PEPTIDES {
        let elements = |atoms| {
            let cloud = try_read(name, bytes(name), &options(|options| options.atoms = atoms));
            cloud.unwrap().labels.unwrap().join(" ")
        };
        assert_eq!(elements(Atoms::All), "N C H C C C C C C Ca");
        assert_eq!(elements(Atoms::Heavy), "N C C C C C C C Ca");
    }
}

#[test]
fn chains_go_by_their_authors_names_and_numbers() {
    for name in PEPTIDES {
        let pick = |chain: &str| {
            let chain = Some(chain.parse().unwrap());
            let options = options(|options| (options.atoms, options.chain) = (Atoms::Ca, chain));
            try_read(name, bytes(name), &options)
                .map(|c| c.points.nrows())
                .map_err(|e| e.to_string())
        };
        assert_eq!(["A", "B", "A:2-3", "A:-5-1"].map(pick), [Ok(4), Ok(2), Ok(2), Ok(1)]);
        assert!(pick("X").unwrap_err().contains("the chains are `A`, `B`"));
        assert!(pick("B:7-9").unwrap_err().contains("numbered 1 to 2"));
    }
}

#[test]
fn elements_are_told_from_names_where_their_column_is_missing() {
    let ids = [" CA  ALA", "CA    CA", "CA   CA2", "HG11 VAL", "1HB  ALA", "FE   HEM", " NE2 HIS"];
    let pdb: String = ids.iter().map(|id| atom(id, 0.0, 1.0)).collect();
    assert_eq!(all_atoms(&pdb).labels.unwrap(), ["C", "Ca", "Ca", "H", "H", "Fe", "N"]);
}

#[test]
fn a_second_location_is_told_from_a_second_copy_of_the_chain() {
    let chain = [
        atom(" CA  SER A   1", 1.0, 0.5),
        atom(" CA  SER A   1", 9.0, 0.5),
        atom(" CA APRO A   2", 2.0, 0.5),
        atom(" CA AGLY A   3", 3.0, 0.5),
        atom(" CA BSER A   2", 9.0, 0.5),
        atom(" OG BSER A   2", 9.0, 0.5),
        atom(" CA BGLY A   3", 9.0, 0.5),
    ];
    assert_eq!(
        all_atoms(&chain.concat().repeat(2)).points.column(0),
        array![1.0, 2.0, 3.0, 1.0, 2.0, 3.0]
    );
}

#[test]
fn frames_may_be_closed_by_end_alone() {
    let frames = (atom(" CA  GLY A   1", 0.0, 1.0) + "END\n").repeat(3);
    assert_eq!(Document::from_bytes("a.pdb", frames.into()).unwrap().records(), 3);
}

#[test]
fn a_file_that_is_cut_short_is_noticed() {
    let atoms = atom(" CA  GLY A   1", 0.0, 1.0).repeat(2);
    assert_eq!(read("a.pdb", &atoms).warnings, []);
    assert_warns(
        &read("a.pdb", format!("HEADER\n{atoms}")),
        "line 3: the file stops without `END`",
    );
    assert_warns(&read("a.pdb", format!("SEQRES\n{atoms}")), "without `END`");
    assert_warns(&read("a.pdb", format!("MODEL 1\n{atoms}")), "without `END`");
    refused("a.pdb", format!("{atoms}AT"), Some(3), "the end of the line");
    refused("a.pdb", &atoms[..atoms.len() - 4], Some(2), "the end of the line");
    refused("a.pdb", &atoms[..atoms.len() - 9], Some(2), "columns 31 to 54");

    let cif = edited("peptide.cif", "\n_struct", "\n#\n_struct");
    let cut = cif.find("HETATM 9").unwrap();
    assert_warns(&read("a.cif", &cif[..cut]), "not cut short");
    refused("a.cif", &cif[..cut + 20], Some(30), "the end of the row");
}

#[test]
fn damaged_rows_are_refused() {
    refused("a.pdb", edited("peptide.pdb", "  -1.200", "     nan"), Some(4), "columns 31 to 54");
    refused("a.pdb", edited("peptide.pdb", "ALA A   1      ", "ALA A 1 "), Some(4), "spacing");
    let slipped = atom(" CA  GLY A   1", -100.5, 1.0).replacen("  ", " ", 1);
    refused("a.pdb", slipped, Some(1), "spacing");
    refused("a.cif", edited("peptide.cif", "-1.200", "?"), Some(21), "for x, found `?`");
    refused("a.cif", edited("peptide.cif", "HA . ", "HA "), Some(24), "does not have 14 values");
}

#[test]
fn a_name_tells_its_element_by_its_columns_or_its_force_field() {
    let ids = [
        "HG   MMC A   1",
        " C   MMC A   1",
        "CU1  CUA A   2",
        " SOD SOD     3",
        " POT POT     4",
        "HG   SER A   5",
    ];
    let cloud = all_atoms(&ids.map(|id| atom(id, 0.0, 1.0)).concat());
    assert_warns(&cloud, "`HG` as Hg");
    assert_eq!(cloud.labels.unwrap(), ["Hg", "C", "Cu", "Na", "K", "H"]);
}

#[test]
fn long_chain_names_and_residue_numbers_are_read() {
    let ids = [
        " CA  ALA A9999",
        " CA  ALA AA000",
        " CA  HISBAA001",
        " C1  LIGBAA002",
        " O   HOHBAA003",
        " P   POPCA   1",
    ];
    let count = |chain: &str| {
        let options =
            options(|options| (options.atoms, options.chain) = (Atoms::All, chain.parse().ok()));
        try_read("a.pdb", ids.map(|id| atom(id, 0.0, 1.0)).concat(), &options)
            .unwrap()
            .points
            .nrows()
    };
    assert_eq!(["A", "BA", "A:9999-10000", "BA:10002-10009"].map(count), [3, 2, 2, 1]);
}

#[test]
fn atoms_named_for_their_element_are_not_one_atom_in_several_places() {
    let ring: String = (0..6).map(|k| atom("   C MOL     1", k.into(), 0.5)).collect();
    assert_eq!(all_atoms(&ring).points.nrows(), 6);
}

#[test]
fn frames_with_nothing_between_them_are_noticed() {
    let frame =
        atom(" CA  GLY A   1", 0.0, 1.0) + &atom(" CA  ALA A   2", 3.8, 1.0).replacen('1', "2", 1);
    assert_warns(&read("a.pdb", frame.repeat(3)), "listed 3 times");
}

#[test]
fn a_run_has_one_choice_of_atoms() {
    let (auto, protein) = (Options::default(), fixture("peptide.pdb"));
    assert_eq!(auto.for_all([&protein, &fixture("peptide.cif"), &fixture("pyramid.obj")]), None);
    let common = auto.for_all([&protein, &fixture("halomethane.sdf")]).unwrap();
    assert_eq!(try_read("a.pdb", bytes("peptide.pdb"), &common).unwrap().noun, "heavy atoms");
    let with_rna = edited("peptide.pdb", "ENDMDL", &(atom(" C4'   U R   1", 30.0, 1.0) + "ENDMDL"));
    assert_warns(&read("a.pdb", with_rna), "leaves out 1 nucleotides");
}
