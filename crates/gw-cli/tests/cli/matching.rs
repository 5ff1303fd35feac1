//! `--features`, `--partial` and `--sample`, and one choice of atoms for a run.

use serde_json::json;

use crate::support::{Folder, assert_near, number, rows};

#[test]
fn features_add_their_weighted_squares() {
    let folder = Folder::new();
    // One triangle with no symmetry, so a light weight cannot move the plan off the identity.
    folder.write("a.csv", "x,y,q,label\n0,0,1,u\n9,0,2,u\n0,4,3,v\n");
    folder.write("b.csv", "x,y,q,label\n0,0,1,u\n9,0,2,v\n0,4,6,v\n");
    for (features, mean_square) in [("q", 3.0), ("label --columns x,y", 1.0 / 3.0)] {
        let flags = format!("--cost procrustes --feature-weight 0.01 --features {features}");
        let result = folder.json(&format!("distance a.csv b.csv {flags}"));
        assert_near(number(&result["squared_distance"]), 0.01 * mean_square, 1e-9);
        assert_eq!(result["feature_weight"], 0.01);
        let matrix = folder.json(&format!("matrix a.csv b.csv {flags}"));
        assert_near(number(&matrix["distances"][0][1]), number(&result["distance"]), 1e-9);
    }
}

#[test]
fn features_work_between_different_molecules() {
    let folder = Folder::new();
    let line = "distance alanine.sdf#1 aspirin.sdf --cost procrustes";
    let plain = number(&folder.json(line)["distance"]);
    for kind in ["label", "pharmacophore", "sequence"] {
        let result = folder.json(&format!("{line} --features {kind}"));
        assert!(number(&result["lower_bound"]) > plain, "{kind}: {result}");
        assert!(number(&result["feature_weight"]) > 0.0);
    }
}

#[test]
fn a_part_is_found_and_the_rest_is_named() {
    let folder = Folder::new();
    // The hook without its third point, turned by a right angle and shifted.
    folder.write("part.csv", "x,y\n10,0\n10,4\n8,3\n11,1\n");
    let line = "distance part.csv hook.csv --cost procrustes --partial 1";
    let result =
        folder.json(&format!("{line} --plan plan.csv --aligned moved.csv --plot page.html"));
    assert!(number(&result["distance"]) < 1e-4);
    assert_eq!(result["left_out"], json!([[], [2]]));
    assert!(folder.output(line).contains("1 of B's 5 points: 2"));
    let plan = rows(&folder.read("plan.csv"), 1);
    assert_eq!(plan.iter().map(|flow| flow[1]).collect::<Vec<_>>(), [0.0, 1.0, 3.0, 4.0]);
    let half = folder.output("chirality hook.csv --cost procrustes --partial 0.4");
    assert!(half.contains("only about the part that fits best"), "{half}");
    let marks = rows(&folder.read("moved.csv"), 1).into_iter().map(|row| row[2]);
    assert!(folder.read("moved.csv").starts_with("x,y,matched") && marks.eq([1., 1., 0., 1., 1.]));
    assert!(folder.read("page.html").contains("[1,100],null,[2,100]"));
}

#[test]
fn every_output_says_that_bounds_are_for_samples() {
    let folder = Folder::new();
    for command in ["distance", "chirality", "matrix", "nearest", "average --out mean.txt"] {
        let line = format!("{command} f.csv hook.csv --weights length --sample 12");
        let told = folder.transcript(0, &[&line]);
        assert!(told.contains("the bounds are for samples of 12 points"), "{told}");
        assert_eq!(folder.json(&line)["sample"], 12);
    }
}

#[test]
fn a_journal_knows_that_it_is_for_samples() {
    let folder = Folder::new();
    folder.output("matrix f.csv hook.csv --sample 12 --pairs pairs.txt");
    assert!(folder.transcript(0, &["merge pairs.txt"]).contains("for samples of 12 points"));
    folder.assert_refusals(&[(
        "matrix f.csv hook.csv --pairs pairs.txt",
        "`sample` is `12`, not none",
    )]);
}

#[test]
fn a_protein_and_its_copy_as_a_small_molecule_give_the_same_atoms() {
    let folder = Folder::new();
    let (mut pdb, mut xyz) = (String::new(), String::from("12\n\n"));
    for atom in 0..12 {
        let (name, turn) = (["N", "CA", "C"][atom % 3], atom as f64);
        let [x, y, z] = [turn.cos(), turn.sin(), 1.1 * turn];
        let (serial, residue, element) = (atom + 1, atom / 3 + 1, &name[..1]);
        pdb += &format!("ATOM  {serial:5}  {name:<3} GLY A{residue:4}    {x:8.3}{y:8.3}{z:8.3}");
        pdb += &format!("  1.00  0.00           {element}\n");
        xyz += &format!("{element} {x:.3} {y:.3} {z:.3}\n");
    }
    folder.write("chain.pdb", &(pdb + "END\n"));
    folder.write("chain.xyz", &xyz);
    assert_eq!(folder.json("distance chain.pdb chain.pdb")["points"], json!([4, 4]));
    assert_eq!(folder.json("rmsd chain.pdb chain.pdb")["points"], json!([12, 12]));
    assert!(folder.output("rmsd chain.pdb chain.pdb --atoms ca").contains("matched in any order"));
    for files in ["chain.pdb chain.xyz", "chain.xyz chain.pdb"] {
        let distances = [
            folder.json(&format!("distance {files}"))["distance"].take(),
            folder.json(&format!("matrix {files}"))["distances"][0][1].take(),
            folder.json(&format!("nearest {files}"))["neighbours"][0]["distance"].take(),
        ];
        assert!(distances.iter().all(|distance| number(distance) < 1e-4), "{distances:?}");
    }
}

#[test]
fn refusals_name_their_cause() {
    Folder::new().assert_refusals(&[
        ("distance f.csv hook.csv --partial 0.5", "--partial applies only to the cost procrustes"),
        ("distance f.csv hook.csv --cost procrustes --partial 1.5", "--partial is 1.5"),
        ("distance f.csv hook.csv --feature-weight 2", "--feature-weight "),
        ("distance f.csv hook.csv --features pharmacophore", "needs the atoms of a molecule"),
        ("distance f.csv hook.csv --features charge", "charge"),
        ("distance left.xyz right.xyz --features charge", "--features"),
    ]);
}
