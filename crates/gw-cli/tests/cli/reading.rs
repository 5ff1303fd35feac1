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
