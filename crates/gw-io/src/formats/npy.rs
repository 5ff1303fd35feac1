//! NumPy's `.npy` arrays.

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// A version 1.0 file of doubles, given row after row.
pub(crate) fn write((rows, columns): (usize, usize), values: impl Iterator<Item = f64>) -> Vec<u8> {
    let header =
        format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");
    // The data start at a multiple of 64 bytes: here 128, of which the preamble takes 10.
    let header = format!("{header:<117}\n");
    let mut bytes =
        [MAGIC, &[1, 0], &(header.len() as u16).to_le_bytes(), header.as_bytes()].concat();
    bytes.extend(values.flat_map(f64::to_le_bytes));
    bytes
}
