//! A density on a lattice of voxels, and its values between them.

use std::array::from_fn;

use nalgebra::Vector3;

use crate::base::error::{Fault, Parsed};
use crate::base::limits::{check_bytes, check_memory};
use crate::base::scalar::Scalar;

type Vector = Vector3<f64>;

/// Where the voxels lie. Index 0 runs fastest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lattice {
    pub(crate) size: [usize; 3],
    pub(crate) origin: Vector,
    /// From a voxel to the next along each index.
    pub(crate) steps: [Vector; 3],
}

impl Lattice {
    pub(crate) fn len(&self) -> usize {
        self.size.iter().product()
    }

    /// The signed volume of a voxel.
    pub(crate) fn volume(&self) -> f64 {
        self.steps[0].dot(&self.steps[1].cross(&self.steps[2]))
    }

    fn place(&self, index: [usize; 3]) -> Vector {
        (0..3).fold(self.origin, |sum, k| sum + index[k] as f64 * self.steps[k])
    }

    pub(crate) fn index(&self, n: usize) -> [usize; 3] {
        let [columns, rows, _] = self.size;
        [n % columns, n / columns % rows, n / columns / rows]
    }

    pub(crate) fn voxel(&self, n: usize) -> Vector {
        self.place(self.index(n))
    }

    /// A lattice of cubes along x, y and z that covers this one and is as fine. Its origin is a
    /// whole number of voxels from zero, which is all that some programs can express.
    fn upright(&self) -> Parsed<Self> {
        let spacing = self.steps.map(|step| step.norm()).into_iter().fold(f64::INFINITY, f64::min);
        let corners = (0..8).map(|c| self.place(from_fn(|k| (c >> k & 1) * (self.size[k] - 1))));
        let extreme = |pick: fn(f64, f64) -> f64| {
            corners.clone().fold(self.origin, |a, b| a.zip_map(&b, pick))
        };
        // The allowances keep rounding from adding a layer.
        let origin = extreme(f64::min).map(|least| (least / spacing + 1e-6).floor() * spacing);
        let size = (extreme(f64::max) - origin).map(|e| (e / spacing - 1e-6).ceil() + 1.0);
        let bytes = 4.0 * size.iter().product::<f64>();
        if !bytes.is_finite() || self.volume() == 0.0 {
            return Err(Fault::usage("the move flattens the map; write its points as .csv"));
        }
        check_bytes(bytes as u64)?;
        check_memory(3 * bytes as usize)?;
        let steps = from_fn(|axis| Vector::ith(axis, spacing));
        Ok(Self { size: from_fn(|k| size[k] as usize), origin, steps })
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid<'a> {
    pub(crate) lattice: Lattice,
    pub(crate) scalar: Scalar,
    /// One number for each voxel.
    pub(crate) data: &'a [u8],
    /// The threshold that the file itself names.
    pub(crate) level: Option<f64>,
}

impl Grid<'_> {
    pub(crate) fn densities(&self) -> impl Iterator<Item = f64> + Clone {
        (0..self.lattice.len()).map(|n| self.scalar.at(self.data, n))
    }

    /// The densities in the smallest box that holds all but zeros, so that padding changes nothing.
    fn unpadded(&self) -> impl Iterator<Item = f64> + Clone {
        let (mut first, mut end) = (self.lattice.size, [0; 3]);
        let [columns, rows, _] = self.lattice.size;
        for start in (0..self.lattice.len()).step_by(columns) {
            let mut filled =
                (start..start + columns).filter(|&n| self.scalar.at(self.data, n) != 0.0);
            for index in [filled.next(), filled.next_back()].into_iter().flatten() {
                let index = self.lattice.index(index);
                first = from_fn(|k| first[k].min(index[k]));
                end = from_fn(|k| end[k].max(index[k] + 1));
            }
        }
        let lines =
            (first[2]..end[2]).flat_map(move |z| (first[1]..end[1]).map(move |y| z * rows + y));
        let voxels = lines.flat_map(move |line| line * columns + first[0]..line * columns + end[0]);
        voxels.map(|n| self.scalar.at(self.data, n))
    }

    /// The threshold where none is given: the mean plus one standard deviation. A mask that fills
    /// half of its box has nothing above that, so there it is the mean, or else zero.
    pub(crate) fn usual_threshold(&self) -> f64 {
        if let Some(level) = self.level {
            return level;
        }
        let densities = self.unpadded();
        let (mean, deviation) = mean_and_deviation(densities.clone());
        let most = densities.fold(f64::NEG_INFINITY, f64::max);
        [mean + deviation, mean]
            .into_iter()
            .find(|&level| deviation > 0.0 && level < most)
            .unwrap_or(0.0)
    }

    /// The same density on an upright lattice, by trilinear interpolation; zero outside.
    pub(crate) fn resampled(&self) -> Parsed<(Lattice, Vec<f32>)> {
        let upright = self.lattice.upright()?;
        let Lattice { origin, steps: [a, b, c], .. } = self.lattice;
        let volume = self.lattice.volume();
        let dual = [b.cross(&c), c.cross(&a), a.cross(&b)];
        let value = |n| {
            let offset = upright.voxel(n) - origin;
            self.interpolate(dual.map(|row| row.dot(&offset) / volume)) as f32
        };
        Ok((upright, (0..upright.len()).map(value).collect()))
    }

    fn interpolate(&self, index: [f64; 3]) -> f64 {
        let size = self.lattice.size;
        let floor = index.map(f64::floor);
        let term = |corner: usize| {
            let (mut n, mut share) = (0, 1.0);
            for k in (0..3).rev() {
                let at = floor[k] + (corner >> k & 1) as f64;
                if !(0.0..size[k] as f64).contains(&at) {
                    return 0.0;
                }
                n = n * size[k] + at as usize;
                share *= 1.0 - (index[k] - at).abs();
            }
            share * self.scalar.at(self.data, n)
        };
        (0..8).map(term).sum()
    }
}

pub(crate) fn mean_and_deviation(values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let (count, sum) = values.clone().fold((0.0, 0.0), |(count, sum), v| (count + 1.0, sum + v));
    let mean = sum / count;
    (mean, (values.map(|value| (value - mean).powi(2)).sum::<f64>() / count).sqrt())
}

/// The edges of a cell with these lengths and angles in degrees, with a along x and b in the xy plane.
pub(crate) fn cell_edges([a, b, c]: [f64; 3], angles: [f64; 3]) -> Option<[[f64; 3]; 3]> {
    // Zeros are angles that were never set.
    let cosine =
        |angle: f64| if angle == 90.0 || angle == 0.0 { 0.0 } else { angle.to_radians().cos() };
    let [alpha, beta, gamma] = angles.map(cosine);
    let sine = (1.0 - gamma * gamma).sqrt();
    let lean = (alpha - beta * gamma) / sine;
    let height = (1.0 - beta * beta - lean * lean).sqrt();
    (height > 0.0).then_some([
        [a, 0.0, 0.0],
        [b * gamma, b * sine, 0.0],
        [c * beta, c * lean, c * height],
    ])
}
