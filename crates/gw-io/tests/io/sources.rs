//! Names, gzip, and telling formats apart.

use std::fs;

use gw_io::{Atoms, Document, Format, Options};

use crate::support::*;

#[test]
fn every_format_is_known_gzipped_and_without_its_name() {
    for name in fixtures() {
        assert_same(&read(&format!("{name}.gz"), gzip(&bytes(&name))), &fixture(&name), &name);
        assert_same(&read("standard input", bytes(&name)), &fixture(&name), &name);
    }
}

#[test]
fn a_signature_outweighs_the_extension() {
    for (name, saved_as) in [("peptide.cif", "a.pdb"), ("halomethane.mol2", "a.mol")] {
        assert_same(&read(saved_as, bytes(name)), &fixture(name), name);
    }
    let scan = Document::from_bytes("scan.xyz", "0.5 1 2\n3 4 5\n".into()).unwrap();
    assert_eq!(scan.format(), Format::Table);
}

#[test]
fn gzip_members_are_joined_and_damage_is_noticed() {
    let joined = [gzip(b"1,2\n"), gzip(b"3,4\n")].concat();
    assert_eq!(read("t.csv.gz", &joined).points.nrows(), 2);
    refused("t.csv.gz", &joined[..joined.len() - 3], None, "gzip");
}

#[test]
fn a_number_picks_a_record_unless_a_file_has_that_name() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    let points = |name: &str| {
        gw_io::read(at(name))
            .and_then(|file| file.cloud(&Options::default()))
            .map(|c| c.points.nrows())
    };
    fs::copy(path("outlines.txt"), at("a.txt")).unwrap();
    assert_eq!((points("a.txt").unwrap(), points("a.txt#2").unwrap()), (3, 4));
    for absent in ["a.txt#0", "a.txt#3"] {
        assert!(points(absent).unwrap_err().to_string().contains("numbered 1 to 2"));
    }
    fs::write(at("a.txt#2"), "1 2\n").unwrap();
    assert_eq!(points("a.txt#2").unwrap(), 1);
    assert!(points("b.txt").unwrap_err().to_string().contains("b.txt: cannot open"));
    assert!(points("").unwrap_err().to_string().contains("folder"));
}

#[test]
fn a_bad_record_spoils_no_other() {
    let good = text("halomethane.sdf");
    let file = [good.clone(), good.replace("0.6300", "abcdef"), good].concat();
    let document = Document::from_bytes("a.sdf", file.into()).unwrap();
    let clouds: Vec<_> = document.clouds(&Options::default()).collect();
    assert_eq!(clouds[2].as_ref().unwrap().name, "a.sdf#3");
    assert!(clouds[1].as_ref().unwrap_err().to_string().starts_with("a.sdf#2, line 24: "));
}

#[test]
fn an_option_that_fits_no_file_is_refused() {
    let heavy = options(|options| options.atoms = Atoms::Heavy);
    assert!(heavy.check(&[Format::Table, Format::Sdf]).is_ok());
    assert!(heavy.check(&[Format::Table]).unwrap_err().to_string().contains("--atoms"));
}
