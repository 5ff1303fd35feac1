//! A density on a lattice of voxels: its points above a threshold, and its values elsewhere.

use std::array::from_fn;

use crate::error::{Fault, Parsed};
use crate::limits::{MAX_POINTS, check_bytes, check_points};
use crate::options::{Options, Weights};
use crate::record::Record;
use crate::scalar::Scalar;
use crate::space::{Vector, cross, determinant, difference, dot, length, step};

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

    fn place(&self, index: [usize; 3]) -> Vector {
        (0..3).fold(self.origin, |sum, k| step(sum, index[k] as f64, self.steps[k]))
    }

    fn voxel(&self, n: usize) -> Vector {
        let [columns, rows, _] = self.size;
        self.place([n % columns, n / columns % rows, n / columns / rows])
    }

    /// A lattice of cubes along x, y and z that covers this one and is as fine.
    fn upright(&self) -> Parsed<Self> {
        let spacing = self.steps.map(length).into_iter().fold(f64::INFINITY, f64::min);
        let corners = (0..8).map(|c| self.place(from_fn(|k| (c >> k & 1) * (self.size[k] - 1))));
        let extreme = |pick: fn(f64, f64) -> f64| {
            corners.clone().fold(self.origin, |a, b| from_fn(|k| pick(a[k], b[k])))
        };
        let origin = extreme(f64::min);
        // The allowance keeps rounding from adding a layer.
        let size = difference(extreme(f64::max), origin).map(|e| (e / spacing - 1e-6).ceil() + 1.0);
        let bytes = 4.0 * size.iter().product::<f64>();
        if !bytes.is_finite() || determinant(self.steps) == 0.0 {
            return Err(Fault::usage("the move flattens the map; write its points as .csv"));
        }
        check_bytes(bytes as u64)?;
        let steps = from_fn(|axis| from_fn(|k| if k == axis { spacing } else { 0.0 }));
        Ok(Self { size: size.map(|count| count as usize), origin, steps })
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid<'a> {
    pub(crate) lattice: Lattice,
    pub(crate) scalar: Scalar,
    /// One number for each voxel.
    pub(crate) data: &'a [u8],
}

impl<'a> Grid<'a> {
    fn densities(&self) -> impl Iterator<Item = f64> + Clone {
        (0..self.lattice.len()).map(|n| self.scalar.at(self.data, n))
    }

    /// The voxels above the threshold, weighted by their density.
    pub(crate) fn into_record(self, options: &Options) -> Parsed<Record<'a>> {
        if let Some(n) = self.densities().position(|density| !density.is_finite()) {
            return Err(Fault::new(format!("voxel {n} is not a finite number; replace it by 0")));
        }
        let threshold = options.threshold.unwrap_or_else(|| {
            let (mean, deviation) = mean_and_deviation(self.densities());
            mean + deviation
        });
        let kept = self.densities().enumerate().filter(|&(_, density)| density > threshold);
        let advice = "raise --threshold";
        check_points(kept.clone().take(MAX_POINTS + 1).count())
            .map_err(|fault| fault.advising(advice))?;
        let mut record = Record { grid: Some(self), ..Record::spatial("") };
        for (n, density) in kept {
            record.push(self.lattice.voxel(n))?;
            record.weights.push(density);
        }
        if record.len() == 0 {
            let most = self.densities().fold(f64::NEG_INFINITY, f64::max);
            return Err(Fault::usage(format!(
                "no voxel is above the threshold {threshold}; give a --threshold below {most}"
            )));
        }
        if options.weights == Weights::Auto && record.weights.iter().any(|&weight| weight < 0.0) {
            return Err(Fault::usage(format!(
                "the threshold {threshold} keeps negative densities, which cannot be weights; \
                 {advice} to 0, or use --weights uniform"
            )));
        }
        Ok(record)
    }

    /// The same density on an upright lattice, by trilinear interpolation; zero outside.
    pub(crate) fn resampled(&self) -> Parsed<(Lattice, Vec<f32>)> {
        let upright = self.lattice.upright()?;
        let Lattice { origin, steps: [a, b, c], .. } = self.lattice;
        let volume = determinant([a, b, c]);
        let dual = [cross(b, c), cross(c, a), cross(a, b)];
        let value = |n| {
            let offset = difference(upright.voxel(n), origin);
            self.interpolate(dual.map(|row| dot(row, offset) / volume)) as f32
        };
        Ok((upright, (0..upright.len()).map(value).collect()))
    }

    fn interpolate(&self, index: Vector) -> f64 {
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
