//! Points that are given more than once. They tie in every search, so they are solved as one.

use ndarray::ArrayView2;

use crate::numeric::sum;
use crate::problem::marginal::Marginal;

/// Up to this many points, ties cost less than looking for them.
const FEW: usize = 128;

/// The rows behind each joined point.
#[derive(Clone, Debug)]
pub(crate) struct Repeats {
    /// Where each point's rows begin in `rows`, and where the last point's end.
    starts: Vec<usize>,
    /// A row and its units.
    rows: Vec<(usize, i64)>,
}

impl Repeats {
    /// Joins the masses of equal points, if they tie often enough to matter. A few ties are not worth
    /// the loss of equal weights.
    pub(crate) fn join(points: ArrayView2<f64>, mass: &mut Marginal) -> Option<Self> {
        if mass.len() <= FEW {
            return None;
        }
        let compare = |&i: &usize, &j: &usize| {
            let (i, j) = (mass.index[i], mass.index[j]);
            let mut orders = (0..points.ncols()).map(|k| points[[i, k]].total_cmp(&points[[j, k]]));
            orders.find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal)
        };
        let mut order: Vec<usize> = (0..mass.len()).collect();
        order.sort_by(compare);
        let runs: Vec<&[usize]> = order.chunk_by(|i, j| compare(i, j).is_eq()).collect();
        let ties: usize = runs.iter().map(|run| (run.len() - 1).pow(2)).sum();
        if 4 * ties < mass.len() {
            return None;
        }
        let ends = runs.iter().scan(0, |end, run| {
            *end += run.len();
            Some(*end)
        });
        let repeats = Self {
            starts: [0].into_iter().chain(ends).collect(),
            rows: order.iter().map(|&i| (mass.index[i], mass.units[i])).collect(),
        };
        let weight = |run: &&[usize]| sum::accurate(run.iter().map(|&i| mass.weight[i]));
        *mass = Marginal {
            index: runs.iter().map(|run| mass.index[run[0]]).collect(),
            weight: runs.iter().map(weight).collect(),
            units: runs.iter().map(|run| run.iter().map(|&i| mass.units[i]).sum()).collect(),
            unit: mass.unit,
            uniform: mass.uniform && runs.iter().all(|run| run.len() == runs[0].len()),
        };
        Some(repeats)
    }

    /// The rows of a joined point.
    pub(crate) fn rows_of(&self, point: usize) -> impl Iterator<Item = usize> {
        self.rows[self.starts[point]..self.starts[point + 1]].iter().map(|&(row, _)| row)
    }

    /// Shares out among its rows each flow of a whole coupling, whose joined points are at `end`.
    pub(crate) fn split(&self, flows: &[([usize; 2], i64)], end: usize) -> Vec<([usize; 2], i64)> {
        let (mut next, mut rows) = (self.starts.clone(), self.rows.clone());
        let mut parts = Vec::with_capacity(flows.len() + rows.len());
        for &(ends, mut units) in flows {
            let next = &mut next[ends[end]];
            while units > 0 {
                let (row, left) = &mut rows[*next];
                let (mut ends, part) = (ends, units.min(*left));
                ends[end] = *row;
                parts.push((ends, part));
                (units, *left) = (units - part, *left - part);
                *next += usize::from(*left == 0);
            }
        }
        parts
    }
}
