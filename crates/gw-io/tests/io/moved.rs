//! Writing a record after a move.

use std::fs;

use gw_io::{Atoms, Cloud, Document, Error, Format, Options};
use ndarray::{Array1, Array2, Axis, array};

use crate::promises::WRITTEN;
use crate::support::*;

/// A rotation that leaves no axis in place, and a shift.
pub(crate) fn motion(dimension: usize) -> (Array2<f64>, Array1<f64>) {
    match dimension {
        2 => (array![[0.6, -0.8], [0.8, 0.6]], array![1.0, -2.0]),
        _ => (
            array![[2.0, -1.0, 2.0], [2.0, 2.0, -1.0], [-1.0, 2.0, 2.0]] / 3.0,
            array![1.0, -2.0, 3.0],
        ),
    }
}

fn write(
    document: &Document,
    extension: &str,
    (matrix, shift): &(Array2<f64>, Array1<f64>),
) -> Result<Vec<u8>, Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("moved.{extension}"));
    document.write_moved(&path, matrix.view(), shift.view(), &Options::default())?;
    Ok(fs::read(path).unwrap())
}

pub(crate) fn moved_text(name: &str, content: impl Into<Vec<u8>>, extension: &str) -> String {
    let document = Document::from_bytes(name, content.into()).unwrap();
    let dimension = document.cloud(&Options::default()).unwrap().points.ncols();
    String::from_utf8(write(&document, extension, &motion(dimension)).unwrap()).unwrap()
}

#[test]
fn every_format_can_be_written_as_every_other() {
    let all = options(|options| options.atoms = Atoms::All);
    for name in fixtures() {
        let document = gw_io::read(path(&name)).unwrap();
        let mut expected = document.cloud(&all).unwrap();
        let motion = motion(expected.points.ncols());
        expected.points = expected.points.dot(&motion.0.t()) + &motion.1;
        for extension in WRITTEN {
            let what = format!("{name} as .{extension}");
            let outcome = write(&document, extension, &motion);
            if extension == "stl" && !name.starts_with("pyramid") {
                assert!(outcome.unwrap_err().to_string().contains("holds only faces"), "{what}");
            } else if document.format() != Format::Mrc || !extension.is_empty() {
                let cloud =
                    try_read(&format!("moved.{extension}"), outcome.unwrap(), &all).expect(&what);
                // A protein's water and second location come back where a format cannot mark them.
                let extra = cloud.points.nrows() - expected.points.nrows();
                assert!(extra == 0 || name.starts_with("peptide") && extra <= 2, "{what}");
                for point in expected.points.rows() {
                    let is_near = |row: ndarray::ArrayView1<f64>| {
                        row.iter().zip(point).all(|(a, b)| {
                            (a - b).abs() < if what.contains(".gro") { 6e-3 } else { 6e-4 }
                        })
                    };
                    assert!(cloud.points.rows().into_iter().any(is_near), "{what}");
                }
            }
        }
    }
}

#[test]
fn in_its_own_format_a_molecule_changes_only_in_its_coordinates() {
    for name in ["halomethane.sdf", "halomethane.mol", "halomethane.mol2"] {
        let (old, new) = (text(name), moved_text(name, bytes(name), ""));
        let (old, new): (Vec<_>, Vec<_>) =
            (old.split_whitespace().collect(), new.split_whitespace().collect());
        let changed = old.iter().zip(&new).filter(|(old, new)| old != new).count();
        assert_eq!((new.len(), changed), (old.len(), 15), "{name}");
    }
}

#[test]
fn a_neuron_keeps_its_radii_and_parents() {
    let moved = moved_text("a.swc", bytes("neuron.swc"), "swc");
    assert!(
        moved.starts_with("# a forked neuron\n1 1 1 -2 3 2.5 -1\n") && moved.ends_with(" 0.5 2\n")
    );
}

#[test]
fn a_protein_keeps_its_residues_and_loses_its_crystal() {
    let pdb = edited("peptide.pdb", "END\n", "CONECT    8    9\nEND\n");
    let moved = moved_text("a.pdb", pdb.clone(), "pdb");
    let without_places = |text: &str| -> Vec<_> {
        let atoms = text.lines().filter(|line| line.len() == 78);
        atoms.map(|line| [&line[..30], &line[54..]].concat()).collect()
    };
    assert_eq!(without_places(&moved), without_places(&pdb)[..12]);
    assert!(moved.ends_with("ENDMDL\nCONECT    8    9\nEND\n") && !moved.contains("CRYST1"));

    let crystal =
        "_cell.length_a 50\nloop_\n_atom_site_anisotrop.id\n_atom_site_anisotrop.U\n1 2\n_exptl";
    let moved = moved_text("a.cif", edited("peptide.cif", "_exptl", crystal), "cif");
    assert!(moved.ends_with("\n#\n_exptl.method 'THEORETICAL MODEL'\n"), "{moved}");

    for (name, extension) in [("peptide.pdb", "cif"), ("peptide.cif", "pdb")] {
        let part = options(|options| options.chain = "A:1-2".parse().ok());
        let cloud = try_read("moved", moved_text(name, bytes(name), extension), &part).unwrap();
        assert_eq!(cloud.labels.unwrap(), ["N", "C", "H", "C"]);
    }
}

#[test]
fn bonds_cross_between_formats() {
    let double = edited("halomethane.sdf", "  1  3  1", "  1  3  2");
    let mol2 = moved_text("a.sdf", double.clone(), "mol2");
    assert!(mol2.ends_with("BOND\n1 1 2 1\n2 1 3 2\n3 1 4 1\n4 1 5 1\n"));
    assert!(moved_text("a.mol2", mol2, "sdf").contains("\n  1  2  1  0\n  1  3  2  0\n"));
    assert!(moved_text("a.sdf", double, "pdb").contains("CONECT    1    2    3    3    4\n"));
}

#[test]
fn a_table_keeps_its_other_columns() {
    let moved = moved_text("a.csv", "id;y;x;note;label\n7;0;5;=a, b;-1\n8;0;0;;#2\n", "csv");
    assert_eq!(moved, "x,y,label,id,note\n4,2,-1,7,\"'=a, b\"\n1,-2,\"#2\",8,\n");
}

#[test]
fn faces_look_outwards_even_after_a_reflection() {
    let mirror = (Array2::from_diag(&array![-1.0, 1.0, 1.0]), Array1::zeros(3));
    for motion in [motion(3), mirror] {
        for extension in ["obj", "off", "ply", "stl"] {
            let document = gw_io::read(path("pyramid.obj")).unwrap();
            let moved =
                Document::from_bytes("moved", write(&document, extension, &motion).unwrap())
                    .unwrap();
            let stl = write(&moved, "stl", &(Array2::eye(3), Array1::zeros(3))).unwrap();
            let stl = String::from_utf8(stl).unwrap();
            let vertices = stl.lines().filter_map(|line| line.strip_prefix("vertex "));
            let numbers: Vec<f64> =
                vertices.flat_map(|v| v.split(' ')).map(|n| n.parse().unwrap()).collect();
            let determinant = |&[a, b, c, d, e, f, g, h, i]: &[f64; 9]| {
                a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)
            };
            let volume = numbers.as_chunks().0.iter().map(determinant).sum::<f64>() / 6.0;
            assert!((volume - 2.0).abs() < 1e-12, "{extension}: {volume}");
        }
    }
}

#[test]
fn a_moved_map_has_its_density_where_the_move_puts_it() {
    let centre = |cloud: Cloud| {
        let weights = cloud.weights.unwrap();
        (weights.dot(&cloud.points) / weights.sum()).insert_axis(Axis(0))
    };
    let block = (0..12 * 12 * 12).map(|n| [n % 12 - 2, n / 12 % 12 - 3, n / 144 - 6]);
    let data = block.map(|index| u8::from(index.iter().all(|k| (0..4).contains(k))));
    let map = crate::maps::Map::new([12; 3], data.collect()).bytes();
    let (matrix, shift) = motion(3);
    let expected = centre(read("a.map", &map)).dot(&matrix.t()) + &shift;
    let moved =
        write(&Document::from_bytes("a.map", map).unwrap(), "mrc", &(matrix, shift)).unwrap();
    let everything = options(|options| options.threshold = Some(0.0));
    assert_near(&centre(try_read("a.mrc", moved, &everything).unwrap()), &expected, 0.01);
}

#[test]
fn what_a_format_cannot_hold_is_refused() {
    let refusal = |name: &str, extension: &str, shift: f64| {
        let motion = (Array2::eye(3), Array1::from_elem(3, shift));
        write(&gw_io::read(path(name)).unwrap(), extension, &motion).unwrap_err().to_string()
    };
    assert!(refusal("peptide.pdb", "pdb", 1e5).contains("does not fit this format's 8 columns"));
    assert!(refusal("peptide.pdb", "mrc", 0.0).contains("only a map"));
    assert!(refusal("peptide.pdb", "docx", 0.0).contains("cannot write .docx"));
    assert!(refusal("points.csv", "csv", 0.0).contains("do not fit the shape"));
}

#[test]
fn a_moved_map_is_placed_both_ways_and_keeps_its_volume() {
    let blob = (0..16 * 16 * 16).map(|n| {
        let [x, y, z] = [n % 16, n / 16 % 16, n / 256].map(|k| f64::from(k) - 7.5);
        (1.0 + 120.0 * (-(x * x + 4.0 * y * y + 9.0 * z * z) / 60.0).exp()) as u8
    });
    let map = crate::maps::Map::new([16; 3], blob.collect()).bytes();
    // A voxel of 1 × 2 × 3 becomes six cubes.
    let expected = 6 * read("a.map", &map).points.nrows();
    let moved = write(&Document::from_bytes("a.map", map).unwrap(), "ccp4", &motion(3)).unwrap();
    assert!(read("a.ccp4", &moved).points.nrows().abs_diff(expected) <= expected / 100);
    let words = moved.as_chunks().0;
    for k in 0..3 {
        let start = i32::from_le_bytes(words[4 + k]);
        assert_eq!(start as f32, f32::from_le_bytes(words[49 + k]));
    }
}

#[test]
fn labels_that_look_like_formulas_come_back() {
    let table = "x,y,label\n0,0,+\n1,0,-\n0,2,=a\n3,3,@b\n";
    assert_eq!(
        read("a.csv", moved_text("a.csv", table, "csv")).labels,
        read("a.csv", table).labels
    );
}

#[test]
fn a_pose_keeps_the_comments_above_it() {
    let pose = |name, score| {
        format!("\n###  Name: {name}\n###  Score: {score}\n\n{}", text("halomethane.mol2"))
    };
    let poses = pose("one", -30.5) + &pose("two", -23.5);
    let moved = moved_text("a.mol2", poses.clone(), "mol2");
    assert!(moved.contains("Score: -30.5") && !moved.contains("two"), "{moved}");
    assert!(moved_text("a.mol2", poses, "sdf").ends_with(">  <Score>\n-30.5\n\n$$$$\n"));
}

#[test]
fn temperature_factors_occupancies_and_charges_cross_between_pdb_and_mmcif() {
    let line = "ATOM      1  NZ  LYSAAA000B      1.000   2.000   3.000  0.75 87.25           N1+\n";
    let back = moved_text("a.cif", moved_text("a.pdb", line, "cif"), "pdb");
    let atom = back.lines().find(|line| line.starts_with("ATOM")).unwrap();
    assert_eq!((&atom[..30], &atom[54..]), (&line[..30], line[54..].trim_end()));
}
