//! Output files: whole or not at all, never over an input, and safe in a spreadsheet.

use std::{fs, io};

use gw_io::{ErrorKind, check_output, write_matrix, write_plan, write_whole};
use ndarray::{Array2, array};

use crate::support::*;

#[test]
fn a_failed_write_leaves_what_was_there() {
    let folder = tempfile::tempdir().unwrap();
    let (old, new) = (folder.path().join("old.csv"), folder.path().join("new.csv"));
    fs::write(&old, "before").unwrap();
    for path in [&old, &new] {
        let error = write_whole(path, |out| {
            out.write_all(&[b'x'; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert_eq!(error.unwrap_err().kind(), ErrorKind::Output);
    }
    assert_eq!(fs::read_to_string(&old).unwrap(), "before");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn an_output_that_is_an_input_is_refused_under_any_name() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    fs::write(at("a.csv"), "1,2\n").unwrap();
    fs::hard_link(at("a.csv"), at("link.csv")).unwrap();
    let check = |name: &str| check_output(at(name), [at("a.csv#1")]).map_err(|e| e.to_string());
    for name in ["a.csv", "./a.csv", "link.csv"] {
        assert!(check(name).unwrap_err().contains("also an input"), "{name}");
    }
    assert!(check("absent/b.csv").unwrap_err().contains("folder does not exist"));
    assert!(check(".").unwrap_err().contains("is a folder"));
    assert_eq!(check("b.csv"), Ok(()));
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_link_and_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    fs::write(&file, "before").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("file", &link).unwrap();
    write_whole(&link, |out| out.write_all(b"after")).unwrap();
    assert!(link.is_symlink() && fs::read(&file).unwrap() == b"after");
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn no_name_becomes_a_formula_or_a_second_cell() {
    let names =
        ["=1+1", "+A1", "-(R)-carvone", "@SUM(A1)", "\t=1", "a\n=1", "a;=1", "5\" nail", "-1"];
    let cells = [
        "'=1+1",
        "'+A1",
        "'-(R)-carvone",
        "'@SUM(A1)",
        "' =1",
        "a =1",
        "\"a;=1\"",
        "\"5\"\" nail\"",
        "-1",
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("matrix.csv");
    write_matrix(&path, &names, Array2::zeros((names.len(), names.len())).view()).unwrap();
    let header = format!("name,{}", cells.join(","));
    assert_eq!(fs::read_to_string(path).unwrap().lines().next(), Some(&*header));
}

#[test]
fn plans_and_matrices_are_written_in_full_precision() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    let labels = ["C".to_owned(), "=N".to_owned()];
    write_plan(at("plan.csv"), [(0, 1, 1.0 / 3.0), (1, 0, 1e-20)], Some((&labels, &labels)))
        .unwrap();
    let plan = "i,j,mass,label_i,label_j\n0,1,0.3333333333333333,C,'=N\n1,0,1e-20,'=N,C\n";
    assert_eq!(fs::read_to_string(at("plan.csv")).unwrap(), plan);

    let values = array![[0.0, 0.1], [0.1, 0.0]];
    for name in ["matrix.csv", "matrix.npy.gz"] {
        write_matrix(at(name), &labels, values.view()).unwrap();
    }
    assert_eq!(fs::read_to_string(at("matrix.csv")).unwrap(), "name,C,'=N\nC,0,0.1\n'=N,0.1,0\n");
    let packed = fs::read(at("matrix.npy.gz")).unwrap();
    assert!(packed.starts_with(&[0x1f, 0x8b]));
    assert_eq!(read("matrix.npy.gz", packed).points, values);
    assert!(write_matrix(at("matrix.xlsx"), &labels, values.view()).is_err());
}
