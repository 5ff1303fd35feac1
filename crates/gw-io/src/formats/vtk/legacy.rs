//! The legacy format: a line that names and counts an array, and then its values, as text or
//! big-endian binary.

use std::iter;

use super::cells::{Cells, LINE, POLYGON, STRIP, not_read};
use crate::base::error::{Fault, Parsed};
use crate::base::limits::{check_growth, check_points};
use crate::base::packed::binary_values;
use crate::base::scalar::Scalar;
use crate::base::text::{Words, count, number};

pub(super) const MAGIC: &[u8] = b"# vtk DataFile";

struct Reader<'a> {
    rest: &'a [u8],
    is_binary: bool,
}

impl<'a> Reader<'a> {
    /// The next line; empty if it is not text.
    fn line(&mut self) -> Option<&'a str> {
        let length = memchr::memchr(b'\n', self.rest).map_or(self.rest.len(), |at| at + 1);
        let line = self.rest.split_off(..length).filter(|line| !line.is_empty())?;
        Some(str::from_utf8(line).unwrap_or(""))
    }

    fn values(&mut self, count: usize, kind: &str) -> Parsed<Vec<f64>> {
        let short = || Fault::cut_short("the last value of an array", "");
        if self.is_binary {
            let name = kind
                .trim_start_matches("vtktype")
                .replace("unsigned_", "u")
                .replace("vtkIdType", "int");
            let scalar = Scalar::named(&name, true)
                .ok_or_else(|| Fault::expected("a type such as float or int", kind))?;
            return binary_values(
                self.rest.split_off(..count.saturating_mul(scalar.size())).ok_or_else(short)?,
                scalar,
            );
        }
        let value = |k| {
            check_growth(k, 8)?;
            self.rest = self.rest.trim_ascii_start();
            let length =
                self.rest.iter().position(u8::is_ascii_whitespace).unwrap_or(self.rest.len());
            let word =
                self.rest.split_off(..length).filter(|word| !word.is_empty()).ok_or_else(short)?;
            number(str::from_utf8(word).unwrap_or(""), "an array")
        };
        (0..count).map(value).collect()
    }

    /// The array under the next line that starts with `keyword`.
    fn named(&mut self, keyword: &str, count: usize) -> Parsed<Vec<f64>> {
        let heading = iter::from_fn(|| self.line()).find_map(|line| line.strip_prefix(keyword));
        self.values(count, heading.ok_or_else(|| Fault::cut_short(keyword, ""))?.trim())
    }

    /// The cells' points, and where each cell ends among them. Since version 5 they are stored so;
    /// before, each cell's points follow their count.
    fn cells(&mut self, [cells, size]: [&str; 2]) -> Parsed<[Vec<f64>; 2]> {
        let [cells, size] =
            [count(cells, "the number of cells")?, count(size, "the size of the cells")?];
        if self.rest.trim_ascii_start().starts_with(b"OFFSETS") {
            let offsets = self.named("OFFSETS", cells)?;
            return Ok([self.named("CONNECTIVITY", size)?, offsets.into_iter().skip(1).collect()]);
        }
        let (mut points, mut ends) = (self.values(size, "int")?, Vec::new());
        let (mut read, mut kept) = (0, 0);
        while let Some(&length) = points.get(read) {
            let end = (length as usize).saturating_add(read + 1);
            if end > points.len() {
                return Err(Fault::cut_short("the last point of a cell", ""));
            }
            points.copy_within(read + 1..end, kept);
            (kept, read) = (kept + end - read - 1, end);
            ends.push(kept as f64);
        }
        Ok([points, ends])
    }
}

pub(super) fn read(bytes: &[u8], out: &mut Cells) -> Parsed<()> {
    let mut reader = Reader { rest: bytes, is_binary: false };
    let (_version, _title) = (reader.line(), reader.line());
    let mut untyped = None;
    while let Some(line) = reader.line() {
        let [keyword, a, b] = Words::of(line).take();
        match keyword.to_ascii_uppercase().as_str() {
            "BINARY" => reader.is_binary = true,
            "DATASET" if !matches!(&*a.to_ascii_uppercase(), "POLYDATA" | "UNSTRUCTURED_GRID") => {
                return Err(not_read(a));
            }
            "POINTS" => {
                let points = count(a, "the number of points")?;
                check_points(points)?;
                out.add_points(&reader.values(3 * points, b)?)?;
            }
            "CELLS" => untyped = Some(reader.cells([a, b])?),
            "CELL_TYPES" => {
                let [points, ends] = untyped.take().unwrap_or_default();
                out.add(
                    &points,
                    &ends,
                    reader.values(count(a, "the number of cells")?, "int")?.into_iter(),
                )?;
            }
            name @ ("VERTICES" | "LINES" | "POLYGONS" | "TRIANGLE_STRIPS") => {
                let kinds = [("LINES", LINE), ("POLYGONS", POLYGON), ("TRIANGLE_STRIPS", STRIP)];
                let kind =
                    kinds.iter().find(|(known, _)| *known == name).map_or(0.0, |(_, kind)| *kind);
                let [points, ends] = reader.cells([a, b])?;
                out.add(&points, &ends, iter::repeat(kind))?;
            }
            "POINT_DATA" | "CELL_DATA" => break,
            _ => {}
        }
    }
    untyped.map_or(Ok(()), |_| Err(Fault::cut_short("CELL_TYPES", "")))
}
