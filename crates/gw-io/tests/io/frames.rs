//! Several records in one file: moved ones, and computed ones.

use std::fs;

use gw_io::{Cloud, Frames, Moved, Options, check_shape_output, write_moved};
use ndarray::{Array1, Array2, array};

use crate::moved::motion;
use crate::support::*;

fn read_all(path: &std::path::Path) -> Vec<Cloud> {
    gw_io::read(path).unwrap().clouds(&Options::default()).map(Result::unwrap).collect()
}

#[test]
fn frames_keep_the_bonds_or_faces_of_their_model() {
    let (folder, options) = (tempfile::tempdir().unwrap(), Options::default());
    let molecules = ["sdf", "mol2", "pdb", "cif", "xyz", "gro", "pdbqt", "csv", "txt", "npy"];
    for (name, extensions) in
        [("halomethane.xyz", &molecules[..]), ("pyramid.ply", &["obj", "stl"])]
    {
        let (document, model) = (gw_io::read(path(name)).unwrap(), fixture(name));
        let frames: Vec<_> = [1.0, 2.0, 3.0].map(|size| size * &model.points).into();
        for extension in extensions {
            let path = folder.path().join(format!("frames.{extension}"));
            let sources = (0..model.points.nrows()).collect();
            assert_eq!(
                Frames::new(frames.clone())
                    .like(&document, &options, sources)
                    .write(&path)
                    .unwrap(),
                []
            );
            let clouds = read_all(&path);
            assert_eq!(
                (clouds.len(), clouds[2].faces.len()),
                (3, model.faces.len()),
                "{extension}"
            );
            if *extension != "stl" {
                assert_near(&clouds[2].points, &frames[2], 1e-9);
            }
            if molecules[..4].contains(extension) {
                assert_eq!(clouds[2].bonds().unwrap(), model.bonds().unwrap(), "{extension}");
            }
        }
    }
    assert!(check_shape_output("a.ply", 2).unwrap_err().to_string().contains("holds one shape"));
}

#[test]
fn points_without_a_model_come_back_and_lost_weights_are_told() {
    let folder = tempfile::tempdir().unwrap();
    let points = array![[0.0, 0.0, 1.0], [1.0, 2.0, 3.0]];
    for (extension, warnings) in [("csv", 0), ("sdf", 1), ("xyz", 1), ("ply", 1)] {
        let path = folder.path().join(format!("mean.{extension}"));
        let frames = Frames::new(vec![points.clone()]).with_weights(array![0.25, 0.75]);
        assert_eq!(frames.write(&path).unwrap().len(), warnings);
        assert_eq!(read_all(&path)[0].points, points);
    }
}

#[test]
fn records_of_different_formats_are_moved_into_one_file() {
    let (folder, options, (matrix, shift)) =
        (tempfile::tempdir().unwrap(), Options::default(), motion(3));
    let documents = ["mol", "sdf", "mol2"]
        .map(|extension| gw_io::read(path(&format!("halomethane.{extension}"))).unwrap());
    let expected = fixture("halomethane.sdf").points.dot(&matrix.t()) + &shift;
    for extension in ["sdf", "mol2", "pdb", "csv"] {
        let path = folder.path().join(format!("hits.{extension}"));
        write_moved(
            &path,
            documents
                .iter()
                .map(|document| Moved::new(document, &options, matrix.view(), shift.view())),
        )
        .unwrap();
        let clouds = read_all(&path);
        assert_eq!(clouds.len(), 3);
        let is_whole = extension == "csv";
        for cloud in clouds {
            let heavy = if is_whole {
                cloud.points.select(ndarray::Axis(0), &[0, 2, 3, 4])
            } else {
                cloud.points
            };
            assert_near(&heavy, &expected, 6e-4);
        }
    }
}

#[test]
fn what_a_partial_match_left_out_is_marked() {
    let (folder, options) = (tempfile::tempdir().unwrap(), Options::default());
    let document = gw_io::read(path("halomethane.sdf")).unwrap();
    for (extension, mark) in
        [("sdf", "<unmatched_atoms>\n3\n"), ("csv", ",F,0\n"), ("pdb", "0.00  0.00           F")]
    {
        let path = folder.path().join(format!("part.{extension}"));
        let still = Moved::new(&document, &options, Array2::eye(3).view(), Array1::zeros(3).view());
        write_moved(&path, [still.left_out(vec![1])]).unwrap();
        assert!(fs::read_to_string(path).unwrap().contains(mark), "{extension}");
    }
}
