//! The flags of groups that every chemist would flag alike.

use gw_chem::PHARMACOPHORE;

use crate::conformers::named;

#[test]
fn flags_count_the_groups() {
    assert_eq!(PHARMACOPHORE, ["donor", "acceptor", "anion", "cation", "aromatic", "hydrophobe"]);
    for (name, counts) in [
        ("L-alanine", [1, 2, 2, 1, 0, 1]),
        ("aspirin", [0, 4, 2, 0, 6, 6]),
        ("histidine", [2, 3, 2, 1, 5, 1]),
        ("adamantane", [0, 0, 0, 0, 0, 10]),
    ] {
        let flags = named(name).pharmacophore();
        let count = |flag: usize| flags.iter().filter(|atom| atom[flag] == 1.0).count();
        assert_eq!(std::array::from_fn(count), counts, "{name}");
    }
}
