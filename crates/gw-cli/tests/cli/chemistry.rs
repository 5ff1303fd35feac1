//! `gw rmsd`, `--match-bonds`, configurations and the chirality measure.

use serde_json::Value;

use crate::support::{Folder, assert_near, number, rows};

#[test]
fn the_configuration_does_not_follow_the_conformer() {
    let folder = Folder::new();
    let line = "chirality alanine.sdf#1 alanine.sdf#2";
    let conformers = folder.json(line);
    assert_eq!([&conformers["configuration"], &conformers["verdict"]], ["same", "opposite"]);
    let report = folder.output(line);
    assert!(report.starts_with("configuration  "), "{report}");
    assert!(report.contains("opposite, for these conformers"), "{report}");

    for (pair, configuration) in [
        ("alanine.sdf#2 alanine.sdf#3", "enantiomers"),
        ("left.xyz right.xyz", "enantiomers"),
        ("alanine.sdf#1 aspirin.sdf", "different"),
        ("aspirin.sdf aspirin.sdf", "none"),
    ] {
        assert_eq!(folder.json(&format!("chirality {pair}"))["configuration"], configuration);
    }
}

#[test]
fn a_twisted_conformer_has_no_stereocentre() {
    let folder = Folder::new();
    let result = folder.json("chirality aspirin.sdf");
    assert_eq!([&result["configuration"], &result["verdict"]], ["none", "chiral"]);
    let report = folder.output("chirality aspirin.sdf");
    assert!(report.contains("no stereocentre"), "{report}");
    assert!(report.contains("chiral, for this conformer"), "{report}");
}

#[test]
fn an_isotope_makes_a_centre() {
    let folder = Folder::new();
    let molecule = folder.read("ethanol-1-d.sdf");
    let plain = molecule.replace("M  ISO  1   3   2\n", "");
    folder.write("plain.sdf", &plain);
    assert_eq!(folder.json("chirality plain.sdf")["configuration"], "none");
    assert_eq!(folder.json("chirality ethanol-1-d.sdf")["configuration"], "chiral");
    let skeleton = folder.output("chirality ethanol-1-d.sdf --atoms heavy");
    assert!(skeleton.contains("the stereocentres do not show in these points"), "{skeleton}");
    let seen = folder.json("chirality ethanol-1-d.sdf --atoms all --match-labels");
    assert_eq!(seen["verdict"], "chiral");
    for symbol in ["D", "T"] {
        folder.write("heavy.sdf", &plain.replacen(" H ", &format!(" {symbol} "), 1));
        assert_eq!(folder.json("chirality heavy.sdf")["configuration"], "chiral");
    }
}

#[test]
fn only_molecules_have_a_configuration() {
    let folder = Folder::new();
    for line in ["chirality f.csv", "chirality f.csv hook.csv"] {
        assert_eq!(folder.json(line).get("configuration"), Some(&Value::Null));
    }
}

#[test]
fn rmsd_is_rdkits_for_each_record() {
    let folder = Folder::new();
    for (flag, known) in [("", [0.0, 0.58918, 0.76170]), ("--no-fit", [0.0, 1.82386, 1.49532])] {
        let line = format!("rmsd alanine.sdf#1 alanine.sdf --rtol 1e-6 {flag}");
        let (json, printed) = (folder.json(&line), rows(&folder.output(&line), 0));
        assert_eq!(printed.len(), 3);
        for (index, known) in known.into_iter().enumerate() {
            let result = &json["results"][index];
            assert_eq!(result["name"], format!("alanine.sdf#{}", index + 1));
            assert_eq!(result["status"], "optimal");
            assert_near(number(&result["distance"]), known, 2e-4);
            assert_near(printed[index][0], known, 2e-4);
        }
    }
}

#[test]
fn rmsd_is_procrustes_with_bonds() {
    let folder = Folder::new();
    let pair = "alanine.sdf#1 alanine.sdf#3 --atoms all";
    let [rmsd, distance] =
        [format!("rmsd {pair}"), format!("distance {pair} --cost procrustes --match-bonds")]
            .map(|line| folder.json(&line));
    assert!(rmsd.as_object().unwrap().keys().eq(distance.as_object().unwrap().keys()));
    assert_eq!(rmsd["distance"], distance["distance"]);

    let of = |flags| {
        number(&folder.json(&format!("rmsd left.xyz right.xyz --atoms all {flags}"))["distance"])
    };
    assert!(of("--allow-reflection") < 1e-4 && of("--ignore-bonds") <= of("") && of("") > 0.5);
}

#[test]
fn aligned_records_need_no_more_fitting() {
    let folder = Folder::new();
    let fitted = folder.json("rmsd alanine.sdf#1 alanine.sdf --aligned moved.sdf");
    let in_place = folder.json("rmsd alanine.sdf#1 moved.sdf --no-fit");
    for index in 0..3 {
        let [fitted, in_place] = [&fitted, &in_place].map(|json| &json["results"][index]);
        assert_eq!(fitted["title"], in_place["title"]);
        assert_near(number(&fitted["distance"]), number(&in_place["distance"]), 1e-3);
    }
}

#[test]
fn the_measure_is_at_least_what_the_mirror_image_demands() {
    let folder = Folder::new();
    let result = folder.json("chirality left.xyz --ccm --cost procrustes --match-labels");
    let points = rows(&folder.read("left.xyz"), 2);
    let heavy = folder
        .read("left.xyz")
        .lines()
        .skip(2)
        .map(|line| !line.starts_with('H'))
        .collect::<Vec<_>>();
    let points: Vec<_> =
        points.iter().zip(heavy).filter_map(|(p, heavy)| heavy.then_some(p)).collect();
    let squares = |p: &[f64], q: &[f64]| (0..3).map(|k| (p[k] - q[k]).powi(2)).sum::<f64>();
    let pairs = points.iter().flat_map(|p| points.iter().map(move |q| squares(p, q)));
    let squared_radius = pairs.sum::<f64>() / (2 * points.len().pow(2)) as f64;

    let least = 25.0 * number(&result["lower_bound"]).powi(2) / squared_radius;
    let [lower, upper] = ["ccm_lower_bound", "ccm"].map(|key| number(&result[key]));
    assert!(least > 1.0 && least <= upper && (0.99 * upper..=upper).contains(&lower), "{result}");
    assert!(result["ccm_element"].is_string());
    assert!(folder.output("chirality left.xyz --ccm").contains("\nCCM "));
    assert_eq!(folder.json("chirality left.xyz").get("ccm"), None);
}

#[test]
fn refusals_name_their_cause() {
    Folder::new().assert_refusals(&[
        ("rmsd alanine.sdf#1 aspirin.sdf", "alanine.sdf#1 and aspirin.sdf: "),
        ("rmsd alanine.sdf#1 alanine.sdf --plan plan.csv", "pick one, as in alanine.sdf#1"),
        ("rmsd left.xyz right.xyz --cost igw", "unexpected argument '--cost'"),
        ("rmsd left.xyz right.xyz --ignore-bonds --match-bonds", "cannot be used with"),
        ("rmsd left.xyz right.xyz --sample 4", "--sample does not go with"),
        ("rmsd left.xyz right.xyz --partial 1", "add --ignore-bonds"),
        ("distance f.csv bent.csv --match-bonds", "bonds"),
        ("chirality left.xyz right.xyz --ccm", "cannot be used with"),
    ]);
}
