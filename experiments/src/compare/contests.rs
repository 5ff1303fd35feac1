//! The rows of the comparison.

use std::fmt;

use gw_benches::{Law, Pair};
use serde::{Deserialize, Serialize};

/// POT's matrices for more points than this take gigabytes, and its solves many minutes.
const POT_POINTS: usize = 5000;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Task {
    /// One cold, exact transport. Its value is the squared Wasserstein distance.
    Transport,
    /// The `gw2` distance, proven to the default tolerance.
    Certified,
    /// The `gw2` distance by local search.
    Local,
    /// The `gw2` distance, proven to 1%.
    Percent,
}

#[derive(Clone, Copy)]
pub(super) struct Contest {
    pub(super) task: Task,
    pub(super) pair: Pair,
}

impl Contest {
    pub(super) fn pot_fits(self) -> bool {
        self.pair.points <= POT_POINTS
    }

    pub(super) fn is_same_for_pot(self, other: Self) -> bool {
        self.pair == other.pair && (self.task == Task::Transport) == (other.task == Task::Transport)
    }
}

impl fmt::Display for Contest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", format!("{:?}", self.task).to_lowercase(), self.pair)
    }
}

pub(super) fn all() -> Vec<Contest> {
    let mut contests = Vec::new();
    for points in [1000, 5000, 10_000, 100_000] {
        for dimension in [2, 3] {
            let uniform = Pair::new(Law::Gaussian(dimension), points);
            let pairs = [uniform, uniform.weighted()];
            contests.extend(pairs.map(|pair| Contest { task: Task::Transport, pair }));
        }
    }
    let surfaces =
        [1000, 3000, 10_000, 30_000, 100_000].map(|points| Pair::new(Law::Lumpy, points));
    contests.extend(surfaces.map(|pair| Contest { task: Task::Transport, pair }));
    for pair in [
        Pair::new(Law::Disc, 500),
        Pair::new(Law::Disc, 1000),
        Pair::new(Law::Gaussian(2), 1000),
        Pair::new(Law::Gaussian(2), 1000).weighted(),
        Pair::new(Law::Slab, 1000),
        Pair::new(Law::Brick, 1000),
        Pair::new(Law::Disc, 5000),
    ] {
        contests.extend([Task::Certified, Task::Local].map(|task| Contest { task, pair }));
    }
    contests.push(Contest { task: Task::Local, pair: Pair::new(Law::Gaussian(3), 1000) });
    contests.extend(surfaces.map(|pair| Contest { task: Task::Percent, pair }));
    contests
}
