//! Seeded inputs for the benchmarks, the comparison with POT and the paper's experiments.

use std::fmt;

use ndarray::{Array1, Array2, aview1};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;

/// The turn between successive points of a spiral that covers a sphere evenly.
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;

/// Standard Gaussian points, one in each row.
pub fn gaussian(count: usize, dimension: usize, seed: u64) -> Array2<f64> {
    let mut random = Pcg64::seed_from_u64(seed);
    Array2::from_shape_simple_fn((count, dimension), || random.sample(StandardNormal))
}

/// Points on a spiral over an ellipsoid whose radius waves, with their shares of its area.
fn lumpy(count: usize, seed: u64) -> (Array2<f64>, Array1<f64>) {
    let (shared, own) = (gaussian(8, 4, 0), gaussian(8, 4, seed));
    let place = |height: f64, angle: f64| {
        let across = (1.0 - height * height).sqrt();
        let unit = [across * angle.cos(), across * angle.sin(), height];
        let waves = |waves: &Array2<f64>, frequency: f64| {
            let phases = waves.dot(&aview1(&[unit[0], unit[1], unit[2], 1.0])) * frequency;
            phases.sin().sum()
        };
        let radius = (0.12 * waves(&shared, 2.0) + 0.03 * waves(&own, 3.0)).exp();
        &aview1(&unit) * &aview1(&[1.0, 0.7, 0.55]) * radius
    };
    let (mut points, mut areas) = (Array2::zeros((count, 3)), Array1::zeros(count));
    for i in 0..count {
        let (height, angle) = (1.0 - (2 * i + 1) as f64 / count as f64, GOLDEN_ANGLE * i as f64);
        let point = place(height, angle);
        let [up, round] =
            [place(height + 1e-8, angle), place(height, angle + 1e-8)].map(|p| p - &point);
        areas[i] = (up.dot(&up) * round.dot(&round) - up.dot(&round).powi(2)).sqrt();
        points.row_mut(i).assign(&point);
    }
    let total = areas.sum();
    (points, areas / total)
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
    /// The uniform law on a 4 × 2 × 1 box.
    Brick,
    /// A lumpy closed surface, like a bone's. The two sides share their large lumps and differ in the
    /// small ones, the second has a tenth more points, and each point weighs the area around it.
    Lumpy,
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
                Law::Lumpy => {
                    return lumpy(self.points + self.points / 10 * (seed as usize - 1), seed);
                }
                Law::Brick => {
                    let mut random = Pcg64::seed_from_u64(seed);
                    let side = |(_, axis)| random.random::<f64>() * [4.0, 2.0, 1.0][axis];
                    Array2::from_shape_fn((self.points, 3), side)
                }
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
            Law::Brick => write!(formatter, "brick"),
            Law::Lumpy => write!(formatter, "lumpy"),
        }?;
        write!(formatter, "-{}{}", self.points, if self.weighted { "-weighted" } else { "" })
    }
}
