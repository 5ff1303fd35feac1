//! `gw average` and `gw morph`.

use crate::support::{Folder, assert_near, number};

#[test]
fn a_frame_lies_at_its_share_of_the_way() {
    let folder = Folder::new();
    let flags = "--cost procrustes --rtol 1e-6";
    let whole = folder.json(&format!("morph f.csv hook.csv --out way.csv --frames 5 {flags}"));
    assert_eq!(folder.json("info way.csv")["records"], 5);
    for frame in 0..5 {
        let part = folder.json(&format!("distance f.csv way.csv#{} {flags}", frame + 1));
        let expected = f64::from(frame) / 4.0 * number(&whole["distance"]);
        assert_near(number(&part["distance"]), expected, 1e-4);
    }
}

#[test]
fn a_morph_of_a_molecule_keeps_its_bonds() {
    let folder = Folder::new();
    let flags = "--cost procrustes --match-bonds --atoms all --out way.sdf --plot way.html";
    folder.output(&format!("morph alanine.sdf#1 alanine.sdf#2 {flags}"));
    assert_eq!(folder.read("way.sdf").matches(" 13 12 ").count(), 11);
    for ends in ["way.sdf#1 alanine.sdf#1", "way.sdf#11 alanine.sdf#2"] {
        assert!(number(&folder.json(&format!("rmsd {ends} --atoms all"))["distance"]) < 1e-3);
    }
    assert!(folder.read("way.html").contains("50% of the way"));

    let report = folder.output("morph alanine.sdf#1 aspirin.sdf --out way.xyz");
    assert!(report.contains("points of A split"), "{report}");
    let report = folder.output("morph alanine.sdf#1 alanine.sdf#3 --out way.xyz");
    assert!(report.contains("every frame has A's elements and bonds"), "{report}");
}

#[test]
fn the_average_written_is_the_one_reported() {
    let folder = Folder::new();
    let (files, flags) = (["f.csv", "bent.csv", "hook.csv"], "--cost procrustes");
    let line = format!("average {} {flags} --points 6 --out mean.csv", files.join(" "));
    assert!(folder.output(&format!("{line} --plot mean.svg")).contains("local optimum"));
    assert!(folder.read("mean.svg").contains(">the average<"));

    let result = folder.json(&line);
    assert_eq!((&result["schema"], &result["points"]), (&1.into(), &6.into()));
    let mut mean = 0.0;
    for (index, file) in files.into_iter().enumerate() {
        let distance =
            number(&folder.json(&format!("distance mean.csv {file} {flags}"))["distance"]);
        assert_near(distance, number(&result["distances"][index]), 2e-3);
        mean += distance * distance / 3.0;
    }
    assert_near(mean, number(&result["mean_squared_distance"]), 2e-3);
    assert_eq!(
        result["history"].as_array().unwrap().last(),
        Some(&result["mean_squared_distance"])
    );
}

#[test]
fn an_average_of_conformers_is_that_molecule() {
    let folder = Folder::new();
    let flags = "--cost procrustes --match-bonds --atoms all --out mean.sdf";
    folder.output(&format!("average alanine.sdf#1 alanine.sdf#2 {flags}"));
    assert_eq!(folder.json("chirality mean.sdf alanine.sdf#1")["configuration"], "same");
}

#[test]
fn refusals_name_their_cause() {
    let folder = Folder::new();
    folder.assert_refusals(&[
        ("morph f.csv hook.csv", "--out <FILE>"),
        ("morph f.csv hook.csv --out way.csv --frames 1", "--frames is 1"),
        ("morph f.csv hook.csv --out hook.csv", "also an input"),
        ("morph f.csv hook.csv --out way.docx", "way.docx"),
        ("average f.csv hook.csv --out way.csv --points 0", "--points is 0"),
        ("average f.csv hook.csv --out way.csv --cost procrustes --partial 0.5", "--partial"),
        ("average f.csv hook.csv --out f.csv", "also an input"),
        ("average f.csv left.xyz --out way.csv --cost gw2", "f.csv and left.xyz: "),
    ]);
    assert!(!folder.path("way.csv").exists());
}
