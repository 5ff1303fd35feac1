//! What holds for any bytes at all. The property test and the fuzzer both check it.

use gw_io::journal::{PairSet, Reader};
use gw_io::{Atoms, Document, Format, Options, Weights};

/// Every extension that can be written but a map's. The empty one is a file's own format.
pub(crate) const WRITTEN: [&str; 17] = [
    "", "csv", "tsv", "txt", "xyz", "sdf", "mol2", "pdb", "cif", "obj", "ply", "stl", "off", "swc",
    "npy", "pdbqt", "gro",
];

/// Reading ends in an error that names the file, or in well-formed clouds that can be written.
pub(crate) fn check(name: &str, bytes: &[u8]) {
    // The length stands in for a choice of options and of a format to write.
    let choice = bytes.len();
    let mut options = Options::default();
    match choice % 7 {
        0 => options.atoms = Atoms::All,
        1 => options.weights = Weights::Mass,
        2 => options.chain = "A:1-3".parse().ok(),
        3 => options.weights = Weights::Length,
        4 if choice.is_multiple_of(5) => options.sample = Some(7),
        _ => {}
    }
    let document = match Document::from_bytes(name, bytes.to_vec()) {
        Ok(document) => document,
        Err(error) => return assert!(error.to_string().starts_with(name), "{error}"),
    };
    for cloud in document.clouds(&options).take(64) {
        let cloud = match cloud {
            Ok(cloud) => cloud,
            Err(error) => {
                assert!(error.is_bad_input() && error.to_string().starts_with(name), "{error}");
                continue;
            }
        };
        let count = cloud.points.nrows();
        assert!(!cloud.points.is_empty() && cloud.points.iter().all(|value| value.is_finite()));
        assert!(
            cloud.faces.as_flattened().iter().chain(cloud.links.as_flattened()).all(|&i| i < count)
        );
        assert!(cloud.bonds().into_iter().flatten().flatten().flatten().all(|i| i < count));
        assert!(cloud.labels.is_none_or(|labels| labels.len() == count));
        if let Some(weights) = cloud.weights {
            assert!(weights.len() == count && weights.sum() > 0.0);
            assert!(weights.iter().all(|weight| weight.is_finite() && *weight >= 0.0));
        }
    }
    // A small map with thin voxels can rightly take long to resample.
    let own = if document.format() == Format::Mrc { "ply" } else { "" };
    for extension in [own, WRITTEN[1 + choice / 7 % (WRITTEN.len() - 1)]] {
        if let Err(error) = document.check_moved(format!("moved.{extension}"), &options) {
            assert!(error.is_bad_input(), "{error}");
        }
    }
}

/// Reading a journal ends in an error of the input, or in ordered bounds for pairs of its shapes.
pub(crate) fn check_journal(bytes: &[u8]) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let outcome = Reader::open(&file).and_then(|mut reader| {
        let header = reader.header().clone();
        reader.read(&header, &mut PairSet::default(), |row| {
            assert!(row.pair[0] < row.pair[1] && row.pair[1] < header.names().len());
            assert!(0.0 <= row.lower_bound && row.lower_bound <= row.distance);
            Ok(())
        })
    });
    assert!(outcome.err().is_none_or(|error| error.is_bad_input()));
}
