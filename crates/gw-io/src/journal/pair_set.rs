//! A set of pairs at one bit each, so that 50 million of them take 6 MB.

/// A set of pairs `[i, j]` with `i < j`.
#[derive(Clone, Debug, Default)]
pub struct PairSet {
    /// For each `j`, a bit for each `i`. Both grow on demand.
    columns: Vec<Vec<u64>>,
}

impl PairSet {
    /// Whether the pair is in the set.
    pub fn contains(&self, [i, j]: [usize; 2]) -> bool {
        let word = self.columns.get(j).and_then(|column| column.get(i / 64));
        word.is_some_and(|word| word >> (i % 64) & 1 == 1)
    }

    /// Adds a pair, and says whether it is new.
    pub(super) fn insert(&mut self, [i, j]: [usize; 2]) -> bool {
        let is_new = !self.contains([i, j]);
        self.columns.resize(self.columns.len().max(j + 1), Vec::new());
        let column = &mut self.columns[j];
        column.resize(column.len().max(i / 64 + 1), 0);
        column[i / 64] |= 1 << (i % 64);
        is_new
    }
}
