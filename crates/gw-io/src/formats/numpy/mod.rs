//! NumPy's arrays, alone or in an archive: points, stacks of them, or masks.

mod array;
pub(crate) mod npy;
pub(crate) mod npz;
