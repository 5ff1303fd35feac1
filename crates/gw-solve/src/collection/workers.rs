//! One pair to each thread, until the pairs run out.
//!
//! Pairs are not `rayon` jobs: a thread that waited inside one pair would start another, and the
//! first pair's clock would run on. So each thread of a private pool takes pairs in a loop, and
//! a thread whose loop has ended helps with the parallel steps of the pairs that are left.

use std::ops::ControlFlow;
use std::sync::{Barrier, Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use crate::model::error::Error;
use crate::model::limits::{Interrupt, Limits};
use crate::model::settings::Settings;
use crate::model::solution::{Solution, Status};
use crate::problem::prepared::Prepared;

type Pairs<'a> = dyn Iterator<Item = [usize; 2]> + Send + 'a;
type Solver<'a> = dyn Fn([usize; 2], &Settings, &Interrupt) -> Result<Solution, Error> + Sync + 'a;
type Report<'a> = dyn FnMut([usize; 2], Solution) -> ControlFlow<()> + Send + 'a;

/// Does brief work on each item, on the settings' threads. An error is that of the first to fail.
pub(super) fn try_each<T: Sync, U: Send>(
    items: &[T],
    settings: &Settings,
    work: impl Fn(usize, &T) -> Result<U, Error> + Sync,
) -> Result<Vec<U>, Error> {
    let all = || items.par_iter().enumerate().map(|(place, item)| work(place, item)).collect();
    settings.on_threads::<Vec<_>>(all)?.into_iter().collect()
}

/// One pair on its own clock, with no one watching.
pub(super) fn solve_prepared(
    pair: [&Prepared; 2],
    settings: &Settings,
    interrupt: &Interrupt,
) -> Result<Solution, Error> {
    let limits = Limits::starting_now(settings.time_limit, interrupt);
    crate::solve::solve(pair, settings, &limits, &mut |_| ControlFlow::Continue(()))
}

/// Has `solver` solve each pair, under its share of the settings' memory, and reports it. After a
/// break or an interrupt, the pairs under way are dropped unreported.
pub(crate) fn solve(
    solver: &Solver<'_>,
    settings: &Settings,
    pairs: &mut Pairs<'_>,
    interrupt: &Interrupt,
    report: &mut Report<'_>,
) -> Result<(), Error> {
    let threads = settings.threads.unwrap_or_else(rayon::current_num_threads);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.map_err(|error| Error::Threads(error.to_string()))?;
    let stop = interrupt.child();
    let work = Work { solver, pairs: Mutex::new(pairs), report: Mutex::new(report), stop };

    let alone = Settings { threads: None, ..settings.clone() };
    let shared = Settings { memory_limit: alone.memory_limit / threads, ..alone.clone() };
    // Without this, a thread could begin its loop while it waits inside a step of another's pair.
    let all_begun = Barrier::new(threads);
    let outgrown = pool.broadcast(|_| {
        all_begun.wait();
        work.take_pairs(&shared, threads > 1).inspect_err(|_| work.stop.raise())
    });
    // A pair that outgrew its share gets all the memory, so that no result depends on the threads.
    for pair in outgrown.into_iter().collect::<Result<Vec<_>, _>>()?.concat() {
        if !work.stop.is_raised() {
            work.report(pair, pool.install(|| work.solve(pair, &alone))?);
        }
    }
    Ok(())
}

struct Work<'a, 'p, 'r> {
    solver: &'a Solver<'a>,
    pairs: Mutex<&'a mut Pairs<'p>>,
    report: Mutex<&'a mut Report<'r>>,
    stop: Interrupt,
}

impl Work<'_, '_, '_> {
    /// One thread's loop. Returns the pairs that it put off for want of memory.
    fn take_pairs(&self, settings: &Settings, may_put_off: bool) -> Result<Vec<[usize; 2]>, Error> {
        let next = || lock(&self.pairs).next().filter(|_| !self.stop.is_raised());
        let mut outgrown = Vec::new();
        while let Some(pair) = next() {
            let solution = self.solve(pair, settings)?;
            if may_put_off && solution.status == Status::MemoryLimit {
                outgrown.push(pair);
            } else {
                self.report(pair, solution);
            }
        }
        Ok(outgrown)
    }

    fn solve(&self, pair: [usize; 2], settings: &Settings) -> Result<Solution, Error> {
        (self.solver)(pair, settings, &self.stop).map_err(|error| error.in_pair(pair))
    }

    fn report(&self, pair: [usize; 2], solution: Solution) {
        let mut report = lock(&self.report);
        if !self.stop.is_raised() && report(pair, solution).is_break() {
            self.stop.raise();
        }
    }
}

/// The pool passes a thread's panic on to the caller, so poison needs no second report.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
