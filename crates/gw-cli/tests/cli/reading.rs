//! `gw info`, and the flags that choose a file's points.

use crate::support::Folder;

#[test]
fn info_counts_what_the_flags_choose() {
    let folder = Folder::new();
    let points = |line| folder.json(line)["points"].take();
    assert_eq!(points("info halomethane.sdf"), 4);
    assert_eq!(points("info peptide.pdb#2 --chain A --atoms heavy --weights mass"), 7);
    assert_eq!(points("info skew.mrc --threshold -1e-2"), 24);
    assert!(folder.output("info halomethane.sdf").contains("Br ×1, C ×1, Cl ×1, F ×1"));
}

#[test]
fn flags_settle_a_tables_columns_and_records() {
    let folder = Folder::new();
    let rows =
        (0..12).map(|k| format!("{},{},{},{}\n", ["wt", "ko"][k / 6], k % 6, k * k % 7, 50 + k));
    folder.write("cells.csv", &format!("strain,u,v,size\n{}", rows.collect::<String>()));
    let flags = "--columns u,v --group strain";
    let info = folder.json(&format!("info cells.csv {flags}"));
    assert_eq!([&info["records"], &info["points"], &info["dimension"]], [2, 6, 2]);
    assert_eq!(folder.json(&format!("distance cells.csv#1 cells.csv#2 {flags}"))["points"][1], 6);
    let names = folder.json(&format!("matrix cells.csv --titles {flags}"))["names"].take();
    assert_eq!(names, serde_json::json!(["wt", "ko"]));
    assert_eq!(
        folder.json(&format!("nearest cells.csv#2 cells.csv {flags}"))["neighbours"][0]["title"],
        "ko"
    );
    folder.assert_refusals(&[
        ("info cells.csv --columns u,w", "`w`"),
        ("info left.xyz --columns x,y", "--columns applies only"),
        ("info left.xyz --group frame", "--group applies only"),
        ("info left.xyz --weights length", "--weights length applies only"),
    ]);
}
