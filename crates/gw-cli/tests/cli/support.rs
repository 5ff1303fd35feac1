//! A scratch folder with some shapes, in which to run the command.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

const MADE_UP: [(&str, &str); 5] = [
    ("f.csv", "x,y\n0,0\n0,1\n0,2\n0,3\n1,3\n2,3\n1,2\n"),
    ("bent.csv", "x,y\n0,0\n0,1\n0,2\n0,3\n1,3\n2,2.9\n1,2\n"),
    ("hook.csv", "x,y\n0,0\n4,0\n4,1\n3,2\n1,-1\n"),
    ("kite.csv", "x,y\n0,0\n1,2\n-1,2\n0,3\n"),
    ("broken.csv", "x,y\n0,0\n1,oops\n"),
];

const BUNDLED: [&str; 10] = [
    "area-form.json",
    "chiral/left.xyz",
    "chiral/right.xyz",
    "formats/halomethane.sdf",
    "formats/outlines.txt",
    "formats/peptide.pdb",
    "formats/skew.mrc",
    "stereo/alanine.sdf",
    "stereo/aspirin.sdf",
    "stereo/ethanol-1-d.sdf",
];

pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        MADE_UP.iter().for_each(|(name, text)| folder.write(name, text));
        for name in BUNDLED.map(Path::new) {
            let copy = folder.path(name.file_name().unwrap());
            fs::copy(Path::new(ROOT).join("fixtures").join(name), copy).unwrap();
        }
        folder
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `gw` with the arguments of `line`, its output captured.
    pub(crate) fn gw(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gw"));
        command.args(line.split_whitespace()).current_dir(&self.0);
        command.env_remove("COLUMNS").env_remove("CLICOLOR_FORCE");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// The standard output of a run that must succeed.
    pub(crate) fn output(&self, line: &str) -> String {
        let output = self.gw(line).output().unwrap();
        assert!(output.status.success(), "gw {line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    pub(crate) fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.output(&format!("{line} --json"))).unwrap()
    }

    /// What a user sees from each of `lines`, which must end with `status`. Standard error is marked
    /// with `!`.
    pub(crate) fn transcript(&self, status: i32, lines: &[&str]) -> String {
        let run = |line: &&str| {
            let output = self.gw(line).output().unwrap();
            let [printed, told] =
                [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
            assert_eq!(output.status.code(), Some(status), "gw {line}: {told}");
            let told: String =
                told.lines().map(|line| format!("! {line}").trim_end().to_owned() + "\n").collect();
            format!("$ gw {line}\n{told}{printed}")
        };
        lines.iter().map(run).collect::<Vec<_>>().join("\n")
    }

    /// Each line must be refused as bad input, with a message that holds the text beside it.
    #[track_caller]
    pub(crate) fn assert_refusals(&self, refusals: &[(&str, &str)]) {
        for (line, cause) in refusals {
            let transcript = self.transcript(2, &[line]);
            let (_, told) = transcript.split_once('\n').unwrap();
            assert!(told.contains(cause), "{transcript}");
        }
    }
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
}

pub(crate) fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// The numbers of a CSV or XYZ text, in one row for each line after the first `skip`.
pub(crate) fn rows(text: &str, skip: usize) -> Vec<Vec<f64>> {
    let numbers =
        |line: &str| line.split([',', ' ']).filter_map(|cell| cell.parse().ok()).collect();
    text.lines().skip(skip).map(numbers).collect()
}
