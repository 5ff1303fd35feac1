//! PNG and TIFF files, whose pixels are taken as the numbers that they store.

mod colours;
pub(crate) mod png;
pub(crate) mod tiff;
