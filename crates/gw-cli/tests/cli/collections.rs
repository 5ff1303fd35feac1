//! `gw matrix`, `gw nearest` and `gw merge`, and their journal.

use std::fs;
use std::path::Path;
use std::process::{Child, Command};
use std::time::Duration;

use insta::{assert_snapshot, with_settings};

use crate::support::{Folder, ROOT, assert_near, number};

fn fixture(name: &str) -> String {
    fs::read_to_string(Path::new(ROOT).join("fixtures").join(name)).unwrap()
}

/// A folder with `pieces.txt`, the seven tetrominoes.
fn pieces() -> Folder {
    let folder = Folder::new();
    folder.write("pieces.txt", &fixture("tetrominoes.txt"));
    folder
}

/// Starts a run, and returns when its journal has so many rows.
fn under_way(folder: &Folder, line: &str, rows: usize) -> Child {
    folder.write("pairs.csv", "");
    let mut run = folder.gw(&format!("{line} --pairs pairs.csv")).spawn().unwrap();
    loop {
        let ended = run.try_wait().unwrap();
        if folder.read("pairs.csv").matches("optimal").count() >= rows {
            return run;
        }
        assert_eq!(ended, None);
        std::thread::sleep(Duration::from_millis(1));
    }
}

#[test]
fn a_cell_is_the_distance_of_its_pair_at_the_shared_length() {
    let folder = pieces();
    let matrix = folder.json("matrix pieces.txt --out matrix.csv --plot matrix.svg");
    let length = &matrix["length"];
    let pair = folder.json(&format!("distance pieces.txt#4 pieces.txt#5 --length {length}"));
    assert_eq!(matrix["distances"][4][3], pair["distance"]);
    assert_eq!(matrix["lower_bounds"][3][4], pair["lower_bound"]);
    assert_eq!(matrix["statuses"]["optimal"], 21);

    let csv = folder.read("matrix.csv");
    let row: Vec<_> = csv.lines().nth(4).unwrap().split(',').collect();
    assert_eq!([row[0], row[4], row[5]], ["pieces.txt#4", "0", &pair["distance"].to_string()]);
    assert!(folder.read("matrix.svg").contains("pieces.txt#7"));
}

#[test]
fn shards_merge_to_the_whole_matrix() {
    let folder = pieces();
    for number in 1..=3 {
        folder.output(&format!("matrix pieces.txt --shard {number}/3 --pairs {number}.csv"));
    }
    let whole = folder.output("matrix pieces.txt");
    assert_eq!(folder.output("merge 3.csv 1.csv 2.csv 1.csv"), whole);

    let told = folder.transcript(2, &["merge 1.csv 3.csv --pairs most.csv"]);
    assert!(told.contains("lack 7 of 21 pairs"), "{told}");
    assert_eq!(folder.read("most.csv").matches("optimal").count(), 14);
    assert_eq!(folder.output("matrix pieces.txt --pairs most.csv"), whole);
}

#[test]
fn the_first_releases_journals_resume() {
    let folder = Folder::new();
    for name in ["shapes.csv", "form.json"] {
        folder.write(name, &fixture(&format!("journals/{name}")));
    }
    for (name, flags) in [
        ("defaults", ""),
        ("procrustes", "--cost procrustes --allow-reflection --method local --time-limit 2.5"),
        (
            "form",
            "--form form.json --normalize --match-labels --method sandwich --direction gradient \
             --start box --transport lp --rtol 0.01 --atol 1e-6 --time-limit inf \
             --max-iterations 50 --max-points 9",
        ),
    ] {
        let stored = fixture(&format!("journals/format-1-{name}.csv"));
        folder.write("pairs.csv", &stored);
        let matrix = folder.json(&format!("matrix shapes.csv --pairs pairs.csv {flags}"));
        for row in stored.lines().skip(4) {
            let cells: Vec<f64> = row.split(',').map_while(|cell| cell.parse().ok()).collect();
            let (i, j) = (cells[0] as usize, cells[1] as usize);
            assert_eq!(matrix["distances"][j][i], cells[2]);
            assert_eq!(matrix["lower_bounds"][j][i], cells[3]);
        }
        let resumed = folder.read("pairs.csv");
        assert_eq!(resumed.strip_prefix(&stored).map(|added| added.lines().count()), Some(3));
        assert_eq!(folder.json("merge pairs.csv")["distances"], matrix["distances"]);
    }
}

#[test]
fn a_pattern_may_catch_the_runs_own_results() {
    let folder = Folder::new();
    let outputs = "--pairs pairs.csv --out matrix.csv";
    folder.output(&format!("matrix f.csv hook.csv kite.csv {outputs}"));
    let before = ["pairs.csv", "matrix.csv"].map(|name| folder.read(name));
    let again = format!("matrix f.csv hook.csv kite.csv matrix.csv pairs.csv {outputs}");
    let told = folder.transcript(0, &[&again]);
    assert!(told.contains("left out pairs.csv") && told.contains("has 3 of 3 pairs"), "{told}");
    assert_eq!(["pairs.csv", "matrix.csv"].map(|name| folder.read(name)), before);

    folder.write("named.csv", "name,x,y\na,0,0\nb,1,2\n");
    let told = folder.transcript(2, &["matrix f.csv named.csv --out named.csv"]);
    assert!(told.contains("also an input"), "{told}");
}

#[test]
fn a_higher_limit_solves_only_the_unproven_pairs_again() {
    let folder = pieces();
    for limit in ["--time-limit 0", "--max-iterations 0"] {
        folder.write("pairs.csv", "");
        let rough = folder.json(&format!("matrix pieces.txt --pairs pairs.csv {limit}"));
        assert_ne!(rough["statuses"]["optimal"], 21);
        let journal = folder.read("pairs.csv");
        folder.write("rough.csv", &journal);

        let resumed = folder.json("matrix pieces.txt --pairs pairs.csv");
        assert_eq!(resumed["statuses"]["optimal"], 21);
        let mut proven = journal.lines().filter(|row| row.contains("optimal"));
        assert!(proven.all(|row| folder.read("pairs.csv").contains(row)));
        assert_eq!(folder.json("merge rough.csv pairs.csv")["distances"], resumed["distances"]);
    }
}

#[test]
fn a_journal_of_shapes_that_are_now_read_differently_merges_but_does_not_resume() {
    let folder = Folder::new();
    let matrix = folder.output("matrix f.csv hook.csv --pairs pairs.csv");
    folder.write("f.csv", &folder.read("bent.csv"));
    let told = folder.transcript(2, &["matrix f.csv hook.csv --pairs pairs.csv"]);
    assert!(told.contains("now read differently") && told.contains("gw merge"), "{told}");
    assert_eq!(folder.output("merge pairs.csv"), matrix);
}

#[test]
fn a_killed_run_resumes_to_the_same_matrix() {
    let folder = pieces();
    folder.write("many.txt", &vec![folder.read("pieces.txt"); 5].join("\n"));
    let mut run = under_way(&folder, "matrix many.txt --threads 1", 5);
    run.kill().unwrap();
    run.wait().unwrap();
    let left = folder.read("pairs.csv");
    let whole_rows = &left[..left.rfind('\n').unwrap()];

    let resumed = folder.output("matrix many.txt --pairs pairs.csv");
    assert_eq!(resumed, folder.output("matrix many.txt"));
    assert!(folder.read("pairs.csv").starts_with(whole_rows));
    assert_eq!(folder.read("pairs.csv").matches("optimal").count(), 35 * 34 / 2);
}

#[test]
#[cfg(unix)]
fn ctrl_c_prints_what_is_known() {
    let folder = Folder::new();
    // Two dots, which are quick against anything, and two round clouds, whose gap stays open.
    let coordinate = |k: u32| f64::from(k * k).sin().to_string();
    let point = |k: u32| [0, 1, 2].map(|axis| coordinate(3 * k + axis)).join(" ") + "\n";
    let clouds = [0..500, 500..1000].map(|rows| rows.map(point).collect::<String>());
    folder.write("round.txt", &clouds.join("\n"));
    folder.write("dot.txt", "0 0 0\n");

    let run = under_way(&folder, "matrix dot.txt dot.txt round.txt --cost igw --rtol 1e-9", 5);
    Command::new("sh").args(["-c", &format!("kill -INT {}", run.id())]).status().unwrap();
    let output = run.wait_with_output().unwrap();
    let [printed, told] = [&output.stdout, &output.stderr].map(|b| String::from_utf8_lossy(b));
    assert_eq!((output.status.code(), printed.matches("NaN").count()), (Some(130), 2));
    assert!(told.contains("interrupted with 1 pair unsolved"), "{told}");
}

/// Runs a shell script that may call `gw`.
#[cfg(unix)]
fn shell(folder: &Folder, script: &str) -> std::process::Output {
    let script = format!(r#"gw() {{ "$0" "$@"; }}; {script}"#);
    let mut command = Command::new("sh");
    command.args(["-ec", &script, env!("CARGO_BIN_EXE_gw")]).current_dir(folder.path(""));
    command.output().unwrap()
}

#[test]
#[cfg(unix)]
fn a_journal_that_cannot_grow_stops_the_run_and_resumes() {
    let folder = pieces();
    let output =
        shell(&folder, "trap '' XFSZ; ulimit -f 2; gw matrix pieces.txt --pairs pairs.csv");
    let told = String::from_utf8_lossy(&output.stderr);
    assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0));
    assert!(told.contains("pairs.csv: cannot write"), "{told}");
    assert!(folder.read("pairs.csv").contains("optimal"));
    let resumed = folder.output("matrix pieces.txt --pairs pairs.csv");
    assert_eq!(resumed, folder.output("matrix pieces.txt"));
}

#[test]
#[cfg(unix)]
fn the_manuals_commands_succeed() {
    let (root, folder) = (Path::new(ROOT), Folder::new());
    std::os::unix::fs::symlink(root.join("fixtures"), folder.path("fixtures")).unwrap();
    let manual = fs::read_to_string(root.join("docs/collections.md")).unwrap();
    for script in manual.split("```").filter_map(|block| block.strip_prefix("sh\n")) {
        let output = shell(&folder, script);
        assert!(output.status.success(), "{script}{}", String::from_utf8_lossy(&output.stderr));
    }
    assert!(folder.path("all.csv").exists());
}

#[test]
fn a_bad_record_stops_the_run_before_any_work_unless_skipped() {
    let folder = Folder::new();
    let frame = |(title, x)| format!("2\n{title}\nC 0 0 0\nO {x} 0 0\n");
    folder.write("frames.xyz", &[("=1+1", "1"), ("bad", "nan"), ("", "2")].map(frame).concat());
    let told = folder.transcript(2, &["matrix frames.xyz --pairs pairs.csv"]);
    assert!(told.contains("frames.xyz#2, line 8") && told.contains("--skip-bad"), "{told}");
    assert!(!folder.path("pairs.csv").exists());
    let matrix = folder.output("matrix frames.xyz --skip-bad --titles");
    assert_eq!(matrix.lines().next(), Some("name,'=1+1,frames.xyz#3"));
}

#[test]
fn requests_that_cannot_be_met_are_refused() {
    let folder = pieces();
    folder.output("matrix pieces.txt --shard 1/2 --pairs half.csv");
    folder.output("matrix pieces.txt --shard 2/2 --pairs rough.csv --rtol 0.1");
    let before = ["pieces.txt", "half.csv"].map(|name| folder.read(name));
    let transcript = folder.transcript(
        2,
        &[
            "matrix pieces.txt --shard 1/2",
            "matrix pieces.txt --shard 0/2 --pairs a.csv",
            "matrix pieces.txt --shard 1/2 --pairs a.csv --out b.csv",
            "matrix pieces.txt --pairs a.csv --out ./a.csv",
            "matrix pieces.txt --pairs pieces.txt",
            "matrix pieces.txt --pairs -",
            "matrix f.csv --pairs pieces.txt",
            "matrix pieces.txt f.csv --pairs half.csv",
            "matrix pieces.txt --cost igw --pairs half.csv",
            "matrix pieces.txt --out a.xlsx",
            "matrix pieces.txt --atoms ca",
            "matrix pieces.txt left.xyz",
            "matrix broken.csv --skip-bad",
            "nearest - -",
            "nearest pieces.txt#1 pieces.txt --top 0",
            "merge pieces.txt",
            "merge half.csv",
            "merge half.csv rough.csv",
            "merge half.csv --out half.csv",
        ],
    );
    with_settings!({omit_expression => true}, { assert_snapshot!("refusals", transcript) });
    assert_eq!(["pieces.txt", "half.csv"].map(|name| folder.read(name)), before);
}

#[test]
fn nearest_agrees_with_the_matrix() {
    let folder = pieces();
    let row = folder.json("matrix pieces.txt")["distances"][3].take();
    let mut row: Vec<(f64, usize)> = row.as_array().unwrap().iter().map(number).zip(0..).collect();
    row.sort_by(|a, b| a.0.total_cmp(&b.0));

    let nearest = folder.json("nearest pieces.txt#4 pieces.txt --top 3");
    for (place, &(distance, index)) in row[..3].iter().enumerate() {
        let neighbour = &nearest["neighbours"][place];
        assert_eq!(neighbour["index"], index);
        assert_eq!(neighbour["name"], format!("pieces.txt#{}", index + 1));
        assert!((number(&neighbour["distance"]) - distance).abs() <= 1e-3 * distance + 1e-6);
    }
    assert!(number(&nearest["rest_lower_bound"]) <= row[3].0);
}

#[test]
fn a_library_of_many_batches_is_ranked_from_a_file_or_a_pipe() {
    let folder = Folder::new();
    let rod = |length: usize| format!("2\nrod {length}\nC 0 0 0\nC 0 0 {length}\n");
    folder.write("query.xyz", &rod(2000));
    folder.write("rods.xyz", &(1..=2500).map(|k| rod(3 * k)).collect::<String>());
    for cost in ["cgw", "procrustes"] {
        let line = |source| format!("nearest query.xyz {source} --top 2 --cost {cost} --json");
        let piped = fs::File::open(folder.path("rods.xyz")).unwrap();
        for output in
            [folder.gw(&line("rods.xyz")).output(), folder.gw(&line("-")).stdin(piped).output()]
        {
            let result: serde_json::Value =
                serde_json::from_slice(&output.unwrap().stdout).unwrap();
            let found = [0, 1].map(|place| &result["neighbours"][place]);
            assert_eq!(found.map(|hit| &hit["title"]), ["rod 2001", "rod 1998"]);
            assert_eq!(found.map(|hit| &hit["index"]), [666, 665]);
        }
    }
}

#[test]
fn the_hits_are_written_onto_the_query_in_their_order() {
    let folder = Folder::new();
    let line = "nearest alanine.sdf#2 alanine.sdf --cost procrustes --top 3";
    let ranking = folder.json(&format!("{line} --match-labels --aligned hits.sdf --plot best.svg"));
    assert!(folder.read("best.svg").contains("alanine.sdf#2"));
    let in_place = folder.json("rmsd alanine.sdf#2 hits.sdf --no-fit --ignore-bonds");
    for place in 0..3 {
        let (hit, written) = (&ranking["neighbours"][place], &in_place["results"][place]);
        assert_eq!(hit["title"], written["title"]);
        assert_near(number(&hit["distance"]), number(&written["distance"]), 1e-3);
    }
}

#[test]
fn rankings() {
    let transcript = pieces().transcript(
        0,
        &[
            "nearest pieces.txt#4 pieces.txt --top 3",
            "nearest pieces.txt#1 pieces.txt#6 pieces.txt#6 --top 1",
            "nearest left.xyz right.xyz --cost igw",
        ],
    );
    // The work, and where in the tolerance the bounds land, follow the solver's tuning.
    let tuned =
        [(r"\(\S+ transports?, .*\)", "([work])"), (r"at least +[\d.]+", "at least [bound]")];
    with_settings!({filters => tuned, omit_expression => true}, { assert_snapshot!(transcript) });
}
