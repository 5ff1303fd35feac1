//! What Python imports.

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        collection::{Collection, screen},
        deform::{average, gradient, morph},
        molecule::Molecule,
        page::page,
        pair::{ccm, chirality, distance, handedness, rmsd},
        read::{Document, records},
        settings::Settings,
        shape::Shape,
        table::Table,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const CHIRALITY_TOLERANCE: f64 = gw_solve::CHIRALITY_TOLERANCE;

    #[pymodule_export]
    const FRAMES: usize = gw_solve::deform::FRAMES;

    /// The `gw` command.
    #[pyfunction]
    fn run(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| gw_cli::run(arguments))
    }
}
