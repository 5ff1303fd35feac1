//! NumPy arrays.

use gw_io::{Document, Options};
use ndarray::array;

use crate::support::*;

pub(crate) fn npy(kind: &str, fortran: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': {kind}, 'fortran_order': {fortran}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x02\x00", &(header.len() as u32).to_le_bytes()[..], header.as_bytes(), data]
        .concat()
}

#[test]
fn an_array_from_numpy_has_the_points_of_its_table() {
    assert_eq!(fixture("points.npy").points, fixture("points.csv").points);
}

#[test]
fn every_real_type_is_read_in_either_byte_order() {
    let cases: [(&str, &[u8], f64); 7] = [
        ("'|i1'", &[0xfe], -2.0),
        ("'|u1'", &[0xfe], 254.0),
        ("'>i2'", &[0xff, 0x00], -256.0),
        ("'<f2'", &[0x00, 0xc1], -2.5),
        ("'>f4'", &1.25_f32.to_be_bytes(), 1.25),
        ("'<i8'", &(-7_i64).to_le_bytes(), -7.0),
        ("'>f8'", &0.1_f64.to_be_bytes(), 0.1),
    ];
    for (kind, data, value) in cases {
        assert_eq!(
            read("a.npy", npy(kind, "False", "(1,)", data)).points,
            array![[value]],
            "{kind}"
        );
    }
}

#[test]
fn three_axes_are_records_in_either_order() {
    let second = |fortran| {
        let stack = npy("'|u1'", fortran, "(2, 3, 2)", &Vec::from_iter(0..12));
        let document = Document::from_bytes("a.npy", stack).unwrap();
        document.clouds(&Options::default()).nth(1).unwrap().unwrap().points
    };
    assert_eq!(second("False"), array![[6.0, 7.0], [8.0, 9.0], [10.0, 11.0]]);
    assert_eq!(second("True"), array![[1.0, 7.0], [3.0, 9.0], [5.0, 11.0]]);
}

#[test]
fn other_arrays_are_refused_or_doubted() {
    refused("a.npy", npy("'|O'", "False", "(1,)", &[0; 8]), None, "real numbers");
    refused("a.npy", npy("'<c8'", "False", "(1,)", &[0; 8]), None, "real numbers");
    refused("a.npy", npy("[('x', '<f8')]", "False", "(1,)", &[0; 8]), None, "real numbers");
    refused("a.npy", npy("'<f8'", "False", "(0, 3)", &[]), None, "one or more points");
    refused("a.npy", npy("'<f8'", "False", "(1,)", &f64::NAN.to_le_bytes()), None, "NaN");
    assert_warns(&read("a.npy", npy("'|u1'", "False", "(3, 9)", &[1; 27])), "transpose");
}
