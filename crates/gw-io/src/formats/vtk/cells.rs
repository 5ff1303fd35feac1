//! From VTK's points and cells to faces and links.

use crate::base::error::{Fault, Parsed, quoted};
use crate::base::limits::check_growth;
use crate::model::mesh::{Faces, corner, strip};
use crate::model::record::Record;

// The types of cell that polygon data list by name.
pub(super) const LINE: f64 = 4.0;
pub(super) const STRIP: f64 = 6.0;
pub(super) const POLYGON: f64 = 7.0;

pub(super) fn not_read(dataset: &str) -> Fault {
    Fault::new(format!(
        "a dataset of the type {} is not read; extract its surface, and save that as .vtp",
        quoted(dataset)
    ))
}

#[derive(Default)]
pub(super) struct Cells {
    record: Record<'static>,
    /// The first point of the current piece.
    first: usize,
    has_solids: bool,
}

impl Cells {
    /// Starts a piece.
    pub(super) fn add_points(&mut self, coordinates: &[f64]) -> Parsed<()> {
        self.record.dimension = 3;
        self.first = self.record.len();
        coordinates.chunks_exact(3).try_for_each(|point| self.record.push(point.iter().copied()))
    }

    /// Adds cells that stop at `ends` in `points`, and are of the `kinds` in turn.
    pub(super) fn add(
        &mut self,
        points: &[f64],
        ends: &[f64],
        mut kinds: impl Iterator<Item = f64>,
    ) -> Parsed<()> {
        let (count, mut start, mut cell) = (self.record.len() - self.first, 0, Vec::new());
        for &end in ends {
            let numbers = points.get(start..end as usize).zip(kinds.next());
            let (numbers, kind) = numbers.ok_or_else(|| {
                Fault::new("the lists of the cells do not fit each other; save the file again")
            })?;
            start = end as usize;
            cell.clear();
            for &number in numbers {
                cell.push(self.first + corner(number, count)?);
            }
            self.add_cell(kind as u8, &cell)?;
        }
        Ok(())
    }

    fn add_cell(&mut self, kind: u8, cell: &[usize]) -> Parsed<()> {
        let Record { faces, links, .. } = &mut self.record;
        let mut face = |corners: &[usize]| faces.push(corners.iter().copied().map(Ok));
        match (kind, cell) {
            (0..=2, _) | (5..=7, [] | [_] | [_, _]) => Ok(()),
            (3 | 4, _) => cell.windows(2).try_for_each(|ends| {
                links.push([ends[1], ends[0]]);
                check_growth(links.len(), 16)
            }),
            (5 | 7 | 9, _) => face(cell),
            (6, _) => strip(cell).try_for_each(|triangle| face(&triangle)),
            // A pixel's corners go row by row, and a quadratic cell lists its edges' middles last.
            (8, &[a, b, c, d]) => face(&[a, b, d, c]),
            (22, &[a, b, c, ab, bc, ca]) => face(&[a, ab, b, bc, c, ca]),
            (23, &[a, b, c, d, ab, bc, cd, da]) => face(&[a, ab, b, bc, c, cd, d, da]),
            _ => {
                self.has_solids = true;
                Ok(())
            }
        }
    }

    pub(super) fn finish(mut self) -> Record<'static> {
        if self.has_solids {
            self.record.faces = Faces::default();
            let message = "not all cells are faces, so took all points with equal weights; for a surface, extract that first";
            self.record.doubt("", message);
        }
        if self.has_solids || !self.record.faces.is_empty() {
            self.record.links.clear();
        }
        self.record
    }
}
