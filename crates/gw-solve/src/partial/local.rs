//! The local search: rounds of guesses, the best of which are polished with exact transports.

use nalgebra::Matrix3;
use rayon::prelude::*;

use super::coarse::Coarse;
use super::context::Context;
use super::pair::{Matching, Pair};
use super::pose::Pose;
use super::starts::{self, Guess};
use super::transport::Transport;

/// Rounds in one step.
const ROUNDS: u64 = 2;
/// A guess is polished only if its transport costs less than this many times the best plan.
const HOPE: f64 = 1.5;
/// Guesses are the same if they put the points this close: a mean square, as a share of the cost.
const SAME: f64 = 0.1;
/// Above this many points, the guesses come from a coarse copy, after this many steps on it.
const LARGE: usize = 2048;
const COARSE_STEPS: usize = 3;
/// A coarse copy cannot tell near copies apart, as in a ring of subunits, so this many of its local
/// optima are tried on the whole pair.
const RIVALS: usize = 8;

#[derive(Default)]
pub(super) struct Local {
    /// Rounds so far.
    pub(super) rounds: u64,
    tried: Vec<Pose>,
    /// The poses that polishing has led to, scored by their costs.
    optima: Vec<Guess>,
    transport: Transport,
    scout: Option<Box<Scout>>,
}

/// A local search on the coarse copy of a large pair.
struct Scout {
    coarse: Coarse,
    local: Local,
    best: Matching,
    /// The least score of a guess that it has passed on.
    least: f64,
}

impl Scout {
    /// Offers its best plan to the whole pair, and returns a guess if it has a better one than before.
    fn step(&mut self, context: &Context<'_>, seed: u64, best: &mut Matching) -> Option<Guess> {
        for _ in 0..COARSE_STEPS {
            self.local.step(&Context { pair: &self.coarse.pair, ..*context }, &mut self.best);
        }
        best.keep(context.pair.matching(self.coarse.lift(context.pair, &self.best.plan)));

        let mut rivals = std::mem::take(&mut self.local.optima);
        rivals.sort_by(|a, b| a.score.total_cmp(&b.score));
        let poses = rivals.iter().take(RIVALS).map(|rival| rival.pose).chain([self.best.pose]);
        let near = |(k, pose)| starts::near(context, pose, (seed << 8) + k as u64);
        let guesses: Vec<_> = Vec::from_iter(poses.enumerate()).into_par_iter().map(near).collect();
        let guess = guesses.into_iter().flatten().min_by(|a, b| a.score.total_cmp(&b.score));
        guess.filter(|guess| guess.score < self.least).inspect(|guess| self.least = guess.score)
    }
}

impl Local {
    pub(super) fn new(context: &Context<'_>) -> Self {
        let scout = (context.pair.points() > LARGE).then(|| {
            let coarse = Coarse::new(context.pair, context.limits);
            let best = coarse.pair.matching(Vec::new());
            Box::new(Scout { coarse, local: Self::default(), best, least: f64::INFINITY })
        });
        Self { scout, ..Self::default() }
    }

    pub(super) fn step(&mut self, context: &Context<'_>, best: &mut Matching) {
        let seeds = self.rounds..self.rounds + ROUNDS;
        self.rounds += ROUNDS;
        let mut guesses: Vec<_> = if let Some(scout) = &mut self.scout {
            scout.step(context, seeds.start, best).into_iter().collect()
        } else {
            let along_axes = (seeds.start == 0).then(|| starts::along_axes(context));
            let rounds = seeds.into_par_iter().flat_map_iter(|seed| starts::round(context, seed));
            rounds.chain(along_axes.unwrap_or_default()).collect()
        };
        guesses.sort_by(|a, b| a.score.total_cmp(&b.score));

        let moment = context.pair.light.moment() / context.pair.light_mass;
        for guess in guesses {
            let is_same = |tried: &Pose| apart(tried, &guess.pose, &moment) < SAME * best.cost;
            if !self.tried.iter().any(is_same) {
                self.tried.push(guess.pose);
                self.improve(context, guess.pose, best);
            }
        }
    }

    /// The effort so far, in costs read.
    pub(super) fn work(&self, pair: &Pair) -> usize {
        let guessing = match &self.scout {
            Some(scout) => scout.local.work(&scout.coarse.pair),
            None => self.rounds as usize * starts::round_work(pair),
        };
        guessing + self.transport.scans * pair.costs.width()
    }

    /// Polishes from a pose, and keeps the result if it is the best so far.
    fn improve(&mut self, context: &Context<'_>, pose: Pose, best: &mut Matching) {
        if context.stopped() {
            return;
        }
        let answer = context.solve(&mut self.transport, pose, 0.0, HOPE * best.cost);
        // What a stopped transport has shipped may still beat the plan so far.
        if answer.solved || context.stopped() {
            let found = context.polish(&mut self.transport, best.cost);
            self.tried.push(found.pose);
            self.optima.push(Guess { pose: found.pose, score: found.cost });
            best.keep(found);
        }
    }
}

/// The mean squared distance between where two poses put a centred shape of this covariance.
fn apart(a: &Pose, b: &Pose, covariance: &Matrix3<f64>) -> f64 {
    let turn = a.rotation - b.rotation;
    (a.shift - b.shift).norm_squared() + (turn * covariance).dot(&turn)
}
