//! What the first release offered keeps working: its commands, flags, values and JSON keys.
//! More may be added to the command, but nothing may leave these lists.

use serde_json::Value;

use crate::support::Folder;

const READING: &str = "--atoms --chain --weights --threshold";
const SOLVING: &str = "--cost --form --t --length --allow-reflection --normalize --match-labels \
                       --method --direction --start --transport --rtol --atol --time-limit \
                       --max-iterations --max-points --threads";
const PAIR_FILES: &str = "--json --plan --aligned --plot --trace";

const SOLUTION: &str = "schema cost t length method distance lower_bound squared_distance status \
                        points ot_calls seconds alignment";
const SETTINGS: &str = "shapes digest cost t length allow_reflection normalize match_labels \
                        method transport rtol atol time_limit";

#[test]
fn every_command_keeps_its_flags() {
    let folder = Folder::new();
    let commands: [(&str, &[&str]); 7] = [
        ("distance", &[PAIR_FILES, READING, SOLVING]),
        ("chirality", &["--tolerance", PAIR_FILES, READING, SOLVING]),
        ("matrix", &["--skip-bad --titles --pairs --shard --out --json --plot", READING, SOLVING]),
        ("nearest", &["--skip-bad --top --json", READING, SOLVING]),
        ("merge", &["--pairs --out --json --plot"]),
        ("info", &["--json", READING]),
        ("completions", &[]),
    ];
    for (command, flags) in commands {
        let help = folder.output(&format!("{command} -h"));
        let rows = help.lines().map(|row| row.trim_start().trim_start_matches("-v, "));
        let offered: Vec<_> = rows.filter_map(|row| row.split([' ', '.']).next()).collect();
        for flag in flags.iter().flat_map(|list| list.split(' ')).chain(["--verbose"]) {
            assert!(offered.contains(&flag), "gw {command} has lost {flag}");
        }
    }
    assert!(folder.output("--version").starts_with("gw "));
}

#[test]
fn every_choice_keeps_its_values() {
    let folder = Folder::new();
    for (line, values) in [
        ("info peptide.pdb --atoms", "auto all heavy ca"),
        ("info peptide.pdb --weights", "auto uniform mass"),
        ("info peptide.pdb --chain", "A A:1-74"),
        ("distance f.csv bent.csv --cost", "cgw igw dgw gw2 procrustes"),
        ("distance f.csv bent.csv --length", "auto 2.5"),
        ("distance f.csv bent.csv --time-limit", "inf 2.5"),
        ("distance f.csv bent.csv --method", "auto branch sandwich local"),
        ("distance f.csv bent.csv --method sandwich --direction", "facet hausdorff gradient"),
        ("distance f.csv bent.csv --method sandwich --start", "simplex box"),
        ("distance f.csv bent.csv --max-iterations 1 --transport", "exact sinkhorn lp"),
        ("completions", "bash elvish fish powershell zsh"),
    ] {
        for value in values.split(' ') {
            assert!(!folder.output(&format!("{line} {value}")).is_empty());
        }
    }
}

#[track_caller]
fn assert_keys(object: &Value, lists: &[&str]) {
    for key in lists.iter().flat_map(|list| list.split(' ')) {
        assert!(object.get(key).is_some(), "{key} is missing from {object}");
    }
    assert!(object.get("schema").is_none_or(|schema| schema == 1));
}

#[test]
fn json_keeps_its_keys() {
    let folder = Folder::new();
    let distance = folder.json("distance f.csv hook.csv");
    assert_keys(&distance, &[SOLUTION]);
    assert_keys(&distance["alignment"], &["matrix translation reflected rmsd"]);

    assert_keys(&folder.json("chirality f.csv"), &[SOLUTION, "index index_lower_bound verdict"]);
    let two = folder.json("chirality f.csv bent.csv");
    assert_keys(&two, &["schema verdict reason direct mirrored"]);
    assert_keys(&two["direct"], &[SOLUTION]);
    assert_keys(&two["mirrored"], &[SOLUTION]);

    for line in ["matrix f.csv hook.csv --pairs pairs.csv", "merge pairs.csv"] {
        let keys = "schema names distances lower_bounds statuses";
        assert_keys(&folder.json(line), &[keys, SETTINGS]);
    }

    let nearest = folder.json("nearest f.csv hook.csv hook.csv --top 1");
    let keys = "schema query neighbours rest_lower_bound contenders status ot_calls seconds";
    assert_keys(&nearest, &[keys]);
    assert_keys(&nearest["neighbours"][0], &["index name title", SOLUTION]);
    assert_keys(&nearest["contenders"][0], &["index name title"]);

    let keys = "schema format records points dimension radius labels";
    assert_keys(&folder.json("info f.csv"), &[keys]);
}
