//! Checked input, in the form that every direction reuses.

use ndarray::{ArrayView1, ArrayView2};

use crate::numeric::sum;
use crate::problem::error::{Error, check_finite, check_length};
use crate::problem::marginal::Marginal;
use crate::problem::repeats::Repeats;

/// Added to each variance, relatively, before whitening. It caps by how much whitening a flat
/// cloud can magnify rounding errors, at the price of a slightly worse first guess.
const RIDGE: f64 = 1e-4;

/// A cloud whose point `i` is `mean + reach ∘ point(i)`, with `point(i)` in `[-1, 1]^dim`.
#[derive(Clone, Debug)]
pub(crate) struct Measure {
    pub(crate) dim: usize,
    pub(crate) points: Vec<f64>,
    pub(crate) mean: Vec<f64>,
    pub(crate) reach: Vec<f64>,
    /// The mean absolute value of each coordinate of `points`.
    pub(crate) typical: Vec<f64>,
    /// The lower triangular Cholesky factor of the covariance of `points`, by rows.
    pub(crate) factor: Vec<f64>,
    /// The factor's inverse, with zeros for an axis without extent.
    pub(crate) whitening: Vec<f64>,
    pub(crate) mass: Marginal,
    pub(crate) repeats: Option<Repeats>,
}

impl Measure {
    fn new(given: ArrayView2<f64>, mut mass: Marginal) -> Result<Self, Error> {
        let repeats = Repeats::join(given, &mut mass);
        let (n, dim) = (mass.len(), given.ncols());
        let average =
            |term: &dyn Fn(usize) -> f64| sum::accurate((0..n).map(|i| mass.weight[i] * term(i)));
        let mut points = vec![0.0; n * dim];
        let (mut mean, mut reach) = (vec![0.0; dim], vec![0.0; dim]);
        for k in 0..dim {
            let coordinate = |i: usize| given[[mass.index[i], k]];
            // Exact on an axis without extent, which then drops out of every score.
            let flat = (0..n).all(|i| coordinate(i) == coordinate(0));
            mean[k] = if flat { coordinate(0) } else { average(&coordinate) };
            reach[k] = (0..n).map(|i| (coordinate(i) - mean[k]).abs()).fold(0.0, f64::max);
            for i in (0..n).filter(|_| !flat) {
                points[i * dim + k] = (coordinate(i) - mean[k]) / reach[k];
            }
        }
        check_finite("", &points).map_err(|_| Error::Overflow)?;
        let typical = (0..dim).map(|k| average(&|i| points[i * dim + k].abs())).collect();
        let mut factor = vec![0.0; dim * dim];
        for k in 0..dim {
            for l in 0..=k {
                let covariance = average(&|i| points[i * dim + k] * points[i * dim + l]);
                let known: f64 = (0..l).map(|t| factor[k * dim + t] * factor[l * dim + t]).sum();
                factor[k * dim + l] = if l < k {
                    (covariance - known) / factor[l * dim + l]
                } else {
                    (covariance * (1.0 + RIDGE) - known).sqrt().max(f64::EPSILON)
                };
            }
        }
        let mut whitening = vec![0.0; dim * dim];
        for k in (0..dim).filter(|&k| reach[k] > 0.0) {
            for l in 0..=k {
                let known: f64 = (l..k).map(|t| factor[k * dim + t] * whitening[t * dim + l]).sum();
                whitening[k * dim + l] = (f64::from(k == l) - known) / factor[k * dim + k];
            }
        }
        Ok(Self { dim, points, mean, reach, typical, factor, whitening, mass, repeats })
    }
}

/// The two clouds of a problem, the more numerous first.
#[derive(Clone, Debug)]
pub(crate) struct Measures {
    pub(crate) x: Measure,
    pub(crate) y: Measure,
    /// Whether the caller gave them in the other order.
    pub(crate) swapped: bool,
    /// The rows that the caller gave, in the caller's order, those without weight included.
    pub(crate) rows: [usize; 2],
}

impl Measures {
    pub(crate) fn new(
        x: ArrayView2<f64>,
        a: ArrayView1<f64>,
        y: ArrayView2<f64>,
        b: ArrayView1<f64>,
    ) -> Result<Self, Error> {
        check_length("source weights", x.nrows(), a.len())?;
        check_length("target weights", y.nrows(), b.len())?;
        check_length("or more coordinates per point", 1, x.ncols().min(y.ncols()).min(1))?;
        check_finite("source coordinates", x)?;
        check_finite("target coordinates", y)?;
        let rows = [a.len(), b.len()];
        let (a, b) = Marginal::pair(a, b)?;
        let (x, y) = (Measure::new(x, a)?, Measure::new(y, b)?);
        let swapped = x.mass.len() < y.mass.len();
        let (x, y) = if swapped { (y, x) } else { (x, y) };
        Ok(Self { x, y, swapped, rows })
    }

    /// Where the caller's `p × q` matrices hold the entry for axis `k` of `x` and `l` of `y`.
    #[inline(always)]
    pub(crate) fn entry(&self, k: usize, l: usize) -> usize {
        if self.swapped { l * self.x.dim + k } else { k * self.y.dim + l }
    }
}
