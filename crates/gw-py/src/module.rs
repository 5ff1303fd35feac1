//! What Python imports.

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        collection::Collection,
        pair::{chirality, distance, handedness},
        read::Document,
        settings::Settings,
        shape::Shape,
        table::Table,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const CHIRALITY_TOLERANCE: f64 = gw_solve::CHIRALITY_TOLERANCE;

    /// The `gw` command.
    #[pyfunction]
    fn run(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| gw_cli::run(arguments))
    }
}
