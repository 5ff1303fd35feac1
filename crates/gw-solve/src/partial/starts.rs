//! Guesses at the pose, found without any transport.
//!
//! A rigid motion keeps distances. So a round draws a triangle from the lighter shape, and tries
//! the triangles of the heavier shape whose sides are most like its own, as in RANSAC. The poses
//! that put a few *probes* nearest to some point are refined by trimmed iterative closest points
//! (Chetverikov, Stepanov and Krsek).

use nalgebra::Matrix3;
use pulp::{Simd, WithSimd};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::context::Context;
use super::pair::Pair;
use super::pose::{Motions, Point, Pose};
use crate::methods::branch::rotations::cell::Cell;

/// The triangles that are tried from each point of the heavier shape.
const TRIANGLES: usize = 8;
/// The points that are tried for each corner when the pose is roughly known.
const NEIGHBOURS: usize = 256;
/// The effort of fitting a pose, in costs read.
const FIT_WORK: usize = 1 << 13;
/// Each stage takes this many probes and steps, and passes this many of its best poses on.
const STAGES: [Stage; 3] = [
    Stage { probes: 24, steps: 0, kept: 96 },
    Stage { probes: 48, steps: 8, kept: 12 },
    Stage { probes: 256, steps: 24, kept: 3 },
];

struct Stage {
    probes: usize,
    steps: usize,
    kept: usize,
}

/// A pose, and how poor it looks.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    pub(super) pose: Pose,
    pub(super) score: f64,
}

/// The best ways to line up the two sets of principal axes, with the centres together.
pub(super) fn along_axes(context: &Context<'_>) -> Vec<Guess> {
    let Motions { dimension, reflect } = context.pair.motions;
    let flips = Cell::cover(dimension, reflect).map(|flip| flip.centre());
    let poses = flips.map(|rotation| Pose { rotation, shift: Point::zeros() });
    select(context, poses.map(|pose| Guess { pose, score: 0.0 }).collect(), &STAGES[2..], 0)
}

/// About the effort of a round, in costs read.
pub(super) fn round_work(pair: &Pair) -> usize {
    pair.heavy.len() * TRIANGLES * (32 * pair.heavy.len() + FIT_WORK)
}

/// The best few guesses of one round. They depend only on the pair and the seed.
pub(super) fn round(context: &Context<'_>, seed: u64) -> Vec<Guess> {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let base = base(context.pair, &mut random);
    let all: Vec<_> = (0..context.pair.heavy.len()).collect();
    select(context, congruent(context, base, [&all; 3]), &STAGES, seed)
}

/// The best guess near a pose that was found on a coarse copy.
pub(super) fn near(context: &Context<'_>, pose: Pose, seed: u64) -> Option<Guess> {
    let (Pair { light, heavy, .. }, mut random) = (context.pair, Pcg64Mcg::seed_from_u64(seed));
    let base = base(context.pair, &mut random);
    let corners = base.map(|i| {
        let (at, mut all) = (pose.apply(&light.points[i]), Vec::from_iter(0..heavy.len()));
        all.sort_by_cached_key(|&j| (heavy.points[j] - at).norm_squared().to_bits());
        all.truncate(NEIGHBOURS);
        all
    });
    let mut guesses = congruent(context, base, corners.each_ref().map(Vec::as_slice));
    guesses.sort_by(|a, b| a.score.total_cmp(&b.score));
    guesses.truncate(NEIGHBOURS / 4);
    let best = select(context, guesses, &STAGES[..1], seed).first().copied();
    let guesses = best.into_iter().chain([Guess { pose, score: 0.0 }]).collect();
    select(context, guesses, &STAGES[2..], seed).first().copied()
}

/// The best few of these guesses, after some stages of iterative closest points.
fn select(
    context: &Context<'_>,
    mut guesses: Vec<Guess>,
    stages: &[Stage],
    seed: u64,
) -> Vec<Guess> {
    let (pair, mut random) = (context.pair, Pcg64Mcg::seed_from_u64(!seed));
    for stage in stages {
        let mut closest = Closest::new(pair, sample(pair.light.len(), stage.probes, &mut random));
        let wanted = guesses.into_iter().take_while(|_| !context.stopped());
        guesses = wanted.map(|guess| closest.refine(guess.pose, stage.steps)).collect();
        guesses.sort_by(|a, b| a.score.total_cmp(&b.score));
        guesses.dedup_by(|a, b| a.score == b.score);
        // Small shapes have few poses that differ.
        guesses.truncate(stage.kept.min((pair.heavy.len() / 2).max(8)));
    }
    guesses
}

/// Up to `size` distinct indices below `count`.
fn sample(count: usize, size: usize, random: &mut Pcg64Mcg) -> Vec<usize> {
    rand::seq::index::sample(random, count, size.min(count)).into_vec()
}

/// A wide triangle fixes the pose best, but a narrow one is likelier to lie within the matched
/// part. So it is the widest of a few among a random number of the points nearest to its first
/// corner.
fn base(pair: &Pair, random: &mut Pcg64Mcg) -> [usize; 3] {
    let points = &pair.light.points;
    let mut near = sample(points.len(), 1024, random);
    let first = near[0];
    near.sort_by_cached_key(|&i| (points[i] - points[first]).norm_squared().to_bits());
    let share = random.random_range(0.3..1.0) / pair.light_mass;
    near.truncate(((share * near.len() as f64) as usize).max(8));

    let mut any = || near[random.random_range(0..near.len())];
    let width = |&[_, j, k]: &[usize; 3]| {
        let [u, v] = [j, k].map(|other| points[other] - points[first]);
        u.cross(&v).norm() + 1e-3 * u.norm_squared()
    };
    let tries = (0..6).map(|_| [first, any(), any()]);
    tries.max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or([first; 3])
}

/// The poses that put the base on triangles like it, scored by the misfit. `corners` are the points
/// of the heavier shape to try for each corner.
fn congruent(context: &Context<'_>, base: [usize; 3], corners: [&[usize]; 3]) -> Vec<Guess> {
    let Pair { light, heavy, costs, motions, .. } = context.pair;
    let y = base.map(|i| light.points[i]);
    let surcharges = base.map(|i| costs.surcharges(light.kinds[i]));
    // What it would cost, at least, to put a corner of the base on `j` once another is on `from`.
    let strain = |[corner, other]: [usize; 2], from: usize| {
        let (side, origin) = ((y[corner] - y[other]).norm(), heavy.points[from]);
        move |j: usize| 0.5 * ((heavy.points[j] - origin).norm() - side).powi(2)
    };
    let seconds_kept = TRIANGLES.min(corners[1].len().div_ceil(8));

    let (mut poses, mut seconds, mut thirds) = (Vec::new(), Vec::new(), Vec::new());
    for &first in corners[0].iter().take_while(|_| !context.stopped()) {
        for (corner, misfits) in [(1, &mut seconds), (2, &mut thirds)] {
            let strain = strain([corner, 0], first);
            misfits.clear();
            misfits.extend(corners[corner].iter().map(|&j| (strain(j) + surcharges[corner][j], j)));
            // A shell about the first corner holds far fewer points than this.
            let kept = if corner == 1 { seconds_kept } else { (misfits.len() / 8).max(16) };
            if kept < misfits.len() {
                misfits.select_nth_unstable_by_key(kept, |misfit| misfit.0.to_bits());
                misfits.truncate(kept);
            }
        }
        for &(misfit, second) in &seconds {
            let strain = strain([2, 1], second);
            let thirds = thirds.iter().map(|&(misfit, j)| (misfit + strain(j), j));
            let Some((more, third)) = thirds.min_by_key(|third| third.0.to_bits()) else { break };
            let score = surcharges[0][first] + misfit + more;
            let x = [first, second, third].map(|j| heavy.points[j]);
            // A triangle cannot tell a motion from its mirror image.
            for sign in [1.0, -1.0].into_iter().take(1 + usize::from(motions.reflect)) {
                let mirror = Matrix3::from_diagonal(&Point::new(sign, 1.0, 1.0));
                let matches = (0..3).map(|k| (mirror * y[k], x[k], 1.0));
                let pose = Motions { reflect: false, ..*motions }.fit(matches);
                poses
                    .push(Guess { pose: Pose { rotation: pose.rotation * mirror, ..pose }, score });
            }
        }
    }
    poses
}

/// Matches each probe with its cheapest point, however many others have chosen that.
struct Closest<'a> {
    pair: &'a Pair,
    probes: Vec<usize>,
    zeros: Vec<f64>,
    /// The cost, the probe and its point, for the share of the probes that is matched.
    matches: Vec<(f64, usize, usize)>,
}

impl<'a> Closest<'a> {
    fn new(pair: &'a Pair, probes: Vec<usize>) -> Self {
        Self { pair, probes, zeros: vec![0.0; pair.costs.width()], matches: Vec::new() }
    }

    fn refine(&mut self, mut pose: Pose, steps: usize) -> Guess {
        let Pair { light, heavy, motions, .. } = self.pair;
        let mut score = pulp::Arch::new().dispatch(Match(self, &pose));
        for _ in 0..steps {
            let ends = |&(_, i, j): &_| (light.points[i], heavy.points[j], light.masses[i]);
            pose = motions.fit(self.matches.iter().map(ends));
            let before =
                std::mem::replace(&mut score, pulp::Arch::new().dispatch(Match(self, &pose)));
            if score >= 0.999 * before {
                break;
            }
        }
        Guess { pose, score }
    }
}

struct Match<'c, 'a>(&'c mut Closest<'a>, &'c Pose);

impl WithSimd for Match<'_, '_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let Closest { pair, probes, zeros, matches } = self.0;
        matches.clear();
        for &i in probes.iter() {
            let (j, cost) = pair.costs.cheapest(simd, &pair.light.row(i, self.1), zeros);
            matches.push((cost, i, j));
        }
        let kept = ((probes.len() as f64 / pair.light_mass).round() as usize).max(4);
        if kept < matches.len() {
            matches.select_nth_unstable_by_key(kept, |found| found.0.to_bits());
            matches.truncate(kept);
        }
        let (mut sum, mut total) = (0.0, 0.0);
        for &(cost, i, _) in matches.iter() {
            // A probe whose label has no partner counts as far, but leaves the others a say.
            (sum, total) =
                (sum + pair.light.masses[i] * cost.min(1e3), total + pair.light.masses[i]);
        }
        sum / total
    }
}
