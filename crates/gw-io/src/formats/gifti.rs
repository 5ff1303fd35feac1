//! GIFTI surfaces: an array of points and one of triangles, in XML.

use nalgebra::Matrix4;
use roxmltree::Node;

use crate::base::error::{Fault, Parsed, quoted};
use crate::base::limits::check_points;
use crate::base::packed::{base64, binary_values, children, counted, inflate, text_values, xml};
use crate::base::scalar::Scalar;
use crate::base::text::count;
use crate::model::mesh::corner;
use crate::model::record::Record;

pub(super) const ROOT: &str = "GIFTI";

pub(super) fn parse<'a>(bytes: &[u8]) -> Parsed<Record<'a>> {
    let document = xml(bytes)?;
    let arrays = |intent| {
        children(document.root_element(), "DataArray")
            .filter(move |array| array.attribute("Intent") == Some(intent))
    };
    let mut point_sets = arrays("NIFTI_INTENT_POINTSET");
    let points = point_sets.next().ok_or_else(|| {
        Fault::new("this file has values on a surface, but no points; give the surface's .surf.gii")
    })?;
    let mut record = Record { unit: Some("mm"), ..Record::spatial("") };
    rows(points)?.into_iter().try_for_each(|point| record.push(point))?;
    for triangle in
        arrays("NIFTI_INTENT_TRIANGLE").next().map(rows).transpose()?.unwrap_or_default()
    {
        let vertices = record.len();
        record.faces.push(triangle.into_iter().map(|number| corner(number, vertices)))?;
    }
    if point_sets.next().is_some() {
        record.omit("took the first of several sets of points; save each as a file");
    }
    let matrices = points.descendants().filter(|node| node.has_tag_name("MatrixData"));
    let mut matrices =
        matrices.filter_map(|node| counted(text_values(node.text()?).ok()?, 16).ok());
    if matrices.any(|matrix| Matrix4::from_row_slice(&matrix).determinant() < 0.0) {
        record.doubt("", "took the points as they are stored, though the file's transform mirrors them; apply it first if handedness matters");
    }
    Ok(record)
}

/// An array of three columns.
fn rows(array: Node) -> Parsed<Vec<[f64; 3]>> {
    let attribute = |name| array.attribute(name).unwrap_or("");
    let unknown = |name| {
        Fault::new(format!(
            "arrays whose {name} is {} are not read; save the surface again with nibabel",
            quoted(attribute(name))
        ))
    };
    let rows = count(attribute("Dim0"), "a number in Dim0")?;
    // A closed surface has twice as many triangles as points.
    check_points(rows / 3)?;
    if attribute("Dim1") != "3" {
        return Err(unknown("Dim1"));
    }
    let data = children(array, "Data").next().and_then(|data| data.text()).unwrap_or("");
    let scalar = Scalar::named(
        attribute("DataType").trim_start_matches("NIFTI_TYPE_"),
        attribute("Endian") == "BigEndian",
    );
    let scalar = scalar.ok_or_else(|| unknown("DataType"))?;
    let values = match attribute("Encoding") {
        "ASCII" => text_values(data)?,
        "Base64Binary" => binary_values(&base64(data.as_bytes())?, scalar)?,
        "GZipBase64Binary" => {
            let mut plain = Vec::new();
            inflate(&base64(data.as_bytes())?, (3 * rows + 1) * scalar.size(), &mut plain)?;
            binary_values(&plain, scalar)?
        }
        _ => return Err(unknown("Encoding")),
    };
    let values = counted(values, 3 * rows)?;
    // Text with a line for each row is in that order, whatever the file says.
    let is_lined =
        attribute("Encoding") == "ASCII" && rows != 3 && data.trim().lines().count() == rows;
    let is_by_column = attribute("ArrayIndexingOrder") == "ColumnMajorOrder" && !is_lined;
    let value = |row, k| values[if is_by_column { k * rows + row } else { 3 * row + k }];
    Ok((0..rows).map(|row| [0, 1, 2].map(|k| value(row, k))).collect())
}
