//! The guide's commands run as written.

use std::fs;
use std::path::Path;

use crate::support::{Folder, ROOT};

#[test]
fn every_command_of_the_guide_succeeds() {
    let (root, folder) = (Path::new(ROOT), Folder::new());
    let guide = fs::read_to_string(root.join("docs/guide.md")).unwrap();
    let commands =
        guide.lines().filter_map(|line| line.trim_start_matches("$ ").strip_prefix("gw "));
    let mut count = 0;
    for command in commands {
        for file in command.split([' ', '#']).filter(|word| word.starts_with("fixtures/")) {
            fs::create_dir_all(folder.path(file).parent().unwrap()).unwrap();
            fs::copy(root.join(file), folder.path(file)).unwrap();
        }
        folder.output(command.split(" > ").next().unwrap());
        count += 1;
    }
    assert!(count > 5);
}
