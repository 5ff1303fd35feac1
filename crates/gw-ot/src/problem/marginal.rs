//! Checked weights.

use ndarray::ArrayView1;

use crate::numeric::sum;
use crate::problem::error::{Error, check_finite};

/// The positive masses on one side of a problem.
#[derive(Clone, Debug, Default)]
pub(crate) struct Marginal {
    /// Where each mass stood in the list that it was taken from.
    pub(crate) index: Vec<usize>,
    /// The masses, summing to 1.
    pub(crate) weight: Vec<f64>,
    /// The masses as positive integers with the same total on both sides, so flows are exact.
    /// Beyond a relative error, they miss the masses by at most four units a point on average.
    pub(crate) units: Vec<i64>,
    /// The mass of one unit.
    pub(crate) unit: f64,
    pub(crate) uniform: bool,
}

impl Marginal {
    /// Both sides' marginals.
    pub(crate) fn pair(a: ArrayView1<f64>, b: ArrayView1<f64>) -> Result<(Self, Self), Error> {
        let (mut a, mut b) = (Self::new(a, "source weights")?, Self::new(b, "target weights")?);
        // A multiple of both sizes, so that equal weights get equal units.
        let pairs = (a.len() * b.len()) as i64;
        let total = (1 << 62) / pairs * pairs;
        a.share(total);
        b.share(total);
        Ok((a, b))
    }

    fn new(weights: ArrayView1<f64>, what: &'static str) -> Result<Self, Error> {
        check_finite(what, weights)?;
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
        let uniform = index.iter().all(|&i| weights[i] == largest);
        Ok(Self { index, weight, uniform, ..Self::default() })
    }

    fn share(&mut self, total: i64) {
        let n = self.len();
        self.unit = 1.0 / total as f64;
        if self.uniform {
            self.units = vec![total / n as i64; n];
            return;
        }
        let part = |weight: f64, whole: i64| (weight * whole as f64).round() as i64;
        self.units = self.weight.iter().map(|&weight| part(weight, total)).collect();
        // The weights miss 1 by hundreds of units. Shared out, that is a relative error in each.
        let lack = total - self.units.iter().sum::<i64>();
        for (units, &weight) in self.units.iter_mut().zip(&self.weight) {
            *units = (*units + part(weight, lack)).max(1);
        }
        let heaviest = (0..n).max_by_key(|&i| self.units[i]).unwrap_or(0);
        self.units[heaviest] += total - self.units.iter().sum::<i64>();
    }

    pub(crate) fn len(&self) -> usize {
        self.weight.len()
    }

    /// Whether some optimal plan is a permutation.
    pub(crate) fn matches(&self, other: &Self) -> bool {
        self.uniform && other.uniform && self.len() == other.len()
    }

    /// Becomes the masses of `from` at the positions in `order`.
    #[inline]
    pub(crate) fn select(&mut self, from: &Self, order: impl Iterator<Item = usize>) {
        self.index.clear();
        self.index.extend(order);
        self.weight.clear();
        self.weight.extend(self.index.iter().map(|&i| from.weight[i]));
        self.units.clear();
        self.units.extend(self.index.iter().map(|&i| from.units[i]));
        (self.unit, self.uniform) = (from.unit, from.uniform);
    }
}
