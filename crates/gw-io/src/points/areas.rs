//! The share of a mesh's area that each vertex stands for.

use nalgebra::Vector3;

use crate::model::mesh::normal;
use crate::model::record::Record;

/// Each face's area, shared equally among its corners, so that it does not matter at which corner
/// a polygon starts.
pub(crate) fn vertex_areas(record: &Record) -> Vec<f64> {
    let mut areas = vec![0.0; record.len()];
    for face in record.faces.iter() {
        let area = record.triangles(face).fold(Vector3::zeros(), |sum, t| sum + 0.5 * normal(t));
        face.iter().for_each(|&vertex| areas[vertex] += area.norm() / face.len() as f64);
    }
    areas
}
