//! Plans and distance matrices.

use std::path::Path;

use ndarray::ArrayView2;

use super::file::write_whole;
use crate::base::error::Error;
use crate::base::spelling::{Number, csv_text};
use crate::formats::numpy::npy;
use crate::input::source::extension;

/// Writes a transport plan as CSV with the header `i,j,mass`, masses at full precision.
///
/// With the `labels` of both shapes, the columns `label_i` and `label_j` follow.
pub fn write_plan(
    path: impl AsRef<Path>,
    entries: impl IntoIterator<Item = (usize, usize, f64)>,
    labels: Option<(&[String], &[String])>,
) -> Result<(), Error> {
    let label = |labels: &[String], index: usize| csv_text(labels.get(index).map_or("", |l| l));
    write_whole(path, |out| {
        writeln!(out, "i,j,mass{}", if labels.is_some() { ",label_i,label_j" } else { "" })?;
        for (i, j, mass) in entries {
            write!(out, "{i},{j},{}", Number(mass))?;
            if let Some((of_a, of_b)) = labels {
                write!(out, ",{},{}", label(of_a, i), label(of_b, j))?;
            }
            writeln!(out)?;
        }
        Ok(())
    })
}

/// Writes a square matrix: bare if `path` ends in `.npy`, else as CSV with `names` along the top
/// and down the side. `-` is standard output.
pub fn write_matrix(
    path: impl AsRef<Path>,
    names: &[impl AsRef<str>],
    values: ArrayView2<f64>,
) -> Result<(), Error> {
    let path = path.as_ref();
    check_matrix_output(path)?;
    if values.dim() != (names.len(), names.len()) {
        return Err(Error::usage(path, "the matrix needs one row and one column for each name"));
    }
    write_whole(path, |out| {
        if extension(path) == "npy" {
            out.write_all(&npy::opening(values.shape()))?;
            return values.iter().try_for_each(|value| out.write_all(&value.to_le_bytes()));
        }
        let names: Vec<_> = names.iter().map(|name| csv_text(name.as_ref())).collect();
        writeln!(out, "name,{}", names.join(","))?;
        for (name, row) in names.iter().zip(values.rows()) {
            write!(out, "{name}")?;
            row.iter().try_for_each(|&value| write!(out, ",{}", Number(value)))?;
            writeln!(out)?;
        }
        Ok(())
    })
}

/// Finds out early whether [`write_matrix`] knows the extension of `path`.
pub fn check_matrix_output(path: impl AsRef<Path>) -> Result<(), Error> {
    match extension(path.as_ref()).as_str() {
        "" | "csv" | "npy" => Ok(()),
        other => {
            let message = format!("cannot write a matrix as .{other}; use .csv or .npy");
            Err(Error::usage(path.as_ref(), message))
        }
    }
}
