//! Centres a shape and turns it to its principal axes, keeping a bound on what rounding does.
//!
//! The invariant is that each column is within its error, in root-mean-square, of the exactly
//! centred points times a matrix that is within `defect` of a rotation. Products are summed in twice
//! the precision, so a thin axis keeps its own digits and does not inherit the error of a long one.
//! `docs/rounding.md` derives each term.

use gw_forms::interval::{ROUNDOFF, sum, two_product, two_sum};
use gw_forms::linalg::{self, dot};
use ndarray::{Array1, Array2, ArrayView2};

use crate::model::choices::Cost;
use crate::model::vector::add_scaled;

/// A column within this many times its error of zero is flat.
pub(super) const UNRESOLVED: f64 = 32.0;
/// Covers squares and weights that underflow, in units of the largest coordinate.
pub(super) const UNDERFLOW: f64 = 1e-140;
/// The relative error of [`moment`], that of the weights included.
pub(super) const MOMENT: f64 = 16.0 * ROUNDOFF;
/// Two axes count as uncorrelated below this; what remains is covered by the extents.
const UNCORRELATED: f64 = 1e-13;
/// Each turn gains some 15 digits on the thinnest axis, and the products have 32.
const TURNS: usize = 4;

/// A shape's coordinates, one column for each axis.
pub(super) struct Turned {
    pub(super) columns: Vec<Vec<f64>>,
    pub(super) covariance: Array2<f64>,
    /// The rotation whose columns are the axes.
    pub(super) directions: Array2<f64>,
    pub(super) errors: Array1<f64>,
    pub(super) defect: f64,
}

impl Turned {
    /// The coordinates are `columns + tails`, exactly, and none exceeds 2.
    pub(super) fn new(
        columns: Vec<Vec<f64>>,
        mut tails: Vec<Vec<f64>>,
        weights: &[f64],
        cost: &Cost,
    ) -> Self {
        let d = columns.len();
        let floor = |column: &Vec<f64>| UNDERFLOW * f64::from(column.iter().any(|&x| x != 0.0));
        let mut centred = columns.clone();
        let means: Array1<f64> = centred.iter_mut().map(|column| centre(column, weights)).collect();
        let mut turned = Self {
            covariance: covariance(&centred, weights),
            errors: columns.iter().map(floor).collect(),
            directions: Array2::eye(d),
            defect: 0.0,
            columns,
        };
        drop(centred);
        let mut sizes = (means.pow2() + turned.covariance.diag()).sqrt();
        for _ in 0..TURNS {
            turned.turn(&std::mem::take(&mut tails), &sizes, weights, cost);
            turned.flatten(cost);
            sizes = turned.deviations();
            let apart = |((i, j), c): ((usize, usize), &f64)| {
                i >= j
                    || c.abs() <= UNCORRELATED * sizes[i] * sizes[j]
                        && sizes[j] <= (1.0 + UNCORRELATED) * sizes[i]
            };
            if turned.covariance.indexed_iter().all(apart) {
                break;
            }
        }
        turned.orient(weights);
        turned
    }

    pub(super) fn deviations(&self) -> Array1<f64> {
        self.covariance.diag().sqrt()
    }

    /// Turns to the axes of the covariance and centres. `sizes` are the columns' root-mean-squares.
    fn turn(&mut self, tails: &[Vec<f64>], sizes: &Array1<f64>, weights: &[f64], cost: &Cost) {
        let turn = linalg::principal_axes(self.covariance.view());
        let (d, defect) = (sizes.len() as f64, defect(turn.view()));
        let axes = turn.columns().into_iter();
        self.columns = axes.map(|axis| combine(&self.columns, tails, &axis.to_vec())).collect();
        let means: Array1<f64> = self.columns.iter_mut().map(|c| centre(c, weights)).collect();
        self.covariance = covariance(&self.columns, weights);

        let inherited = &self.errors + sizes * (2.0 * (d + 1.0) * ROUNDOFF).powi(2);
        let own = (means.pow2() + self.covariance.diag()).sqrt() * (8.0 * ROUNDOFF);
        self.errors = turn.abs().t().dot(&inherited) + own;
        if let Cost::Form(_) = cost {
            // A form sees the axes themselves, so their error moves the points.
            let moved = (defect + d * d.sqrt() * ROUNDOFF) * sizes.dot(sizes).sqrt();
            self.errors.mapv_inplace(|error| if error > 0.0 { error + moved } else { 0.0 });
        }
        self.directions = self.directions.dot(&turn);
        self.defect += defect;
    }

    /// Sets to zero the columns that are lost in their error, or that the cost could not tell from
    /// zero, and adds what they held to that error. A flat shape is quicker to search.
    fn flatten(&mut self, cost: &Cost) {
        let deviations = self.deviations();
        let longest = deviations.fold(0.0, |longest: f64, &deviation| longest.max(deviation));
        let unseen = if *cost == Cost::Dgw { 0.0 } else { 64.0 * ROUNDOFF * longest };
        for (axis, &deviation) in deviations.iter().enumerate() {
            if deviation <= unseen.max(UNRESOLVED * self.errors[axis]) {
                self.errors[axis] += (1.0 + MOMENT) * deviation;
                self.columns[axis].fill(0.0);
                self.covariance.row_mut(axis).fill(0.0);
                self.covariance.column_mut(axis).fill(0.0);
            }
        }
    }

    /// Points each axis at the longer tail, which lines copies of one shape up at the first attempt.
    /// The last axis makes the frame a rotation.
    fn orient(&mut self, weights: &[f64]) {
        for axis in 0..self.columns.len() {
            let column = &self.columns[axis];
            let sign = if axis + 1 == self.columns.len() {
                linalg::determinant(self.directions.view())
            } else {
                column.iter().zip(weights).map(|(x, weight)| weight * x * x * x).sum()
            };
            if sign < 0.0 {
                self.columns[axis].iter_mut().for_each(|x| *x = -*x);
                self.directions.column_mut(axis).mapv_inplace(|x| -x);
                self.covariance.row_mut(axis).mapv_inplace(|x| -x);
                self.covariance.column_mut(axis).mapv_inplace(|x| -x);
            }
        }
    }

    /// Falling extents `α` with `covariance ⪯ diag(α²)`, by Gershgorin's theorem on the correlations.
    pub(super) fn extents(&self) -> Array1<f64> {
        let deviations = self.deviations();
        let margin = 1.0 + (deviations.len() + 1) as f64 * MOMENT;
        let mut extents = Array1::zeros(deviations.len());
        let mut later = 0.0;
        for i in (0..deviations.len()).rev() {
            let row = deviations.iter().zip(self.covariance.row(i));
            let spread = row.filter(|(deviation, _)| **deviation > 0.0);
            let row_sum: f64 = spread.map(|(deviation, entry)| entry.abs() / deviation).sum();
            later = (margin * deviations[i] * row_sum).sqrt().max(later);
            extents[i] = later;
        }
        extents
    }
}

/// `Σ factor · (column + tail)`, wrong by one rounding and by `(2(d+1)u)²` of the terms' magnitudes.
/// It is `Dot2` of Ogita, Rump and Oishi, *Accurate sum and dot product* (2005).
fn combine(columns: &[Vec<f64>], tails: &[Vec<f64>], factors: &[f64]) -> Vec<f64> {
    let (mut sums, mut losses) = (vec![0.0; columns[0].len()], vec![0.0; columns[0].len()]);
    pulp::Arch::new().dispatch(
        #[inline(always)]
        || {
            for (column, &factor) in columns.iter().zip(factors) {
                for ((sum, lost), &x) in sums.iter_mut().zip(&mut losses).zip(column) {
                    let (term, lost_in_product) = two_product(factor, x);
                    let (next, lost_in_sum) = two_sum(*sum, term);
                    (*sum, *lost) = (next, *lost + (lost_in_product + lost_in_sum));
                }
            }
        },
    );
    for (tail, &factor) in tails.iter().zip(factors) {
        add_scaled(&mut losses, factor, tail);
    }
    add_scaled(&mut sums, 1.0, &losses);
    sums
}

/// Subtracts the mean, and returns it.
pub(super) fn centre(column: &mut [f64], weights: &[f64]) -> f64 {
    let mean = sum(column.iter().zip(weights).map(|(x, weight)| weight * x));
    column.iter_mut().for_each(|x| *x -= mean);
    mean
}

/// `Σ weight · left · right`, within [`MOMENT`] of the terms' magnitudes however many there are.
pub(super) fn moment(left: &[f64], right: &[f64], weights: &[f64]) -> f64 {
    let runs = left.chunks(8).zip(right.chunks(8)).zip(weights.chunks(8));
    sum(runs.map(|((left, right), weights)| {
        left.iter().zip(right).zip(weights).map(|((x, y), weight)| weight * x * y).sum::<f64>()
    }))
}

fn covariance(columns: &[Vec<f64>], weights: &[f64]) -> Array2<f64> {
    let mut covariance = Array2::zeros((columns.len(), columns.len()));
    for (i, j) in (0..columns.len()).flat_map(|j| (0..=j).map(move |i| (i, j))) {
        let entry = moment(&columns[i], &columns[j], weights);
        (covariance[[i, j]], covariance[[j, i]]) = (entry, entry);
    }
    covariance
}

/// At least `‖MᵀM − I‖`, and so at least the distance from `M` to an orthogonal matrix.
pub(crate) fn defect(matrix: ArrayView2<'_, f64>) -> f64 {
    let d = matrix.ncols();
    let entry = |i: usize, j: usize| {
        let products = matrix.rows().into_iter().map(|row| two_product(row[i], row[j]));
        sum(products.flat_map(<[f64; 2]>::from).chain([-f64::from(i == j)]))
    };
    let entries: Vec<f64> = (0..d * d).map(|k| entry(k / d, k % d)).collect();
    dot(&entries, &entries).sqrt() + ROUNDOFF
}
