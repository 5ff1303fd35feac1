//! `gw matrix`, `gw nearest` and `gw merge`, run as a user runs them.

use std::fs;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

const GW: &str = env!("CARGO_BIN_EXE_gw");

/// A folder with `pieces.txt`, the seven tetrominoes.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        let pieces = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/tetrominoes.txt");
        folder.write("pieces.txt", fs::read_to_string(pieces).unwrap());
        folder
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap_or_default()
    }

    fn start(&self, line: &str) -> Child {
        let mut command = Command::new(GW);
        command.args(line.split(' ')).current_dir(&self.0);
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn ok(&self, line: &str) -> String {
        ended(self.start(line).wait_with_output().unwrap(), 0).0
    }

    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{line} --json"))).unwrap()
    }

    fn refusal(&self, line: &str) -> String {
        let (printed, told) = ended(self.start(line).wait_with_output().unwrap(), 2);
        assert_eq!(printed, "");
        told
    }

    /// Starts a run of 861 pairs, and returns when some are in `pairs.csv`.
    fn under_way(&self) -> Child {
        self.write("many.txt", vec![self.read("pieces.txt"); 6].join("\n"));
        let mut run = self.start("matrix many.txt --threads 1 --pairs pairs.csv");
        while self.read("pairs.csv").lines().count() < 10 {
            assert!(run.try_wait().unwrap().is_none());
            std::thread::sleep(Duration::from_millis(1));
        }
        run
    }
}

/// Standard output and standard error.
fn ended(output: Output, status: i32) -> (String, String) {
    let texts = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{}", texts[1]);
    texts.into()
}

#[test]
fn a_cell_is_the_distance_of_its_pair_at_the_shared_length() {
    let folder = Folder::new();
    let matrix = folder.json("matrix pieces.txt --out matrix.csv --plot matrix.svg");
    let pair =
        folder.json(&format!("distance pieces.txt#4 pieces.txt#5 --length {}", matrix["length"]));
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
    let folder = Folder::new();
    for number in 1..=3 {
        folder.ok(&format!("matrix pieces.txt --shard {number}/3 --pairs {number}.csv"));
    }
    let whole = folder.ok("matrix pieces.txt");
    assert_eq!(folder.ok("merge 3.csv 1.csv 2.csv 1.csv"), whole);

    assert!(folder.refusal("merge 1.csv 3.csv --pairs most.csv").contains("lack 7 of 21 pairs"));
    assert_eq!(folder.read("most.csv").matches("optimal").count(), 14);
    assert_eq!(folder.ok("matrix pieces.txt --pairs most.csv"), whole);

    folder.ok("matrix pieces.txt --shard 2/3 --pairs other.csv --rtol 0.1");
    assert!(folder.refusal("merge 1.csv other.csv 3.csv").contains("`rtol`"));
}

#[test]
fn a_killed_run_resumes_to_the_same_matrix() {
    let folder = Folder::new();
    let mut run = folder.under_way();
    run.kill().unwrap();
    run.wait().unwrap();
    assert_eq!(folder.ok("matrix many.txt --pairs pairs.csv"), folder.ok("matrix many.txt"));
    assert_eq!(folder.read("pairs.csv").matches("optimal").count(), 861);
}

#[test]
#[cfg(unix)]
fn ctrl_c_prints_what_is_known() {
    let folder = Folder::new();
    // Two round clouds in six dimensions, whose gap no method closes, after two that are quick.
    let number = |k: usize| ((k * k) as f64).sin().to_string();
    let point = |k: usize| (6 * k..6 * k + 6).map(number).collect::<Vec<_>>().join(" ") + "\n";
    let records = [0..2, 2..4, 4..64, 64..124].map(|rows| rows.map(point).collect::<String>());
    folder.write("round.txt", records.join("\n"));
    let mut run = folder.start("matrix round.txt --cost igw --time-limit inf --pairs pairs.csv");
    while folder.read("pairs.csv").matches("optimal").count() < 5 {
        assert!(run.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(5));
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", run.id())]).status().unwrap();
    let (printed, told) = ended(run.wait_with_output().unwrap(), 130);
    assert_eq!(printed.matches("NaN").count(), 2);
    assert!(told.contains("interrupted with 1 pair unsolved"), "{told}");
}

#[test]
#[cfg(unix)]
fn a_journal_that_cannot_grow_stops_the_run_and_resumes() {
    let folder = Folder::new();
    let cramped = r#"trap '' XFSZ; ulimit -f 2; exec "$0" matrix pieces.txt --pairs pairs.csv"#;
    let output = Command::new("sh").args(["-c", cramped, GW]).current_dir(&folder.0).output();
    let (printed, told) = ended(output.unwrap(), 1);
    assert!(printed.is_empty() && told.contains("pairs.csv: cannot write"), "{told}");
    assert!(folder.read("pairs.csv").contains("optimal"));
    assert_eq!(folder.ok("matrix pieces.txt --pairs pairs.csv"), folder.ok("matrix pieces.txt"));
}

#[test]
fn a_bad_record_stops_the_run_before_any_work_unless_skipped() {
    let folder = Folder::new();
    let frame = |(title, x)| format!("2\n{title}\nC 0 0 0\nO {x} 0 0\n");
    folder.write("frames.xyz", [("=1+1", "1"), ("bad", "nan"), ("", "2")].map(frame).concat());
    let told = folder.refusal("matrix frames.xyz --pairs pairs.csv");
    assert!(told.contains("frames.xyz#2, line 8") && told.contains("--skip-bad"), "{told}");
    assert_eq!(folder.read("pairs.csv"), "");
    let matrix = folder.ok("matrix frames.xyz --skip-bad --titles");
    assert_eq!(matrix.lines().next(), Some("name,'=1+1,frames.xyz#3"));
}

#[test]
fn requests_that_cannot_be_met_are_refused() {
    let folder = Folder::new();
    folder.write("solid.txt", "0 0 0\n1 2 3\n");
    let before = folder.read("pieces.txt");
    for (line, cause) in [
        ("matrix pieces.txt --shard 1/2", "--pairs"),
        ("matrix pieces.txt --shard 0/2 --pairs a.csv", "I from 1 to N"),
        ("matrix pieces.txt --shard 1/2 --pairs a.csv --out b.csv", "give --out to gw merge"),
        ("matrix pieces.txt --pairs a.csv --out ./a.csv", "both write to"),
        ("matrix pieces.txt --pairs pieces.txt", "also an input"),
        ("matrix solid.txt --pairs pieces.txt", "not a journal"),
        ("matrix pieces.txt --out a.xlsx", "use .csv or .npy"),
        ("matrix pieces.txt --atoms ca", "only to molecules"),
        ("matrix pieces.txt solid.txt", "pieces.txt#1 and solid.txt"),
        ("matrix absent.txt --skip-bad", "no record"),
        ("nearest - -", "only once"),
        ("nearest pieces.txt#1 pieces.txt --top 0", "--top is 0"),
        ("merge pieces.txt", "not a journal"),
    ] {
        let told = folder.refusal(line);
        assert!(told.contains(cause), "{line}: {told}");
    }
    assert_eq!(folder.read("pieces.txt"), before);
}

#[test]
fn nearest_agrees_with_the_matrix() {
    let folder = Folder::new();
    let row = folder.json("matrix pieces.txt")["distances"][3].take();
    let mut row: Vec<(f64, usize)> =
        row.as_array().unwrap().iter().flat_map(Value::as_f64).zip(0..).collect();
    row.sort_by(|a, b| a.0.total_cmp(&b.0));

    let nearest = folder.json("nearest pieces.txt#4 pieces.txt --top 3");
    for (place, &(distance, index)) in row[..3].iter().enumerate() {
        let neighbour = &nearest["neighbours"][place];
        assert_eq!(neighbour["index"], index);
        assert_eq!(neighbour["name"], format!("pieces.txt#{}", index + 1));
        assert!(
            (neighbour["distance"].as_f64().unwrap() - distance).abs() <= 1e-3 * distance + 1e-6
        );
    }
    assert!(nearest["rest_lower_bound"].as_f64().unwrap() <= row[3].0);
    let report = folder.ok("nearest pieces.txt#4 pieces.txt --top 3");
    assert!(report.contains("4 shapes, proven to be at least"), "{report}");
}
