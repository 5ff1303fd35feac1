//! `.npy` files: `(points,)`, `(points, dimension)`, `(records, points, dimension)`, or an image.

use super::array::{Array, MAGIC};
use crate::base::error::{Fault, Parsed, quoted};
use crate::base::limits::{
    MAX_DIMENSION, check_dimension, check_memory, check_points, check_records,
};
use crate::model::image::Image;
use crate::model::options::{Options, column_number};
use crate::model::record::{Record, Support};

pub(crate) enum Layout {
    /// So many records of points.
    Layers(usize),
    Image(Image),
}

pub(crate) fn is_array(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

pub(crate) fn layout(bytes: &[u8], options: &Options) -> Parsed<Layout> {
    /// An array with fewer rows or columns than this holds points.
    const NARROWEST: usize = 5;
    let array = Array::of(bytes)?;
    let [layers, rows, columns] = array.shape;
    let is_wide = rows.min(columns) >= NARROWEST;
    let is_sure = array.is_boolean && array.rank > 1 || is_wide && options.threshold.is_some();
    if !options.columns.is_empty() || !(is_sure || is_wide && has_patches(&array)) {
        check_records(layers)?;
        return Ok(Layout::Layers(layers));
    }
    let mut image = Image::new(array.shape, array.scalar, array.in_order()?);
    if !array.is_boolean && columns <= MAX_DIMENSION {
        image
            .notes
            .push("took the array as an image; if its rows are points, give --columns all".into());
    }
    Ok(Layout::Image(image))
}

/// Whether the values are whole, and are zeros and patches of equal ones, as coordinates are not.
fn has_patches(array: &Array) -> bool {
    /// So many pixels are enough to tell by.
    const SEEN: usize = 1 << 18;
    let (mut filled, mut joints) = (0_usize, [0_usize; 2]);
    for [plane, row, column] in array.nonzero().take(SEEN) {
        let value = array.at([plane, row, column]);
        if value.fract() != 0.0 {
            return false;
        }
        filled += 1;
        joints[0] += usize::from(row > 0 && array.at([plane, row - 1, column]) == value);
        joints[1] += usize::from(column > 0 && array.at([plane, row, column - 1]) == value);
    }
    // Rows that are too long to be points need less to show.
    let share = if array.shape[2] > MAX_DIMENSION { 16 } else { 2 };
    filled > 0 && joints.iter().all(|joints| share * joints >= filled) && array.has_zero()
}

pub(crate) fn parse<'a>(bytes: &[u8], index: usize, options: &Options) -> Parsed<Record<'a>> {
    let array = Array::of(bytes)?;
    let [_, points, width] = array.shape;
    check_points(points)?;
    let numbers = |names: &[String]| -> Parsed<Vec<usize>> {
        let absent = |name| {
            Fault::usage(format!(
                "found no column {}; an array's are numbered 1 to {width}",
                quoted(name)
            ))
        };
        names.iter().map(|name| column_number(name, width).ok_or_else(|| absent(name))).collect()
    };
    let features = numbers(&options.features)?;
    let columns = match options.columns.is_empty() || options.takes_all_columns() {
        true => (0..width).filter(|column| !features.contains(column)).collect(),
        false => numbers(&options.columns)?,
    };
    let dimension = columns.len();
    check_dimension(dimension).map_err(|fault| {
        fault.advising("give one point per row, or a --threshold if this is an image")
    })?;
    let mut record = Record { dimension, support: Support::Rows, ..Record::default() };
    check_memory(8 * points * (dimension + features.len()))?;
    record.coordinates.reserve_exact(points * dimension);
    for i in 0..points {
        let value = |k: &usize| array.at([index, i, *k]);
        record.push(columns.iter().map(value))?;
        record.features.extend(features.iter().map(value));
    }
    if let Some(value) = record.features.iter().find(|value| !value.is_finite()) {
        return Err(Fault::new(format!("found {value} among the features; remove that point")));
    }
    if points <= 3 && dimension > 3 {
        let message = format!(
            "took {points} points of {dimension} coordinates; transpose the array if it has a \
             point in each column"
        );
        record.doubt("", message);
    }
    Ok(record)
}

/// One record as a matrix, or several of one size as a stack.
pub(crate) fn write(records: &[Record]) -> Parsed<Vec<u8>> {
    let shape = [records.len(), records[0].len(), records[0].dimension];
    if records.iter().any(|record| record.len() != shape[1]) {
        return Err(Fault::usage(".npy holds only shapes with equal numbers of points; use .csv"));
    }
    let values = records.iter().flat_map(|record| &record.coordinates);
    let opening = opening(&shape[usize::from(shape[0] == 1)..]);
    Ok(opening.into_iter().chain(values.flat_map(|value| value.to_le_bytes())).collect())
}

/// What comes before the little-endian doubles of a version 1.0 file, which follow row after row.
pub(crate) fn opening(shape: &[usize]) -> Vec<u8> {
    let shape = shape.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({shape}), }}");
    // The data start at a multiple of 64 bytes: here 128, of which the preamble takes 10.
    let header = format!("{header:<117}\n");
    [MAGIC, &[1, 0], &(header.len() as u16).to_le_bytes(), header.as_bytes()].concat()
}
