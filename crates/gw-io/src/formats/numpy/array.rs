//! The header and the numbers of a `.npy` file.

use crate::base::error::{Fault, Parsed, quoted};
use crate::base::limits::check_memory;
use crate::base::scalar::{Class, Scalar};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) struct Array<'a> {
    /// Records, points and coordinates, or planes, rows and columns.
    pub(super) shape: [usize; 3],
    /// How far a step along each of those moves in `data`, in numbers.
    strides: [usize; 3],
    /// How many of those the file has.
    pub(super) rank: usize,
    pub(super) is_boolean: bool,
    pub(super) scalar: Scalar,
    data: &'a [u8],
}

impl<'a> Array<'a> {
    pub(super) fn of(bytes: &'a [u8]) -> Parsed<Self> {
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
        let (rank, is_boolean) =
            (sizes.map_or(0, |sizes| sizes.len()), entry(&header, "descr").contains('b'));
        Ok(Self { shape, strides, rank, is_boolean, scalar, data })
    }

    fn place(&self, index: [usize; 3]) -> usize {
        index.iter().zip(self.strides).map(|(k, stride)| k * stride).sum()
    }

    pub(super) fn at(&self, index: [usize; 3]) -> f64 {
        self.scalar.at(self.data, self.place(index))
    }

    /// The indices of the numbers that are not zero, in the order in which they are stored.
    pub(super) fn nonzero(&self) -> impl Iterator<Item = [usize; 3]> {
        const BLANK: [u8; 4096] = [0; 4096];
        let size = self.scalar.size();
        let blocks = self.data.chunks(BLANK.len()).enumerate().filter(|(_, block)| *block != BLANK);
        let places = blocks.flat_map(move |(k, block)| {
            (0..block.len() / size).map(move |n| k * BLANK.len() / size + n)
        });
        let index =
            |place: usize| [0, 1, 2].map(|axis| place / self.strides[axis] % self.shape[axis]);
        places.filter(|&place| self.scalar.at(self.data, place) != 0.0).map(index)
    }

    pub(super) fn has_zero(&self) -> bool {
        self.data.chunks(self.scalar.size()).any(|number| number.iter().all(|&byte| byte == 0))
    }

    /// Every index, the last running fastest.
    fn indices(&self) -> impl Iterator<Item = [usize; 3]> + use<> {
        let [planes, rows, columns] = self.shape;
        (0..planes * rows)
            .flat_map(move |line| (0..columns).map(move |k| [line / rows, line % rows, k]))
    }

    /// The numbers' bytes in that order.
    pub(super) fn in_order(&self) -> Parsed<Vec<u8>> {
        check_memory(self.data.len())?;
        if self.strides[2] == 1 && self.strides[1] == self.shape[2] {
            return Ok(self.data.into());
        }
        let (size, mut bytes) = (self.scalar.size(), Vec::with_capacity(self.data.len()));
        self.indices()
            .for_each(|index| bytes.extend(&self.data[self.place(index) * size..][..size]));
        Ok(bytes)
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
        "u" | "b" => Class::Unsigned,
        _ => return None,
    };
    Scalar::new(class, code.get(2..)?.parse().ok()?, code.starts_with('>'))
}
