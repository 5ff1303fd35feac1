//! The assignment of highest score, by shortest augmenting paths (Jonker and Volgenant, 1987).
//!
//! The bound does not rest on the search: whatever the potentials `v`, no assignment scores more
//! than `Σ_i max_j (s_ij − v_j) + Σ_j v_j`, and that sum is evaluated at the end.

const FREE: usize = usize::MAX;
/// Smaller assignments end too soon for a look at the clock to pay.
const POLLED_FROM: usize = 200;

/// A square matrix of scores, whose rows lie `stride` apart.
#[derive(Clone, Copy)]
pub(super) struct Scores<'a> {
    pub(super) entries: &'a [f64],
    pub(super) size: usize,
    pub(super) stride: usize,
}

impl Scores<'_> {
    fn row(&self, row: usize) -> &[f64] {
        &self.entries[row * self.stride..][..self.size]
    }

    /// At least the score of any assignment. Atoms come in twos and threes, so those are spelt out.
    #[inline]
    pub(super) fn bound(&self, stop: &dyn Fn() -> bool) -> Option<f64> {
        let at = |i: usize, j: usize| self.entries[i * self.stride + j];
        let pair = |j: usize, k: usize| (at(0, j) + at(1, k)).max(at(0, k) + at(1, j));
        Some(match self.size {
            2 => pair(0, 1),
            3 => (pair(0, 1) + at(2, 2)).max(pair(0, 2) + at(2, 1)).max(pair(1, 2) + at(2, 0)),
            _ => self.solve(stop)?.1,
        })
    }

    /// The column of each row, and the bound. `None` if stopped.
    pub(super) fn solve(&self, stop: &dyn Fn() -> bool) -> Option<(Vec<usize>, f64)> {
        let mut search = Search::new(*self);
        for row in 0..self.size {
            if search.columns[row] == FREE {
                if self.size >= POLLED_FROM && stop() {
                    return None;
                }
                search.augment(row);
            }
        }
        let Search { potentials, columns, .. } = search;
        let (mut bound, mut magnitude) = (0.0, 0.0);
        for (row, potential) in potentials.iter().enumerate() {
            let profits = self.row(row).iter().zip(&potentials).map(|(score, v)| score - v);
            let profit = profits.fold(f64::NEG_INFINITY, f64::max);
            bound += profit + potential;
            magnitude += profit.abs() + potential.abs();
        }
        Some((columns, bound + (self.size + 2) as f64 * f64::EPSILON * magnitude))
    }
}

/// Each assigned row holds a column of highest score less potential.
struct Search<'a> {
    scores: Scores<'a>,
    potentials: Vec<f64>,
    /// The column of each row, and the row of each column.
    columns: Vec<usize>,
    rows: Vec<usize>,
    /// For each column, the least loss at which the path reaches it, and the row that it comes from.
    losses: Vec<f64>,
    previous: Vec<usize>,
    /// The potentials again, but infinite for the columns that the path has settled.
    open: Vec<f64>,
    /// Those columns, each with its loss.
    settled: Vec<(usize, f64)>,
}

impl<'a> Search<'a> {
    /// Offers each column to the row that values it most.
    fn new(scores: Scores<'a>) -> Self {
        let size = scores.size;
        let (mut potentials, mut previous) = (scores.row(0).to_vec(), vec![0; size]);
        for row in 1..size {
            for ((best, from), &score) in
                potentials.iter_mut().zip(&mut previous).zip(scores.row(row))
            {
                if score > *best {
                    (*best, *from) = (score, row);
                }
            }
        }
        let (mut columns, mut rows) = (vec![FREE; size], vec![FREE; size]);
        for (column, &row) in previous.iter().enumerate() {
            if columns[row] == FREE {
                (columns[row], rows[column]) = (column, row);
            }
        }
        let (losses, open, settled) = (vec![0.0; size], vec![0.0; size], Vec::new());
        Self { scores, potentials, columns, rows, losses, previous, open, settled }
    }

    /// Assigns a free row, by Dijkstra's search for the nearest free column.
    fn augment(&mut self, start: usize) {
        let Self { scores, potentials, columns, rows, losses, previous, open, settled } = self;
        losses.fill(f64::INFINITY);
        open.copy_from_slice(potentials);
        let (mut row, mut offset) = (start, 0.0);
        let (mut column, reached) = loop {
            // Without a branch or an index, these loops become vector code.
            let steps = open.iter().zip(scores.row(row)).map(|(v, score)| offset + v - score);
            for ((loss, from), step) in losses.iter_mut().zip(&mut *previous).zip(steps) {
                (*loss, *from) = if step < *loss { (step, row) } else { (*loss, *from) };
            }
            let (column, least) = least(losses);
            row = rows[column];
            if row == FREE {
                break (column, least);
            }
            (open[column], losses[column]) = (f64::INFINITY, f64::INFINITY);
            settled.push((column, least));
            offset = least + scores.row(row)[column] - potentials[column];
        };
        settled.drain(..).for_each(|(column, loss)| potentials[column] += reached - loss);
        while column != FREE {
            rows[column] = previous[column];
            column = std::mem::replace(&mut columns[previous[column]], column);
        }
    }
}

/// The place and the value of the least number.
fn least(numbers: &[f64]) -> (usize, f64) {
    let less = |a: f64, b: f64| if b < a { b } else { a };
    let (blocks, rest) = numbers.as_chunks::<8>();
    let lanes =
        blocks.iter().fold([f64::INFINITY; 8], |a, b| std::array::from_fn(|k| less(a[k], b[k])));
    let least = lanes.iter().chain(rest).copied().fold(f64::INFINITY, less);
    (numbers.iter().position(|&number| number == least).unwrap_or(0), least)
}
