//! Masks and label images.

use gw_io::{Cloud, Document, Options, Weights};
use ndarray::array;

use crate::arrays::npy;
use crate::support::*;

fn label(source: &str, options: &Options) -> Result<Cloud, String> {
    gw_io::read_with(path(source), options)
        .and_then(|document| document.cloud(options))
        .map_err(|error| error.to_string())
}

#[test]
fn each_label_is_a_record_with_its_number() {
    for extension in ["png", "tif", "npy"] {
        let square = label(&format!("labels.{extension}#7"), &Options::default()).unwrap();
        assert_eq!(square.points, array![[1.0, 5.0], [1.0, 6.0], [2.0, 5.0], [2.0, 6.0]]);
        assert!(square.name.ends_with("#7") && square.axes.unwrap().starts_with("row, column"));
        let first = fixture(&format!("labels.{extension}"));
        assert_eq!(first.points.nrows(), 10);
        assert_warns(&first, &format!("labels.{extension}#7"));
    }
    assert!(label("labels.png#2", &Options::default()).unwrap_err().contains("from 3 to 7"));
    assert_eq!(
        label("labels.png", &options(|options| options.threshold = Some(0.0)))
            .unwrap()
            .points
            .nrows(),
        14
    );
}

#[test]
fn a_stack_has_its_planes_as_far_apart_as_it_says() {
    let cube = label("stack.tif#7", &Options::default()).unwrap();
    assert_eq!((cube.points.nrows(), cube.points.row(7)), (8, array![2.5, 2.0, 6.0].view()));
}

#[test]
fn an_outline_runs_halfway_between_the_pixels() {
    let by_length = options(|options| options.weights = Weights::Length);
    let square = label("labels.png#7", &by_length).unwrap();
    assert_eq!((square.points.row(0), square.links.len()), (array![0.5, 5.0].view(), 8));
    assert!((square.weights.unwrap().sum() - 4.0 - 8_f64.sqrt()).abs() < 1e-12);
    // A ring that touches the border has an outer outline and an inner one.
    let ring = npy("'|b1'", "False", "(3, 3)", &[1, 1, 1, 1, 0, 1, 1, 1, 1]);
    assert_eq!(try_read("a.npy", ring, &by_length).unwrap().points.nrows(), 12 + 4);
    assert!(label("stack.tif#7", &by_length).unwrap_err().contains("no outline"));
}

#[test]
fn an_array_is_a_mask_only_if_it_looks_like_one() {
    let block = |n: usize| u8::from([n % 8, n / 8 % 8].iter().all(|k| (2..6).contains(k)));
    let volume = npy("'|u1'", "False", "(2, 8, 8)", &Vec::from_iter((0..128).map(block)));
    assert_eq!(read("a.npy", &volume).points.dim(), (32, 3));
    let as_rows = options(|options| options.columns = vec!["all".into()]);
    assert_eq!(Document::from_bytes_with("a.npy", volume, &as_rows).unwrap().records(), 2);
    let one_hot = npy(
        "'|u1'",
        "False",
        "(16, 8)",
        &Vec::from_iter((0..128).map(|n| u8::from(n % 8 == n / 16))),
    );
    assert_eq!(read("a.npy", one_hot).points.dim(), (16, 8));
}
