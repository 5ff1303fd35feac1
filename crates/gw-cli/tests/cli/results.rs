//! What the command prints.

use insta::{assert_snapshot, with_settings};

use crate::support::{Folder, number, rows};

/// The parts of a report that follow the solver's tuning: its work, and where in the tolerance its
/// bounds land.
const TUNED: [(&str, &str); 3] = [
    (r"\(\w+, [\d,]+ transports?, [\d.]+ s\)", "([work])"),
    (r"(proven +)[\d.]+ to [\d.]+", "$1[bounds]"),
    (r"(factor of \d+)\.\d+", "$1.[digits]"),
];

fn check(name: &str, lines: &[&str]) {
    let transcript = Folder::new().transcript(0, lines);
    with_settings!({filters => TUNED, omit_expression => true}, { assert_snapshot!(name, transcript) });
}

#[test]
fn distances() {
    check(
        "distances",
        &[
            "distance left.xyz right.xyz --match-labels --rtol 1e-6",
            "distance left.xyz right.xyz --cost igw",
            "distance f.csv bent.csv --cost procrustes --rtol 1e-6",
            "distance f.csv hook.csv --cost gw2 --normalize --rtol 1e-7",
            "distance outlines.txt outlines.txt#1",
        ],
    );
}

#[test]
fn verdicts() {
    check(
        "verdicts",
        &[
            "chirality left.xyz --match-labels --rtol 1e-6",
            "chirality kite.csv",
            "chirality f.csv bent.csv --rtol 1e-7",
            "chirality left.xyz right.xyz --match-labels --rtol 1e-6",
            "chirality kite.csv kite.csv",
            "chirality f.csv hook.csv --rtol 1e-7",
        ],
    );
}

#[test]
fn the_printed_factor_is_proven() {
    let (folder, line) = (Folder::new(), "chirality f.csv hook.csv");
    let (report, result) = (folder.output(line), folder.json(line));
    assert_eq!([&result["closer"], &result["verdict"]], ["mirrored", "undecided"]);
    let (_, printed) =
        report.split_once("proven closer to the mirror image, by a factor of ").unwrap();
    let proven = number(&result["direct"]["lower_bound"]) / number(&result["mirrored"]["distance"]);
    assert!(rows(printed, 0)[0][0] > 1.0 && rows(printed, 0)[0][0] <= proven, "{report}");
}

#[test]
fn the_printed_interval_holds_the_bounds() {
    let (folder, line) = (Folder::new(), "distance f.csv hook.csv --rtol 0.1");
    let (report, result) = (folder.output(line), folder.json(line));
    let proven = rows(report.lines().find(|line| line.starts_with("proven")).unwrap(), 0).concat();
    let slack =
        [number(&result["lower_bound"]) - proven[0], proven[1] - number(&result["distance"])];
    assert!(slack.iter().all(|slack| (0.0..1e-4).contains(slack)), "{report}");
}

#[test]
fn the_numbers_and_the_plan_do_not_depend_on_the_threads() {
    let folder = Folder::new();
    let run = |threads| {
        let flags = format!("--atoms all --plan plan.csv --threads {threads}");
        let mut result = folder.json(&format!("distance left.xyz right.xyz {flags}"));
        result["seconds"].take();
        (result, folder.read("plan.csv"))
    };
    assert_eq!(run(1), run(3));
}

#[test]
fn every_way_to_search_brackets_the_same_distance() {
    let folder = Folder::new();
    let run = |flags| folder.json(&format!("distance f.csv hook.csv {flags}"));
    let exact = number(&run("--rtol 1e-8")["distance"]);
    for flags in [
        "--method branch",
        "--method sandwich --direction gradient --start box",
        "--method local",
        "--transport lp",
        "--transport sinkhorn --max-iterations 3",
        "--max-points 3",
        "--time-limit 0",
    ] {
        let result = run(flags);
        let bounds = number(&result["lower_bound"])..=number(&result["distance"]) * (1.0 + 1e-8);
        assert!(bounds.contains(&exact), "{flags}: {exact} is not in {bounds:?}");
    }
}

#[test]
fn a_form_file_for_the_determinant_gives_dgw() {
    let folder = Folder::new();
    let [form, named] = ["--form area-form.json", "--cost dgw"].map(|cost| {
        number(&folder.json(&format!("distance f.csv hook.csv --rtol 1e-7 {cost}"))["distance"])
    });
    assert!(named > 0.1 && (form / named - 1.0).abs() < 1e-6, "{form} against {named}");
}

#[test]
fn only_an_open_gap_or_verbosity_writes_to_standard_error() {
    let folder = Folder::new();
    let told = |flags| {
        let output = folder.gw(&format!("distance f.csv hook.csv {flags}")).output().unwrap();
        String::from_utf8(output.stderr).unwrap()
    };
    assert_eq!(told(""), "");
    assert!(told("--time-limit 0").starts_with("warning: time_limit: "));
    assert!(told("--method local --json").starts_with("warning: local: "));
    assert!(told("-v").contains("gw_solve"));
}

#[test]
fn verbosity_ends_with_the_time_of_each_phase() {
    let output = Folder::new().gw("distance f.csv hook.csv -v").output().unwrap();
    let told = String::from_utf8(output.stderr).unwrap();
    let (_, table) = told.split_once("  seconds  ").unwrap();
    for phase in ["read", "write"] {
        let row = table.lines().find(|row| row.ends_with(phase)).unwrap();
        assert!(matches!(rows(row, 0)[0][..], [seconds, 1.0] if seconds >= 0.0), "{table}");
    }
}

#[test]
fn completions_list_flags_and_their_values() {
    let script = Folder::new().output("completions bash");
    assert!(script.contains("--match-labels") && script.contains("procrustes"));
}
