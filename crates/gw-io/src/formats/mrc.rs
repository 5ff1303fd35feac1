//! MRC and CCP4 density maps, after the MRC2014 header: 256 words of four bytes.

use std::array::from_fn;

use nalgebra::Vector3;

use crate::base::error::{Fault, Parsed};
use crate::base::limits::check_records;
use crate::base::scalar::{Class, Scalar};
use crate::model::grid::{Grid, Lattice, cell_edges, mean_and_deviation};
use crate::model::options::Options;
use crate::model::record::{ANGSTROM, Record};
use crate::points::voxels;

const HEADER_BYTES: usize = 1024;

// The first word of each field. Sizes, starts and axes are for columns, rows and sections; the
// other triples are for x, y and z.
const SIZE: usize = 0;
const MODE: usize = 3;
const START: usize = 4;
const SAMPLING: usize = 7;
const CELL_LENGTHS: usize = 10;
const CELL_ANGLES: usize = 13;
const AXES: usize = 16;
const LEAST_MOST_MEAN: usize = 19;
const SPACE_GROUP: usize = 22;
const EXTENDED_BYTES: usize = 23;
const VERSION: usize = 27;
const IMOD_STAMP: usize = 38;
const IMOD_FLAGS: usize = 39;
const ORIGIN: usize = 49;
const TAG: usize = 52;
const MACHINE: usize = 53;
const DEVIATION: usize = 54;
const LABEL_COUNT: usize = 55;
const LABELS: usize = 56;

/// How the label starts that names a moved map's threshold.
const LEVEL: &str = "gw threshold ";

struct Header<'a> {
    words: &'a [[u8; 4]],
    big_endian: bool,
}

impl<'a> Header<'a> {
    /// Machine stamps are often wrong, so the byte order is the one that makes the sizes small.
    fn of(bytes: &'a [u8]) -> Option<Self> {
        let words = bytes.get(..HEADER_BYTES)?.as_chunks().0;
        let largest = |read: fn([u8; 4]) -> u32| words[SIZE..=MODE].iter().map(|&w| read(w)).max();
        Some(Self { words, big_endian: largest(u32::from_be_bytes) < largest(u32::from_le_bytes) })
    }

    fn integer(&self, word: usize) -> i32 {
        let read = if self.big_endian { i32::from_be_bytes } else { i32::from_le_bytes };
        read(self.words[word])
    }

    fn integers(&self, first: usize) -> [i32; 3] {
        from_fn(|k| self.integer(first + k))
    }

    fn reals(&self, first: usize) -> [f64; 3] {
        self.integers(first).map(|bits| f32::from_bits(bits as u32).into())
    }

    fn scalar(&self) -> Parsed<Scalar> {
        // IMOD stamps its files, and has a flag for bytes that are signed. Other programs that
        // ignore the standard give themselves away by their range of densities.
        let [least, most, _] = self.reals(LEAST_MOST_MEAN);
        let unsigned = match self.integer(IMOD_STAMP) {
            1_146_047_817 => self.integer(IMOD_FLAGS) & 1 == 0,
            _ => least >= 0.0 && most > 127.0,
        };
        let mode = self.integer(MODE);
        let kind = match mode {
            0 => Some((if unsigned { Class::Unsigned } else { Class::Signed }, 1)),
            1 => Some((Class::Signed, 2)),
            2 => Some((Class::Float, 4)),
            6 => Some((Class::Unsigned, 2)),
            12 => Some((Class::Float, 2)),
            _ => None,
        };
        kind.and_then(|(class, size)| Scalar::new(class, size, self.big_endian))
            .ok_or_else(|| bad_header("mode 0, 1, 2, 6 or 12", mode))
    }

    /// The sections of one record. The space groups from 401 mark a stack of volumes, and 0 one of
    /// images, though many programs leave it 0 for a volume too.
    fn sections(&self) -> usize {
        let ([columns, _, all], [across, _, each]) = (self.integers(SIZE), self.integers(SAMPLING));
        let is_stack = match self.integer(SPACE_GROUP) {
            0 => each == 1 && across == columns && columns > 1,
            group => (401..=630).contains(&group) && each > 0 && all % each == 0,
        };
        if is_stack { each as usize } else { all as usize }
    }

    /// The threshold in the label, unless another program has since changed the densities.
    fn level(&self) -> Option<f64> {
        let label = str::from_utf8(self.words[LABELS..][..20].as_flattened()).ok()?;
        let (level, most) = label.strip_prefix(LEVEL)?.trim().split_once(" of ")?;
        let [level, most] = [level, most].map(|word| word.parse::<f32>().ok().map(f64::from));
        level.filter(|_| most == Some(self.reals(LEAST_MOST_MEAN)[1]))
    }

    fn has_cell(&self) -> bool {
        self.reals(CELL_LENGTHS) != [0.0; 3]
    }

    /// One voxel's edges along the cell's axes.
    fn edges(&self) -> Parsed<[[f64; 3]; 3]> {
        let (lengths, sampling) = (self.reals(CELL_LENGTHS), self.integers(SAMPLING));
        let voxel =
            |k: usize| if self.has_cell() { lengths[k] / f64::from(sampling[k]) } else { 1.0 };
        let [a, b, c] = from_fn(voxel);
        if ![a, b, c].iter().all(|edge| edge.is_finite() && *edge > 0.0) {
            return Err(bad_header("positive voxel sizes", [a, b, c]));
        }
        let angles = self.reals(CELL_ANGLES);
        cell_edges([a, b, c], angles).ok_or_else(|| bad_header("the angles of a cell", angles))
    }

    fn lattice(&self) -> Parsed<Lattice> {
        let size = self.integers(SIZE);
        if size.iter().any(|&count| count < 1) {
            return Err(bad_header("positive sizes", size));
        }
        let axes = Some(self.integers(AXES)).filter(|&axes| axes != [0; 3]).unwrap_or([1, 2, 3]);
        if !(1..=3).all(|axis| axes.contains(&axis)) {
            return Err(bad_header("the axes 1, 2 and 3 in some order", axes));
        }
        let edges = self.edges()?;
        let steps = axes.map(|axis| Vector3::from(edges[axis as usize - 1]));
        // Microscopy programs place a map by its origin, crystallographic ones by its start.
        let (start, mut origin) = (self.integers(START), Vector3::from(self.reals(ORIGIN)));
        if origin == Vector3::zeros() || origin.iter().any(|value| !value.is_finite()) {
            origin = (0..3).fold(Vector3::zeros(), |sum, k| sum + f64::from(start[k]) * steps[k]);
        }
        Ok(Lattice { size: size.map(|count| count as usize), origin, steps })
    }
}

fn bad_header(wanted: &str, found: impl std::fmt::Debug) -> Fault {
    Fault::new(format!(
        "expected {wanted} in the header, found {found:?}; save it as an MRC2014 map"
    ))
}

pub(super) fn is_map(bytes: &[u8]) -> bool {
    Header::of(bytes).is_some_and(|header| &header.words[TAG] == b"MAP " && header.scalar().is_ok())
}

/// How many maps or images the file is a stack of.
pub(super) fn count(bytes: &[u8]) -> Parsed<usize> {
    let (header, Grid { lattice, .. }) = whole(bytes)?;
    check_records(lattice.size[2] / header.sections())?;
    Ok(lattice.size[2] / header.sections())
}

fn whole(bytes: &[u8]) -> Parsed<(Header<'_>, Grid<'_>)> {
    let header = Header::of(bytes).ok_or_else(|| Fault::wrong_size(HEADER_BYTES, bytes.len()))?;
    let (scalar, lattice) = (header.scalar()?, header.lattice()?);
    let start = HEADER_BYTES.saturating_add(header.integer(EXTENDED_BYTES) as u32 as usize);
    let end =
        lattice.size.into_iter().fold(scalar.size(), usize::saturating_mul).saturating_add(start);
    // Some programs pad the file to a whole block.
    if bytes.len().checked_sub(end).is_none_or(|padding| padding >= HEADER_BYTES) {
        return Err(Fault::wrong_size(end, bytes.len()));
    }
    let level = header.level();
    Ok((header, Grid { lattice, scalar, data: &bytes[start..end], level }))
}

pub(super) fn parse<'a>(bytes: &'a [u8], index: usize, options: &Options) -> Parsed<Record<'a>> {
    let (header, mut grid) = whole(bytes)?;
    grid.lattice.size[2] = header.sections();
    let length = grid.lattice.len() * grid.scalar.size();
    grid.data = &grid.data[index * length..][..length];
    let record = voxels::dense(grid, options)?;
    Ok(Record { unit: header.has_cell().then_some(ANGSTROM), ..record })
}

/// A map's voxels must lie along the axes, so a moved one is resampled. That changes its box and
/// smooths it, so a label names the threshold at which it keeps the volume that it had.
pub(crate) fn write(record: &Record) -> Parsed<Vec<u8>> {
    let refuse = || Fault::usage("only a map can be written as a map; use .csv or .ply");
    let grid = record.grid.ok_or_else(refuse)?;
    let (lattice, values) = grid.resampled()?;
    let kept =
        (record.len() as f64 * (grid.lattice.volume() / lattice.volume()).abs()).round() as usize;
    let level =
        *values.clone().select_nth_unstable_by(kept.min(values.len() - 1), |a, b| b.total_cmp(a)).1;
    let is_usable = values.iter().any(|&value| value > level);
    let mut words = [[0; 4]; HEADER_BYTES / 4];
    let integer = |value: usize| (value as i32).to_le_bytes();
    let real = |value: f64| (value as f32).to_le_bytes();
    let densities = values.iter().map(|&value| f64::from(value));
    let (mean, deviation) = mean_and_deviation(densities.clone());
    let summary = [densities.clone().fold(mean, f64::min), densities.fold(mean, f64::max), mean];
    for k in 0..3 {
        words[SIZE + k] = integer(lattice.size[k]);
        words[SAMPLING + k] = integer(lattice.size[k]);
        words[CELL_LENGTHS + k] = real(lattice.size[k] as f64 * lattice.steps[k][k]);
        words[CELL_ANGLES + k] = real(90.0);
        words[AXES + k] = integer(k + 1);
        words[LEAST_MOST_MEAN + k] = real(summary[k]);
        words[ORIGIN + k] = real(lattice.origin[k]);
        words[START + k] = ((lattice.origin[k] / lattice.steps[k][k]).round() as i32).to_le_bytes();
    }
    if is_usable {
        let label = format!("{:80}", format!("{LEVEL}{level:e} of {:e}", summary[1] as f32));
        words[LABELS..][..20].as_flattened_mut().copy_from_slice(label.as_bytes());
        words[LABEL_COUNT] = integer(1);
    }
    words[MODE] = integer(2);
    words[SPACE_GROUP] = integer(1);
    words[VERSION] = integer(20140);
    words[TAG] = *b"MAP ";
    words[MACHINE] = [0x44, 0x44, 0, 0];
    words[DEVIATION] = real(deviation);
    Ok(words.into_iter().chain(values.into_iter().map(f32::to_le_bytes)).flatten().collect())
}
