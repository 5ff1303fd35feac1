//! Multi-start Frank-Wolfe. Large shapes try their starts on coarse copies first.

mod starts;

use rayon::prelude::*;

use crate::model::error::Error;
use crate::model::settings::{Backend, Cost, Method};
use crate::model::solution::Status;
use crate::model::vector::{difference, norm};
use crate::oracle::transport::Transports;
use crate::search::active_set::ActiveSet;
use crate::search::context::Context;
use crate::search::frank_wolfe::FrankWolfe;
use crate::search::{Bounds, Search};

/// The sizes of the coarse copies, and how many of its best results each passes on.
const SKETCHES: [(usize, usize); 3] = [(64, 12), (256, 4), (2048, 1)];
/// A sketch pays only if the shape has this many times its points.
const SKETCH_RATIO: usize = 3;
/// A run is dropped when this many steps like its last would not reach the best plan.
const PATIENCE: f64 = 30.0;

pub(crate) struct Local {
    runs: Vec<FrankWolfe>,
}

impl Local {
    /// Makes the first step from every start, and returns the best plan among them.
    pub(crate) fn begin(context: Context<'_>) -> Result<(Self, ActiveSet), Error> {
        let Context { problem, settings, limits, .. } = context;
        let mut guesses: Vec<_> = starts::guesses(problem, settings).take(count(context)).collect();
        for (size, kept) in SKETCHES {
            if settings.starts.is_none()
                && settings.initial.is_none()
                && problem.bonds.is_none()
                && problem.points() >= SKETCH_RATIO * size
                && !context.stopped()
            {
                let (clouds, groups) = problem.sketch(size, limits);
                let oracle = Transports::new(&clouds, &groups, Backend::Exact, limits)?;
                guesses = maxima(&guesses, kept, Context { oracle: &oracle, ..context });
            }
        }
        if settings.cost == Cost::Gw2
            && settings.method == Method::Local
            && settings.starts.is_none()
        {
            // The product plan, where other solvers start: only `gw2` has a gradient there.
            guesses.push(vec![0.0; problem.coordinates()]);
        }
        let runs = first_steps(&guesses, context);
        let mixes = runs.iter().map(|run| &run.mix);
        let best = mixes.reduce(|best, mix| if mix.value() > best.value() { mix } else { best });
        let best = best.expect("the first start is always made").clone();
        Ok((Self { runs }, best))
    }
}

impl Search for Local {
    fn step(&mut self, context: Context<'_>, bounds: &mut Bounds) -> Option<Status> {
        self.runs.par_iter_mut().filter(|_| !context.stopped()).for_each(|c| c.step(context));
        self.runs.iter().for_each(|run| bounds.keep(&run.mix));
        let best = bounds.incumbent().value();
        let hopeful = |run: &FrankWolfe| run.mix.value() + PATIENCE * run.gain >= best;
        self.runs.retain(|run| !run.is_done() && hopeful(run));
        self.runs.sort_by(|a, b| b.mix.value().total_cmp(&a.mix.value()));
        self.runs.dedup_by(|a, b| a.mix.point() == b.mix.point());
        self.runs.is_empty().then_some(Status::Local)
    }
}

/// A certified search finds the best plan in any case, so it needs fewer starts.
fn count(context: Context<'_>) -> usize {
    let [rows, columns] = context.problem.dimensions();
    let thorough = context.settings.method == Method::Local;
    context.settings.starts.unwrap_or(match (rows.max(columns), thorough) {
        _ if context.settings.initial.is_some() => 1,
        (1, _) => 2,
        (2, false) if !context.is_large() => 1,
        (2, false) => 4,
        (2, true) | (_, false) => 16,
        (_, true) => 64,
    })
}

fn first_steps(guesses: &[Vec<f64>], context: Context<'_>) -> Vec<FrankWolfe> {
    let wanted =
        guesses.par_iter().enumerate().filter(|(place, _)| *place == 0 || !context.stopped());
    wanted.map(|(_, guess)| FrankWolfe::towards(guess, context)).collect()
}

/// The best few distinct local optima that the guesses lead to.
fn maxima(guesses: &[Vec<f64>], kept: usize, context: Context<'_>) -> Vec<Vec<f64>> {
    let runs = first_steps(guesses, context).into_par_iter();
    let mut maxima: Vec<ActiveSet> = runs.map(|run| run.finish(context)).collect();
    maxima.sort_by(|a, b| b.value().total_cmp(&a.value()));
    let mut distinct: Vec<Vec<f64>> = Vec::new();
    for maximum in maxima {
        // Whitened points this close lead to the same optimum on a finer copy.
        let near = |other: &Vec<f64>| norm(&difference(other, maximum.point())) < 0.2;
        if distinct.len() < kept && !distinct.iter().any(near) {
            distinct.push(maximum.point().to_vec());
        }
    }
    distinct
}
