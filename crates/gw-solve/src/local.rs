//! Multi-start Frank-Wolfe. Large shapes try their starts on coarse copies first.

use rayon::prelude::*;

use crate::climb::Climb;
use crate::mix::Mix;
use crate::oracle::Oracle;
use crate::search::{Bounds, Context, Search};
use crate::{Backend, Cost, Error, Method, Status, starts};

/// The sizes of the coarse copies, and how many of its best results each passes on.
const SKETCHES: [(usize, usize); 3] = [(64, 12), (256, 4), (2048, 1)];
/// A sketch pays only if the shape has this many times its points.
const SKETCH_RATIO: usize = 3;
/// A climb is dropped when this many steps like its last would not reach the best plan.
const PATIENCE: f64 = 30.0;

pub(crate) struct Local {
    climbs: Vec<Climb>,
}

impl Local {
    /// Makes the first step from every start, and returns the best plan among them.
    pub(crate) fn begin(context: Context<'_>) -> Result<(Self, Mix), Error> {
        let Context { problem, settings, limits, .. } = context;
        let mut guesses: Vec<_> = starts::guesses(problem, settings).take(count(context)).collect();
        for (size, kept) in SKETCHES {
            if settings.starts.is_none()
                && problem.points() >= SKETCH_RATIO * size
                && !context.stopped()
            {
                let (clouds, groups) = problem.sketch(size, limits);
                let oracle = Oracle::new(&clouds, &groups, Backend::Exact, limits)?;
                guesses = summits(&guesses, kept, Context { oracle: &oracle, ..context });
                context.oracle.count(oracle.calls());
            }
        }
        if settings.cost == Cost::Gw2
            && settings.method == Method::Local
            && settings.starts.is_none()
        {
            // The product plan, where other solvers start: only `gw2` has a gradient there.
            guesses.push(vec![0.0; problem.coordinates()]);
        }
        let climbs = first_steps(&guesses, context);
        let mixes = climbs.iter().map(|climb| &climb.mix);
        let best = mixes.reduce(|best, mix| if mix.value() > best.value() { mix } else { best });
        let best = best.expect("the first start is always made").clone();
        Ok((Self { climbs }, best))
    }
}

impl Search for Local {
    fn step(&mut self, context: Context<'_>, bounds: &mut Bounds) -> Option<Status> {
        self.climbs.par_iter_mut().filter(|_| !context.stopped()).for_each(|c| c.step(context));
        self.climbs.iter().for_each(|climb| bounds.keep(&climb.mix));
        let best = bounds.best().value();
        let hopeful = |climb: &Climb| climb.mix.value() + PATIENCE * climb.gain >= best;
        self.climbs.retain(|climb| !climb.is_done() && hopeful(climb));
        self.climbs.sort_by(|a, b| b.mix.value().total_cmp(&a.mix.value()));
        self.climbs.dedup_by(|a, b| a.mix.point() == b.mix.point());
        self.climbs.is_empty().then_some(Status::Local)
    }
}

/// A certified search finds the best plan in any case, so it needs fewer starts.
fn count(context: Context<'_>) -> usize {
    let [rows, columns] = context.problem.dimensions();
    let thorough = context.settings.method == Method::Local;
    context.settings.starts.unwrap_or(match (rows.max(columns), thorough) {
        (1, _) => 2,
        (2, false) => 8,
        (2, true) | (_, false) => 16,
        (_, true) => 64,
    })
}

fn first_steps(guesses: &[Vec<f64>], context: Context<'_>) -> Vec<Climb> {
    let wanted =
        guesses.par_iter().enumerate().filter(|(place, _)| *place == 0 || !context.stopped());
    wanted.map(|(_, guess)| Climb::towards(guess, context)).collect()
}

/// The best few distinct local optima that the guesses lead to.
fn summits(guesses: &[Vec<f64>], kept: usize, context: Context<'_>) -> Vec<Vec<f64>> {
    let climbs = first_steps(guesses, context).into_par_iter();
    let mut summits: Vec<Mix> = climbs.map(|climb| climb.finish(context)).collect();
    summits.sort_by(|a, b| b.value().total_cmp(&a.value()));
    let mut distinct: Vec<Vec<f64>> = Vec::new();
    for summit in summits {
        // Whitened points this close lead to the same optimum on a finer copy.
        let near = |other: &Vec<f64>| {
            crate::vector::norm(&crate::vector::difference(other, summit.point())) < 0.2
        };
        if distinct.len() < kept && !distinct.iter().any(near) {
            distinct.push(summit.point().to_vec());
        }
    }
    distinct
}
