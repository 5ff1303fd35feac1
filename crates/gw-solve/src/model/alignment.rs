//! The map that moves the second shape onto the first.

use ndarray::{Array1, Array2};
use serde::{Serialize, Serializer};

/// The map `y ↦ matrix · y + translation`.
///
/// The matrix lies in the cost's own group, so CGW never reflects. With `normalize` it is also
/// multiplied by the ratio of the two radii.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Alignment {
    /// One row for each dimension of the first shape, one column for each of the second.
    #[serde(serialize_with = "rows")]
    pub matrix: Array2<f64>,
    /// Added after the matrix.
    #[serde(serialize_with = "entries")]
    pub translation: Array1<f64>,
    /// Whether the matrix changes handedness.
    pub reflected: bool,
    /// The root-mean-square distance between matched points, in the first shape's unit.
    pub rmsd: f64,
}

fn rows<S: Serializer>(matrix: &Array2<f64>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(matrix.rows().into_iter().map(|row| row.to_vec()))
}

fn entries<S: Serializer>(vector: &Array1<f64>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(vector)
}
