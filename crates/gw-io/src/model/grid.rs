//! A density on a lattice of voxels, and its values between them.

use std::array::from_fn;

use nalgebra::Vector3;

use crate::base::error::{Fault, Parsed};
use crate::base::limits::check_bytes;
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
    fn len(&self) -> usize {
        self.size.iter().product()
    }

    /// The signed volume of a voxel.
    fn volume(&self) -> f64 {
        self.steps[0].dot(&self.steps[1].cross(&self.steps[2]))
    }

    fn place(&self, index: [usize; 3]) -> Vector {
        (0..3).fold(self.origin, |sum, k| sum + index[k] as f64 * self.steps[k])
    }

    pub(crate) fn voxel(&self, n: usize) -> Vector {
        let [columns, rows, _] = self.size;
        self.place([n % columns, n / columns % rows, n / columns / rows])
    }

    /// A lattice of cubes along x, y and z that covers this one and is as fine.
    fn upright(&self) -> Parsed<Self> {
        let spacing = self.steps.map(|step| step.norm()).into_iter().fold(f64::INFINITY, f64::min);
        let corners = (0..8).map(|c| self.place(from_fn(|k| (c >> k & 1) * (self.size[k] - 1))));
        let extreme = |pick: fn(f64, f64) -> f64| {
            corners.clone().fold(self.origin, |a, b| a.zip_map(&b, pick))
        };
        let origin = extreme(f64::min);
        // The allowance keeps rounding from adding a layer.
        let size = (extreme(f64::max) - origin).map(|e| (e / spacing - 1e-6).ceil() + 1.0);
        let bytes = 4.0 * size.iter().product::<f64>();
        if !bytes.is_finite() || self.volume() == 0.0 {
            return Err(Fault::usage("the move flattens the map; write its points as .csv"));
        }
        check_bytes(bytes as u64)?;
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
}

impl Grid<'_> {
    pub(crate) fn densities(&self) -> impl Iterator<Item = f64> + Clone {
        (0..self.lattice.len()).map(|n| self.scalar.at(self.data, n))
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
