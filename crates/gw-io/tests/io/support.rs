//! Fixtures, and short ways to say what should come of reading something.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use flate2::write::GzEncoder;
use gw_io::{Cloud, Document, Error, Options};
use ndarray::Array2;

pub(crate) fn path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../../fixtures/formats", name].iter().collect()
}

pub(crate) fn bytes(name: &str) -> Vec<u8> {
    fs::read(path(name)).unwrap()
}

pub(crate) fn text(name: &str) -> String {
    String::from_utf8(bytes(name)).unwrap()
}

/// The names of all fixtures, sorted.
pub(crate) fn fixtures() -> Vec<String> {
    let entries = fs::read_dir(path("")).unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.retain(|name| name != "README.md");
    names.sort();
    names
}

/// A fixture in which the first `old` has become `new`.
#[track_caller]
pub(crate) fn edited(name: &str, old: &str, new: &str) -> String {
    assert!(text(name).contains(old), "{name} has no {old:?}");
    text(name).replacen(old, new, 1)
}

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn options(set: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    set(&mut options);
    options
}

pub(crate) fn try_read(
    name: &str,
    content: impl AsRef<[u8]>,
    options: &Options,
) -> Result<Cloud, Error> {
    Document::from_bytes(name, content.as_ref().to_vec())?.cloud(options)
}

#[track_caller]
pub(crate) fn read(name: &str, content: impl AsRef<[u8]>) -> Cloud {
    match try_read(name, &content, &Options::default()) {
        Ok(cloud) => cloud,
        Err(error) => panic!("{error}\n{}", String::from_utf8_lossy(content.as_ref())),
    }
}

pub(crate) fn fixture(name: &str) -> Cloud {
    read(name, bytes(name))
}

/// Reading fails with a message that names the file, `line` and `cause`, and gives advice.
#[track_caller]
pub(crate) fn refused(name: &str, content: impl AsRef<[u8]>, line: Option<usize>, cause: &str) {
    let error = try_read(name, content, &Options::default()).expect_err(cause);
    let message = error.to_string();
    assert!(error.is_bad_input() && message.starts_with(name), "{message}");
    assert!(message.contains(cause) && message.contains("; "), "{message}");
    assert_eq!(error.line(), line, "{message}");
}

#[track_caller]
pub(crate) fn assert_warns(cloud: &Cloud, words: &str) {
    assert!(cloud.warnings.iter().any(|w| w.to_string().contains(words)), "{:?}", cloud.warnings);
}

#[track_caller]
pub(crate) fn assert_same(a: &Cloud, b: &Cloud, what: &str) {
    assert_eq!((&a.points, &a.weights, &a.labels), (&b.points, &b.weights, &b.labels), "{what}");
}

#[track_caller]
pub(crate) fn assert_near(a: &Array2<f64>, b: &Array2<f64>, tolerance: f64) {
    assert!(a.dim() == b.dim() && (a - b).iter().all(|d| d.abs() <= tolerance), "{a}\n{b}");
}

/// The points with their weights, in an order that does not depend on the file's.
pub(crate) fn sorted(cloud: &Cloud) -> Array2<f64> {
    let weight = |i| cloud.weights.as_ref().map_or(1.0, |weights| weights[i]);
    let row = |i| cloud.points.row(i).iter().copied().chain([weight(i)]).collect::<Vec<_>>();
    let mut rows: Vec<_> = (0..cloud.points.nrows()).map(row).collect();
    rows.sort_by_key(|row| row.iter().map(|v| (v * 1e3).round() as i64).collect::<Vec<_>>());
    Array2::from_shape_vec((rows.len(), rows[0].len()), rows.concat()).unwrap()
}
