//! Signals, closed pipes and full disks.

use std::io::{self, BufRead, BufReader};
use std::process::Command;

use serde_json::Value;

use crate::support::{Folder, number};

#[test]
fn ctrl_c_gives_the_best_result_so_far() {
    let folder = Folder::new();
    // Two round clouds, between which no search closes the gap entirely.
    for (name, seed) in [("a.csv", 1), ("b.csv", 1000)] {
        let cell = |n: u32| {
            format!("{}{}", f64::from((seed + n).pow(2)).sin(), if n % 3 == 2 { '\n' } else { ',' })
        };
        folder.write(name, &(0..3 * 200).map(cell).collect::<String>());
    }
    let line = "distance a.csv b.csv --cost igw --rtol 0 --atol 0 --json --plan plan.csv -v";
    let mut child = folder.gw(line).spawn().unwrap();
    let mut events = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(events.any(|event| event.contains("gw_solve")));
    let signal = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    assert!(events.any(|event| event.starts_with("warning: interrupted")));

    let output = child.wait_with_output().unwrap();
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), result["status"].as_str()), (Some(130), Some("interrupted")));
    assert!(number(&result["lower_bound"]) < number(&result["distance"]));
    assert!(folder.read("plan.csv").lines().count() > 200);
}

#[test]
fn a_closed_pipe_ends_quietly_and_costs_no_file() {
    let folder = Folder::new();
    for line in [
        "distance f.csv hook.csv --plan plan.csv",
        "info f.csv --json",
        "completions zsh",
        "--help",
    ] {
        let (_, unread) = io::pipe().unwrap();
        let output = folder.gw(line).stdout(unread).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{line}");
    }
    assert!(folder.path("plan.csv").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_a_failure_that_costs_no_other_file() {
    let folder = Folder::new();
    let transcript =
        folder.transcript(1, &["distance f.csv hook.csv --plan /dev/full --trace trace.csv"]);
    assert!(transcript.contains("error: /dev/full") && folder.path("trace.csv").exists());
}
