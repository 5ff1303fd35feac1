//! Seeded inputs for the benchmarks, the comparison with POT and the paper's experiments.

use std::fmt;

use ndarray::{Array1, Array2, aview1};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;

/// Standard Gaussian points, one in each row.
pub fn gaussian(count: usize, dimension: usize, seed: u64) -> Array2<f64> {
    let mut random = Pcg64::seed_from_u64(seed);
    Array2::from_shape_simple_fn((count, dimension), || random.sample(StandardNormal))
}

/// Where points are drawn from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    /// The standard Gaussian in this many dimensions.
    Gaussian(usize),
    /// The uniform law on the unit disc.
    Disc,
    /// A Gaussian in space with deviations 1, 0.5 and 0.1.
    Slab,
}

/// Two independent samples of one law.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pair {
    /// The law of both.
    pub law: Law,
    /// The number of points in each.
    pub points: usize,
    /// Whether the weights are uniformly random rather than equal.
    pub weighted: bool,
}

impl Pair {
    /// A pair with equal weights.
    pub const fn new(law: Law, points: usize) -> Self {
        Self { law, points, weighted: false }
    }

    /// The same points with random weights.
    #[must_use]
    pub const fn weighted(self) -> Self {
        Self { weighted: true, ..self }
    }

    /// Each side's points, and weights that sum to 1.
    pub fn sample(self) -> [(Array2<f64>, Array1<f64>); 2] {
        [1, 2].map(|seed| {
            let points = match self.law {
                Law::Gaussian(dimension) => gaussian(self.points, dimension, seed),
                Law::Slab => gaussian(self.points, 3, seed) * aview1(&[1.0, 0.5, 0.1]),
                Law::Disc => {
                    // Two coordinates of a uniform point on the 3-sphere are uniform on the disc.
                    let normal = gaussian(self.points, 4, seed);
                    let norm = |i| normal.row(i).pow2().sum().sqrt();
                    Array2::from_shape_fn((self.points, 2), |(i, k)| normal[[i, k]] / norm(i))
                }
            };
            let mut random = Pcg64::seed_from_u64(!seed);
            let weight = || if self.weighted { 1.0 - random.random::<f64>() } else { 1.0 };
            let weights = Array1::from_shape_simple_fn(self.points, weight);
            let total = weights.sum();
            (points, weights / total)
        })
    }
}

impl fmt::Display for Pair {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.law {
            Law::Gaussian(dimension) => write!(formatter, "gauss{dimension}d"),
            Law::Disc => write!(formatter, "disc"),
            Law::Slab => write!(formatter, "slab"),
        }?;
        write!(formatter, "-{}{}", self.points, if self.weighted { "-weighted" } else { "" })
    }
}
