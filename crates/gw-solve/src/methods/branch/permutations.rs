//! A few points of equal weight, under a convex `Q`: the best plan is a permutation, and there are
//! so few that trying them all is the quickest proof.
//!
//! A permutation's point is the sum of what its first rows and its last rows contribute. A region
//! is the set of columns that the first rows take; within it, every first part meets every last.

use gw_forms::Objective;
use ndarray::Array2;

use super::dive::Dive;
use super::driver::Splitter;
use super::frontier::Open;
use crate::model::vector::add_scaled;
use crate::problem::Problem;
use gw_ot::Flow;

pub(super) struct Permutations {
    points: usize,
    /// What matching row `i` with column `j` adds to the point, at `i · points + j`.
    pairs: Vec<Vec<f64>>,
}

/// Every way to match some rows with a set of columns.
#[derive(Default)]
struct Matchings {
    /// The columns of each, as digits in base 16.
    codes: Vec<u64>,
    points: Vec<f64>,
}

impl Permutations {
    /// `None` unless every vertex of `P` is a permutation's point, and one of them is best.
    /// `Q` must be a polynomial of degree 3 at most.
    pub(super) fn new(problem: &Problem, most_points: usize) -> Option<Self> {
        let [x, y] = &problem.clouds;
        let points = x.len();
        let equal = |weights: &ndarray::Array1<f64>| weights.iter().all(|w| *w == weights[0]);
        let suits = points == y.len() && (2..=most_points).contains(&points);
        let suits = suits && problem.convex && problem.groups.len() == 1 && problem.bonds.is_none();
        (suits && equal(&x.weights) && equal(&y.weights)).then(|| {
            let pairs = (0..points * points).map(|k| problem.point_of_pair(k / points, k % points));
            let share = |point: Vec<f64>| point.iter().map(|entry| entry / points as f64).collect();
            Self { points, pairs: pairs.map(share).collect() }
        })
    }

    /// Extends a matching from `row` on, in every way that uses exactly these columns.
    fn extend(&self, row: usize, columns: u32, code: u64, sums: &mut [f64], all: &mut Matchings) {
        let (sum, rest) = sums.split_at_mut(self.pairs[0].len());
        if columns == 0 {
            all.codes.push(code);
            all.points.extend_from_slice(sum);
        }
        for column in (0..self.points).filter(|column| columns >> column & 1 == 1) {
            rest[..sum.len()].copy_from_slice(sum);
            add_scaled(rest, 1.0, &self.pairs[row * self.points + column]);
            self.extend(
                row + 1,
                columns ^ 1 << column,
                code | (column as u64) << (4 * row),
                rest,
                all,
            );
        }
    }

    fn matchings(&self, first_row: usize, columns: u32) -> Matchings {
        let mut all = Matchings::default();
        let mut sums = vec![0.0; (self.points + 1) * self.pairs[0].len()];
        self.extend(first_row, columns, 0, &mut sums, &mut all);
        all
    }
}

/// The largest `Q` at the sum of a first and a last point, and the places of the two.
///
/// Write `Q = L + S + C` with parts of degree 1, 2 and 3. The terms of `Q(p + q)` that mix `p` and
/// `q` are `⟨∇S(p) + ∇C(p), q⟩ + ⟨p, ∇C(q)⟩`, so one matrix product gives them for all pairs.
fn best_sum(objective: &Objective, firsts: &[f64], lasts: &[f64]) -> (f64, usize, usize) {
    let n = objective.coordinates();
    let (mut linear, mut opposite) = (vec![0.0; n], vec![0.0; n]);
    let (mut negated, mut gradient) = (vec![0.0; n], vec![0.0; n]);
    objective.gradient(&negated, &mut linear);
    let (mut left, mut right) = (Vec::<f64>::new(), Vec::<f64>::new());
    for p in firsts.chunks(n) {
        objective.gradient(p, &mut gradient);
        add_scaled(&mut gradient, -1.0, &linear);
        left.extend(gradient.iter().chain(p).chain(&[objective.value(p), 1.0]));
    }
    for q in lasts.chunks(n) {
        // ∇C is even and ∇S is odd.
        negated.iter_mut().zip(q).for_each(|(negated, entry)| *negated = -entry);
        objective.gradient(q, &mut gradient);
        objective.gradient(&negated, &mut opposite);
        right.extend(q);
        right.extend((0..n).map(|k| 0.5 * (gradient[k] + opposite[k]) - linear[k]));
        right.extend([1.0, objective.value(q)]);
    }
    let [left, right] = [left, right].map(|rows| {
        Array2::from_shape_vec((rows.len() / (2 * n + 2), 2 * n + 2), rows).expect("whole rows")
    });
    let values = left.dot(&right.t());
    let mut best = (f64::NEG_INFINITY, 0, 0);
    for (first, row) in values.rows().into_iter().enumerate() {
        for (last, &value) in row.iter().enumerate() {
            if value > best.0 {
                best = (value, first, last);
            }
        }
    }
    best
}

impl Splitter for Permutations {
    type Region = u32;

    fn roots(&self) -> Vec<u32> {
        (0..1u32 << self.points)
            .filter(|set| set.count_ones() as usize == self.points / 2)
            .collect()
    }

    fn split(&self, open: Open<u32>, dive: &mut Dive<'_>, _parts: &mut Vec<Open<u32>>) {
        let problem = dive.context.problem;
        let firsts = self.matchings(0, open.region);
        let lasts = self.matchings(self.points / 2, !open.region & ((1 << self.points) - 1));
        let (value, first, last) = best_sum(&problem.objective, &firsts.points, &lasts.points);
        if value > dive.value() {
            let code = firsts.codes[first] | lasts.codes[last];
            let [x, y] = &problem.clouds;
            let flow = |row: usize| Flow {
                source: x.indices[row],
                target: y.indices[(code >> (4 * row) & 15) as usize],
                mass: 1.0 / self.points as f64,
            };
            dive.try_plan((0..self.points).map(flow).collect());
        }
        dive.give_up(value);
        dive.work += (firsts.codes.len() * lasts.codes.len()) as f64 / 20_000.0;
    }
}
