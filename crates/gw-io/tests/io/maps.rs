//! MRC and CCP4 maps.

use gw_io::{Cloud, Weights};
use ndarray::{Array1, array};

use crate::support::*;

/// A map of bytes with voxels of 1 × 2 × 3 Å. Header words are counted from 1, as in the standard.
pub(crate) struct Map(Vec<[u8; 4]>, Vec<u8>);

impl Map {
    pub(crate) fn new(size: [i32; 3], data: Vec<u8>) -> Self {
        let mut map = Self(vec![[0; 4]; 256], data);
        map.0[52] = *b"MAP ";
        let map = map.integers(1, &size).integers(8, &[10; 3]).integers(17, &[1, 2, 3]);
        map.reals(11, &[10.0, 20.0, 30.0, 90.0, 90.0, 90.0])
    }

    /// 4 × 3 × 2 voxels, of which only that in column 3, row 2 and section 1 is dense.
    fn spot() -> Self {
        Self::new([4, 3, 2], [vec![0; 23], vec![100]].concat())
    }

    fn integers(mut self, first: usize, values: &[i32]) -> Self {
        values.iter().zip(first - 1..).for_each(|(value, k)| self.0[k] = value.to_le_bytes());
        self
    }

    fn reals(self, first: usize, values: &[f32]) -> Self {
        self.integers(first, &Vec::from_iter(values.iter().map(|value| value.to_bits() as i32)))
    }

    pub(crate) fn bytes(&self) -> Vec<u8> {
        [self.0.as_flattened(), &self.1].concat()
    }

    fn cloud(&self) -> Cloud {
        read("a.map", self.bytes())
    }
}

#[test]
fn the_axis_order_start_and_origin_place_a_voxel() {
    assert_eq!(Map::spot().cloud().points, array![[3.0, 4.0, 3.0]]);
    let swapped = Map::spot().integers(17, &[2, 1, 3]);
    assert_eq!(swapped.cloud().points, array![[2.0, 6.0, 3.0]]);
    let started = Map::spot().integers(17, &[3, 1, 2]).integers(5, &[-3, 10, 0]);
    assert_eq!(started.cloud().points, array![[12.0, 2.0, 0.0]]);
    assert_eq!(Map::spot().reals(50, &[0.5, 0.0, -3.0]).cloud().points, array![[3.5, 4.0, 0.0]]);
}

#[test]
fn a_triclinic_cell_has_its_lengths_and_angles_and_is_right_handed() {
    let map = Map::new([2, 2, 2], vec![0, 9, 9, 0, 9, 0, 0, 0]).reals(14, &[70.0, 100.0, 115.0]);
    let edges = map.cloud().points;
    let product = |a: f64, b: f64, angle: f64| a * b * angle.to_radians().cos();
    let (ab, ac, bc) =
        (product(1.0, 2.0, 115.0), product(1.0, 3.0, 100.0), product(2.0, 3.0, 70.0));
    assert_near(
        &edges.dot(&edges.t()),
        &array![[1.0, ab, ac], [ab, 4.0, bc], [ac, bc, 9.0]],
        1e-12,
    );
    assert_eq!([edges[[0, 1]], edges[[0, 2]], edges[[1, 2]]], [0.0; 3]);
    assert!(edges.diag().iter().all(|&value| value > 0.0));
}

#[test]
fn the_threshold_is_one_deviation_above_the_mean() {
    // The densities 0 to 23 have the mean 11.5 and the deviation 6.92.
    assert_eq!(fixture("skew.mrc").weights.unwrap(), Array1::range(19.0, 24.0, 1.0));
    let above = |threshold| {
        try_read("a.mrc", bytes("skew.mrc"), &options(|o| o.threshold = Some(threshold)))
    };
    assert_eq!(above(21.0).unwrap().weights.unwrap(), array![22.0, 23.0]);
    assert!(above(23.0).unwrap_err().to_string().contains("--threshold below 23"));
}

#[test]
fn bytes_are_signed_unless_the_header_shows_otherwise() {
    let map = || Map::new([4, 1, 1], vec![0, 0, 100, 200]);
    assert_eq!(map().cloud().weights.unwrap(), array![100.0]);
    assert_eq!(map().reals(20, &[0.0, 200.0]).cloud().weights.unwrap(), array![200.0]);

    let mut low = options(|options| options.threshold = Some(-99.0));
    assert!(try_read("a.map", map().bytes(), &low).unwrap_err().to_string().contains("negative"));
    low.weights = Weights::Uniform;
    assert_eq!(try_read("a.map", map().bytes(), &low).unwrap().points.nrows(), 4);
}

#[test]
fn byte_order_and_an_extended_header_change_nothing() {
    let mut swapped = bytes("skew.mrc");
    swapped.chunks_mut(4).for_each(<[u8]>::reverse);
    assert_same(&read("a.mrc", swapped), &fixture("skew.mrc"), "big-endian");
    let mut extended = Map::spot().integers(24, &[80]);
    extended.1.splice(..0, [127; 80]);
    assert_same(&extended.cloud(), &Map::spot().cloud(), "extended");
}

#[test]
fn impossible_headers_are_refused() {
    let cases = [
        (Map::spot().integers(4, &[4]), "mode"),
        (Map::spot().integers(17, &[1, 1, 3]), "axes"),
        (Map::spot().integers(1, &[60_000; 3]), "the header calls for"),
        (Map::spot().reals(11, &[-10.0]), "positive voxel sizes"),
        (Map::spot().reals(14, &[10.0, 10.0, 170.0]), "angles"),
    ];
    for (map, cause) in cases {
        refused("a.map", map.bytes(), None, cause);
    }
}

#[test]
fn a_border_of_zeros_changes_nothing() {
    let density = |[x, y, z]: [i32; 3]| {
        if [x, y, z].iter().all(|k| (0..4).contains(k)) { (1 + x * y + z) as u8 } else { 0 }
    };
    let boxed = |pad: i32| {
        let side = 4 + 2 * pad;
        let data = (0..side.pow(3))
            .map(|n| density([n % side, n / side % side, n / side / side].map(|k| k - pad)));
        Map::new([side; 3], data.collect()).integers(5, &[-pad; 3]).cloud()
    };
    assert_same(&boxed(0), &boxed(5), "padded");
    assert_eq!(boxed(0).threshold, boxed(5).threshold);
}

#[test]
fn a_large_mask_and_signed_bytes_have_a_threshold() {
    let mask = Map::new([3, 3, 3], (0..27).map(|n| u8::from(n != 13)).collect());
    assert_eq!(mask.cloud().points.nrows(), 26);
    let signed = Map::new([4, 3, 2], [vec![0x80; 22], vec![0xf0; 2]].concat());
    assert_eq!(signed.cloud().weights.unwrap(), array![112.0, 112.0]);
}

#[test]
fn a_stack_is_several_records() {
    let records = |group, sections| {
        let map =
            Map::new([2, 2, 6], vec![1; 24]).integers(8, &[2, 2, sections]).integers(23, &[group]);
        gw_io::Document::from_bytes("a.mrc", map.bytes()).unwrap().records()
    };
    assert_eq!([records(401, 3), records(0, 1), records(0, 6), records(1, 3)], [2, 6, 1, 1]);
}
