//! Bad input and usage: exit status 2, and a message that names the cause.

use insta::{assert_snapshot, with_settings};

use crate::support::Folder;

fn check(name: &str, lines: &[&str]) {
    let transcript = Folder::new().transcript(2, lines);
    with_settings!({omit_expression => true}, { assert_snapshot!(name, transcript) });
}

#[test]
fn inputs() {
    check(
        "inputs",
        &[
            "distance f.csv missing.csv",
            "distance f.csv broken.csv",
            "distance f.csv outlines.txt#3",
            "distance - -",
            "distance f.csv left.xyz",
            "distance left.xyz halomethane.sdf --match-labels",
            "distance f.csv hook.csv --match-labels",
            "distance f.csv hook.csv --form f.csv",
            "distance left.xyz right.xyz --form area-form.json",
            "info peptide.pdb --chain Z",
        ],
    );
}

#[test]
fn flags_that_do_not_apply() {
    check(
        "flags_that_do_not_apply",
        &[
            "distance f.csv hook.csv --cost igw --t 0.5",
            "distance f.csv hook.csv --cost gw2 --length auto",
            "distance f.csv hook.csv --allow-reflection",
            "distance f.csv hook.csv --method branch --direction facet",
            "distance f.csv hook.csv --method local --start box",
            "distance f.csv hook.csv --atoms heavy",
            "distance f.csv hook.csv --threshold 1",
            "distance f.csv hook.csv --weights mass",
            "distance left.xyz right.xyz --chain A",
            "distance peptide.pdb left.xyz --chain A --chain B",
            "chirality peptide.pdb --chain A --chain B",
            "chirality f.csv --cost igw",
            "chirality f.csv --cost procrustes --allow-reflection",
        ],
    );
}

#[test]
fn values_out_of_range() {
    check(
        "values_out_of_range",
        &[
            "distance f.csv hook.csv --t 1",
            "distance f.csv hook.csv --length -2",
            "distance f.csv hook.csv --rtol nan",
            "distance f.csv hook.csv --threads 0",
            "distance f.csv hook.csv --max-points 0",
            "distance f.csv hook.csv --time-limit -1",
            "chirality f.csv --tolerance -0.1",
        ],
    );
}

#[test]
fn outputs() {
    check(
        "outputs",
        &[
            "distance f.csv hook.csv --aligned ./hook.csv",
            "distance f.csv outlines.txt#2 --plan outlines.txt",
            "chirality f.csv --form area-form.json --trace area-form.json",
            "distance f.csv hook.csv --plan out.csv --trace ./out.csv",
            "distance f.csv hook.csv --json --plan -",
            "distance f.csv hook.csv --plan nowhere/plan.csv",
            "distance f.csv hook.csv --plot picture.jpg",
            "distance f.csv hook.csv --aligned moved.docx",
        ],
    );
}
