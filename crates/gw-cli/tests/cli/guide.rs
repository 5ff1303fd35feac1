//! The guide's commands run as written, and print the results that it shows.

use std::fs;
use std::path::Path;

use crate::support::{Folder, ROOT};

/// The lines of a report that do not follow the solver's tuning.
const STEADY: [&str; 4] = ["configuration ", "cost ", "distance ", "verdict "];

#[test]
fn every_command_of_the_guide_runs_as_shown() {
    let (root, folder) = (Path::new(ROOT), Folder::new());
    let guide = fs::read_to_string(root.join("docs/guide.md")).unwrap();
    let (mut output, mut compared) = (String::new(), 0);
    for line in guide.split("```").skip(1).step_by(2).flat_map(str::lines) {
        if let Some(command) = line.trim_start_matches("$ ").strip_prefix("gw ") {
            for file in command.split([' ', '#']).filter(|word| word.starts_with("fixtures/")) {
                fs::create_dir_all(folder.path(file).parent().unwrap()).unwrap();
                fs::copy(root.join(file), folder.path(file)).unwrap();
            }
            output = folder.output(command.split(" > ").next().unwrap());
        } else if STEADY.iter().any(|name| line.starts_with(name)) {
            assert!(output.contains(line), "{line}\nis not in\n{output}");
            compared += 1;
        }
    }
    assert!(compared > 0);
}
