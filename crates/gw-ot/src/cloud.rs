//! Checked input: centred points with positive masses.

use ndarray::{ArrayView1, ArrayView2};

use crate::{Error, sum};

/// One side's weights, without the zeros.
#[derive(Clone, Debug, Default)]
pub(crate) struct Marginal {
    /// Where each kept point stood in the input.
    pub(crate) index: Vec<usize>,
    /// The weights, summing to 1.
    pub(crate) weight: Vec<f64>,
    /// The weights as positive integers with the same total on both sides, so flows are exact.
    pub(crate) units: Vec<i64>,
}

impl Marginal {
    /// Both sides' marginals, and the mass of one unit.
    pub(crate) fn pair(a: ArrayView1<f64>, b: ArrayView1<f64>) -> Result<(Self, Self, f64), Error> {
        let (mut a, mut b) = (Self::new(a, "source weights")?, Self::new(b, "target weights")?);
        // A multiple of both sizes, so that equal weights get equal units.
        let pairs = (a.weight.len() * b.weight.len()) as i64;
        let total = (1 << 62) / pairs * pairs;
        a.share(total);
        b.share(total);
        Ok((a, b, 1.0 / total as f64))
    }

    fn new(weights: ArrayView1<f64>, what: &'static str) -> Result<Self, Error> {
        if !weights.iter().all(|w| w.is_finite()) {
            return Err(Error::NotFinite(what));
        }
        if weights.iter().any(|&w| w < 0.0) {
            return Err(Error::Negative(what));
        }
        let index: Vec<usize> = (0..weights.len()).filter(|&i| weights[i] > 0.0).collect();
        if index.is_empty() {
            return Err(Error::NoMass(what));
        }
        let largest = weights.fold(0.0, |largest, &w| w.max(largest));
        let total = sum::accurate(weights.iter().map(|w| w / largest));
        let weight = index.iter().map(|&i| weights[i] / largest / total).collect();
        Ok(Self { index, weight, units: Vec::new() })
    }

    fn share(&mut self, total: i64) {
        let n = self.weight.len();
        if self.weight.iter().all(|&w| w == self.weight[0]) {
            self.units = vec![total / n as i64; n];
            return;
        }
        self.units =
            self.weight.iter().map(|w| ((w * total as f64).round() as i64).max(1)).collect();
        let heaviest = (0..n).max_by_key(|&i| self.units[i]).unwrap_or(0);
        self.units[heaviest] += total - self.units.iter().sum::<i64>();
    }
}

/// A centred cloud.
#[derive(Clone, Debug)]
pub(crate) struct Cloud {
    pub(crate) dim: usize,
    /// The points less their mean, one after another.
    pub(crate) points: Vec<f64>,
    pub(crate) mean: Vec<f64>,
    /// The largest centred coordinate on each axis, in absolute value.
    pub(crate) reach: Vec<f64>,
    pub(crate) mass: Marginal,
}

impl Cloud {
    fn new(given: ArrayView2<f64>, mass: Marginal) -> Self {
        let dim = given.ncols();
        let weighted =
            |k| mass.index.iter().zip(&mass.weight).map(move |(&i, w)| w * given[[i, k]]);
        let mean: Vec<f64> = (0..dim).map(|k| sum::accurate(weighted(k))).collect();
        let mut points = Vec::with_capacity(mass.index.len() * dim);
        let mut reach = vec![0.0_f64; dim];
        for &i in &mass.index {
            for k in 0..dim {
                let centred = given[[i, k]] - mean[k];
                reach[k] = reach[k].max(centred.abs());
                points.push(centred);
            }
        }
        Self { dim, points, mean, reach, mass }
    }

    pub(crate) fn len(&self) -> usize {
        self.mass.index.len()
    }

    #[inline]
    pub(crate) fn point(&self, i: usize) -> &[f64] {
        &self.points[i * self.dim..][..self.dim]
    }
}

/// The two clouds of a problem.
#[derive(Clone, Debug)]
pub(crate) struct Clouds {
    pub(crate) x: Cloud,
    pub(crate) y: Cloud,
    /// The mass of one of the marginals' units.
    pub(crate) unit: f64,
}

impl Clouds {
    pub(crate) fn new(
        x: ArrayView2<f64>,
        a: ArrayView1<f64>,
        y: ArrayView2<f64>,
        b: ArrayView1<f64>,
    ) -> Result<Self, Error> {
        check_length("source weights", x.nrows(), a.len())?;
        check_length("target weights", y.nrows(), b.len())?;
        check_finite("source coordinates", x)?;
        check_finite("target coordinates", y)?;
        let (a, b, unit) = Marginal::pair(a, b)?;
        Ok(Self { x: Cloud::new(x, a), y: Cloud::new(y, b), unit })
    }
}

pub(crate) fn check_length(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::Length { what, expected, found }) }
}

pub(crate) fn check_finite<'a>(
    what: &'static str,
    values: impl IntoIterator<Item = &'a f64>,
) -> Result<(), Error> {
    if values.into_iter().all(|v| v.is_finite()) { Ok(()) } else { Err(Error::NotFinite(what)) }
}
