//! A spanning tree in its smallest form.

/// The parent of each point: a point of the other side, or the root.
#[derive(Clone, Debug, Default)]
pub(crate) struct Basis {
    pub(crate) of_sources: Vec<u32>,
    pub(crate) of_targets: Vec<u32>,
}

impl Basis {
    pub(crate) const ROOT: u32 = u32::MAX;

    pub(crate) fn is_empty(&self) -> bool {
        self.of_sources.is_empty()
    }

    pub(crate) fn clear(&mut self) {
        self.of_sources.clear();
        self.of_targets.clear();
    }

    /// Ships nothing.
    pub(crate) fn reset(&mut self, sources: usize, targets: usize) {
        self.clear();
        self.of_sources.resize(sources, Self::ROOT);
        self.of_targets.resize(targets, Self::ROOT);
    }

    /// Becomes `from` with its sources and targets renumbered.
    pub(crate) fn renumber(&mut self, from: &Self, sources: &[usize], targets: &[usize]) {
        self.clear();
        if from.is_empty() {
            return;
        }
        self.reset(sources.len(), targets.len());
        let renamed = |parent: u32, names: &[usize]| {
            names.get(parent as usize).map_or(Self::ROOT, |&name| name as u32)
        };
        for (&i, &parent) in sources.iter().zip(&from.of_sources) {
            self.of_sources[i] = renamed(parent, targets);
        }
        for (&j, &parent) in targets.iter().zip(&from.of_targets) {
            self.of_targets[j] = renamed(parent, sources);
        }
    }

    /// Ships in the given orders (the north-west corner rule), which is optimal on a line.
    pub(crate) fn staircase(&mut self, a: &[i64], b: &[i64], sources: &[usize], targets: &[usize]) {
        self.reset(a.len(), b.len());
        let (mut sources, mut surplus) = (sources.iter(), 0);
        let (mut i, mut previous) = (0, Self::ROOT);
        for &j in targets {
            if surplus == 0
                && let Some(&next) = sources.next()
            {
                (i, surplus) = (next, a[next]);
                self.of_sources[i] = previous;
            }
            self.of_targets[j] = i as u32;
            surplus -= b[j];
            while surplus < 0
                && let Some(&next) = sources.next()
            {
                (i, surplus) = (next, surplus + a[next]);
                self.of_sources[i] = j as u32;
            }
            previous = j as u32;
        }
    }
}
