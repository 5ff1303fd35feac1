//! The journal keeps every whole row, whatever happens to its writer.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use gw_io::journal::{Header, Journal, PairSet, Reader, Row};

const NAMES: [&str; 3] = ["a.sdf#1", "x,=1+1;=2", "=\"é\"\n@"];

fn header(rtol: f64) -> Header {
    Header::new(NAMES.map(String::from).into(), &BTreeMap::from([("rtol", rtol)]))
}

fn rows() -> [Row; 3] {
    [
        Row::new([0, 1], 0.1 + 0.2, 0.3, "optimal").with_work(7, 0.5),
        Row::new([1, 2], 1e-300, 0.0, "time_limit"),
        Row::new([0, 2], 1e200, 5.0, "local"),
    ]
}

/// Runs the job to its end, and returns the rows that were already there.
fn complete(path: &Path) -> Vec<Row> {
    let mut found = Vec::new();
    let mut journal = Journal::open(path, &header(1e-3), |row| found.push(row)).unwrap();
    rows().iter().for_each(|row| journal.append(row).unwrap());
    journal.close().unwrap();
    found
}

fn refusal(path: &Path, header: &Header) -> String {
    let before = fs::read(path).unwrap();
    let error = Journal::open(path, header, |_| {}).unwrap_err();
    assert!(error.is_bad_input());
    assert_eq!(fs::read(path).unwrap(), before);
    error.to_string()
}

#[test]
fn a_journal_cut_at_any_byte_resumes_to_the_same_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("pairs.csv");
    complete(&path);
    let whole = fs::read(&path).unwrap();
    for length in 0..=whole.len() {
        fs::write(&path, &whole[..length]).unwrap();
        let lines = whole[..length].iter().filter(|&&byte| byte == b'\n').count();
        assert_eq!(complete(&path), rows()[..lines.saturating_sub(4)]);
        assert_eq!(fs::read(&path).unwrap(), whole);
    }
}

#[test]
fn names_read_back_exactly_and_start_no_formula() {
    let file = tempfile::NamedTempFile::new().unwrap();
    complete(file.path());
    assert_eq!(Reader::open(file.path()).unwrap().header().names(), NAMES);
    let text = fs::read_to_string(file.path()).unwrap();
    let lines: Vec<_> = text.lines().collect();
    assert!(!lines[2].contains([',', ';']));
    assert!(lines[5].ends_with(r#","x,=1+1;=2","'=""é"" @""#), "{}", lines[5]);
}

#[test]
fn a_second_writer_is_refused_but_a_reader_is_not() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut first = Journal::open(file.path(), &header(1e-3), |_| {}).unwrap();
    first.append(&rows()[0]).unwrap();
    assert!(refusal(file.path(), &header(1e-3)).contains("another run is writing"));

    let mut seen = PairSet::default();
    Reader::open(file.path()).unwrap().read(&header(1e-3), &mut seen, |_| Ok(())).unwrap();
    assert!(seen.contains([0, 1]) && !seen.contains([0, 2]));
}

#[test]
fn other_files_are_refused_and_left_alone() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let path = file.path();
    complete(path);
    assert!(refusal(path, &header(1e-2)).contains("`rtol` is `0.001`, not `0.01`"));

    let whole = fs::read_to_string(path).unwrap();
    for (text, fault) in [
        ("x,y\n1,2\n".to_owned(), "line 1: this is not a journal"),
        ("notes with no line end".to_owned(), "line 1: this is not a journal"),
        (whole.replace("format 1", "format 2"), "a later release"),
        (whole.replace("# names", "# nomes"), "line 3: the journal's header is damaged"),
        (whole.replace("\n1,2,", "\n1,3,"), "line 6: expected the result of a pair"),
        (whole.replace("1e200", "4"), "line 7: expected the result of a pair"),
        (whole.replace("1e200", "NaN"), "line 7: expected the result of a pair"),
    ] {
        fs::write(path, text).unwrap();
        let message = refusal(path, &header(1e-3));
        assert!(message.contains(fault), "{message}");
    }
}

fn limited(seconds: Option<f64>, iterations: Option<f64>) -> Header {
    let settings = BTreeMap::from([("time_limit", seconds), ("max_iterations", iterations)]);
    Header::new(NAMES.map(String::from).into(), &settings)
}

#[test]
fn a_higher_limit_keeps_the_proven_rows_and_a_lower_one_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = &folder.path().join("pairs.csv");
    for higher in [limited(Some(9.0), Some(5.0)), limited(Some(1.0), None), limited(None, None)] {
        fs::write(path, "").unwrap();
        let mut journal = Journal::open(path, &limited(Some(1.0), Some(5.0)), |_| {}).unwrap();
        rows().iter().for_each(|row| journal.append(row).unwrap());
        journal.close().unwrap();
        assert!(refusal(path, &limited(None, Some(4.0))).contains("`max_iterations` is `5.0`"));

        let whole = fs::read_to_string(path).unwrap();
        fs::write(path, whole.replace("1e200", "NaN")).unwrap();
        assert!(refusal(path, &higher).contains("line 7: expected the result of a pair"));
        fs::write(path, whole).unwrap();

        let mut kept = Vec::new();
        let journal = Journal::open(path, &higher, |row| kept.push(row)).unwrap();
        assert_eq!((&kept[..], journal.dropped()), (&rows()[..1], 2));
        assert!(!journal.pairs().contains([1, 2]));
        assert_eq!(Reader::open(path).unwrap().header(), &higher);
        assert!(refusal(path, &higher).contains("another run is writing"));
    }
}

#[test]
fn the_same_files_with_other_shapes_are_told_from_other_files() {
    let header = |names: &[&str], digest: &str| {
        let names = names.iter().map(|&name| name.into()).collect();
        Header::new(names, &BTreeMap::from([("digest", digest)]))
    };
    let file = tempfile::NamedTempFile::new().unwrap();
    Journal::open(file.path(), &header(&["a.obj", "b.csv"], "1"), |_| {}).unwrap();
    for (names, cause) in [
        (&["moved/a.obj", "moved/b.csv"][..], "its files then gave other points"),
        (&["a.obj", "b.csv#1", "b.csv#2"], "its files then gave 2 shapes, not 3"),
        (&["b.csv", "a.obj"], "the same in another order"),
        (&["a.obj", "b.csv", "c.csv"], "it is for 2 shapes, not 3"),
    ] {
        let message = refusal(file.path(), &header(names, "2"));
        assert!(message.contains(cause), "{message}");
    }
}
