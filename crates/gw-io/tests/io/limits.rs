//! Input at each limit is read, and input just past it is refused by the limit's name.

use std::fs::File;

use gw_io::{ErrorKind, Options};

use crate::arrays::npy;
use crate::maps::Map;
use crate::support::*;

#[track_caller]
fn past(name: &str, content: impl AsRef<[u8]>, limit: &str) {
    let error = try_read(name, content, &Options::default()).expect_err(limit);
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains(limit), "{error}");
}

#[test]
fn five_million_points() {
    let array = |points: usize| npy("'|u1'", "False", &format!("({points},)"), &vec![1; points]);
    assert_eq!(read("a.npy", array(5_000_000)).points.nrows(), 5_000_000);
    past("a.npy", array(5_000_001), "5,000,000");
    past("a.csv", "7\n".repeat(5_000_001), "5,000,000");
    past("a.xyz", "5000001\n\nC 0 0 0\n", "5,000,000");
    past("a.off", "OFF\n5000001 0 0\n", "5,000,000");
    past("a.ply", edited("pyramid.ply", "vertex 5", "vertex 5000001"), "5,000,000");
    past("a.mol", edited("halomethane.mol", "COUNTS 5", "COUNTS 5000001"), "5,000,000");

    let map = Map::new([171; 3], vec![1; 171 * 171 * 171]).bytes();
    let error =
        try_read("a.map", map, &options(|options| options.threshold = Some(0.0))).unwrap_err();
    assert!(error.to_string().ends_with("5,000,000; raise --threshold"), "{error}");
}

#[test]
fn sixty_four_dimensions() {
    assert_eq!(read("a.txt", "0.5 ".repeat(64)).points.ncols(), 64);
    past("a.txt", "0.5 ".repeat(65), "64 dimensions");
    past("a.npy", npy("'|u1'", "False", "(1, 65)", &[0; 65]), "64 dimensions");
}

#[test]
fn one_mebibyte_in_a_line() {
    let file = |length: usize| format!("1,2\n{}\n3,4\n", "#".repeat(length));
    assert_eq!(read("a.csv", file(1 << 20)).points.nrows(), 2);
    refused("a.csv", file((1 << 20) + 1), Some(2), "1 MiB");
}

#[test]
fn two_gibibytes_in_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let sparse = folder.path().join("a.csv");
    File::create(&sparse).unwrap().set_len((2 << 30) + 1).unwrap();
    assert!(gw_io::read(sparse).unwrap_err().to_string().contains("2 GiB"));
    past("a.csv.gz", gzip(&vec![b'\n'; 1 << 22]).repeat(513), "2 GiB");
}
