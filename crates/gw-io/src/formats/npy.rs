//! NumPy's `.npy` arrays: `(points,)`, `(points, dimension)` or `(records, points, dimension)`.

use crate::base::error::{Fault, Parsed, quoted};
use crate::base::limits::{check_dimension, check_memory, check_points, check_records};
use crate::base::scalar::{Class, Scalar};
use crate::model::options::{Options, column_number};
use crate::model::record::{Record, Support};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

struct Array<'a> {
    /// Records, points and coordinates.
    shape: [usize; 3],
    /// How far a step along each of those moves in `data`, in numbers.
    strides: [usize; 3],
    scalar: Scalar,
    data: &'a [u8],
}

impl<'a> Array<'a> {
    fn of(bytes: &'a [u8]) -> Parsed<Self> {
        let (header, data) = header(bytes)
            .ok_or_else(|| Fault::new("found no NumPy header; save the array with numpy.save"))?;
        let unfit = |key: &str, wanted: &str| {
            let found = quoted(entry(&header, key));
            Fault::new(format!("expected {wanted}, found {key} {found}; convert the array"))
        };
        let scalar = scalar(entry(&header, "descr"));
        let scalar = scalar.ok_or_else(|| unfit("descr", "plain real numbers"))?;
        let sizes =
            entry(&header, "shape").split(['(', ',', ')', ' ', 'L']).filter(|s| !s.is_empty());
        let sizes: Option<Vec<usize>> =
            sizes.map(|size| size.parse().ok().filter(|&n| n > 0)).collect();
        let shape = match sizes.as_deref() {
            Some(&[points]) => [1, points, 1],
            Some(&[points, dimension]) => [1, points, dimension],
            Some(&[records, points, dimension]) => [records, points, dimension],
            _ => return Err(unfit("shape", "one or more points, one in each row")),
        };
        let [records, points, dimension] = shape;
        check_records(records)?;
        check_points(points)?;
        let size = shape.into_iter().fold(scalar.size(), usize::saturating_mul);
        if data.len() != size {
            return Err(Fault::wrong_size(
                size.saturating_add(bytes.len() - data.len()),
                bytes.len(),
            ));
        }
        let strides = match entry(&header, "fortran_order") {
            "True" => [1, records, records * points],
            "False" => [points * dimension, dimension, 1],
            _ => return Err(unfit("fortran_order", "True or False")),
        };
        Ok(Self { shape, strides, scalar, data })
    }
}

/// The Python dictionary that describes the array, and the data after it.
fn header(bytes: &[u8]) -> Option<(String, &[u8])> {
    let (length, rest) = match *bytes.strip_prefix(MAGIC)? {
        [1, _, a, b, ref rest @ ..] => (u32::from_le_bytes([a, b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length as usize)?;
    Some((String::from_utf8_lossy(header).into_owned(), data))
}

/// The value of `key` in the header: a tuple, or a word without its quotes.
fn entry<'a>(header: &'a str, key: &str) -> &'a str {
    let rest = header.split_once(key).and_then(|(_, rest)| rest.split_once(':'));
    let rest = rest.map_or("", |(_, rest)| rest.trim_start());
    let end =
        if rest.starts_with('(') { rest.find(')').map(|at| at + 1) } else { rest.find([',', '}']) };
    rest[..end.unwrap_or(0)].trim_matches([' ', '\'', '"'])
}

/// The type that a code such as `<f8` names.
fn scalar(code: &str) -> Option<Scalar> {
    let class = match code.get(1..2)? {
        "f" => Class::Float,
        "i" => Class::Signed,
        "u" => Class::Unsigned,
        _ => return None,
    };
    Scalar::new(class, code.get(2..)?.parse().ok()?, code.starts_with('>'))
}

pub(super) fn count(bytes: &[u8]) -> Parsed<usize> {
    Ok(Array::of(bytes)?.shape[0])
}

pub(super) fn parse<'a>(bytes: &[u8], index: usize, options: &Options) -> Parsed<Record<'a>> {
    let Array { shape: [_, points, width], strides, scalar, data } = Array::of(bytes)?;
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
    check_dimension(dimension)?;
    let mut record = Record { dimension, support: Support::Rows, ..Record::default() };
    check_memory(8 * points * (dimension + features.len()))?;
    record.coordinates.reserve_exact(points * dimension);
    for i in 0..points {
        let value =
            |k: &usize| scalar.at(data, index * strides[0] + i * strides[1] + k * strides[2]);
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
