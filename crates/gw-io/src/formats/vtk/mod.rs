//! VTK's polygon data and unstructured grids, in the legacy format or in XML.

mod cells;
mod legacy;
mod xml;

use crate::base::error::Parsed;
use crate::base::packed::has_root;
use crate::model::record::Record;

pub(super) fn is_vtk(bytes: &[u8]) -> bool {
    bytes.starts_with(legacy::MAGIC) || has_root(bytes, "VTKFile")
}

pub(super) fn parse(bytes: &[u8]) -> Parsed<Record<'_>> {
    let mut cells = cells::Cells::default();
    if bytes.starts_with(legacy::MAGIC) {
        legacy::read(bytes, &mut cells)
    } else {
        xml::read(bytes, &mut cells)
    }?;
    Ok(cells.finish())
}
