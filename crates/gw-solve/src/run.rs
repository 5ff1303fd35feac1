//! The one loop: it steps a search, reports progress, and decides when and why to stop.

use std::ops::ControlFlow;

use gw_ot::Flow;

use crate::model::choices::Method;
use crate::model::limits::Limits;
use crate::model::settings::Settings;
use crate::model::solution::{Caveat, Progress, Status};

/// Sees every progress report, and may stop the run.
pub(crate) type Observer<'a> = dyn FnMut(&Progress) -> ControlFlow<()> + 'a;

/// How a run ended.
pub(crate) struct Outcome {
    pub(crate) plan: Vec<Flow>,
    pub(crate) progress: Progress,
    pub(crate) status: Status,
    pub(crate) method: Method,
}

impl Outcome {
    /// If the bounds contradict each other, says so and keeps only the trivial lower one.
    pub(crate) fn withdraw_if_broken(&mut self) -> Option<Caveat> {
        (self.status == Status::ProofFailed || self.progress.is_contradictory()).then(|| {
            (self.status, self.progress.lower_bound) = (Status::ProofFailed, 0.0);
            Caveat::ProofFailed
        })
    }
}

/// A search under way, as the loop sees it.
pub(crate) trait Steps {
    /// What is known so far. The interval is never clamped: one that is empty is a broken proof.
    fn progress(&self) -> Progress;

    /// Does one step, and counts it if it is an iteration. Returns the reason if it can do no more.
    fn step(&mut self) -> Option<Status>;
}

/// Steps a search until something stops it. Only `counted` steps can run out of iterations.
pub(crate) fn drive(
    run: &mut dyn Steps,
    counted: bool,
    settings: &Settings,
    limits: &Limits,
    observer: &mut Observer<'_>,
) -> Status {
    let mut finished = None;
    loop {
        let progress = run.progress();
        if progress.is_contradictory() {
            return Status::ProofFailed;
        }
        let asked_to_stop = observer(&progress).is_break();
        let out_of_iterations = counted && settings.max_iterations == Some(progress.iteration);
        let status = (settings.is_met_by(&progress).then_some(Status::Optimal))
            .or(limits.reached())
            .or(asked_to_stop.then_some(Status::Interrupted))
            .or(finished)
            .or(out_of_iterations.then_some(Status::IterationLimit));
        if let Some(status) = status {
            return status;
        }
        finished = run.step();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::limits::Interrupt;

    /// A search whose bound passes its own plan.
    struct Faulty(f64);

    impl Steps for Faulty {
        fn progress(&self) -> Progress {
            Progress { distance: 1.0, lower_bound: self.0, scale: 1.0, ..Progress::default() }
        }

        fn step(&mut self) -> Option<Status> {
            self.0 = 1f64.next_up();
            None
        }
    }

    #[test]
    fn a_bound_beyond_a_plan_is_never_reported() {
        let (run, limits) = (&mut Faulty(0.5), Limits::starting_now(None, &Interrupt::default()));
        let status = drive(run, true, &Settings::default(), &limits, &mut |progress| {
            assert_eq!(progress.lower_bound, 0.5);
            ControlFlow::Continue(())
        });
        let mut outcome =
            Outcome { plan: Vec::new(), progress: run.progress(), status, method: Method::Branch };
        assert_eq!(outcome.withdraw_if_broken(), Some(Caveat::ProofFailed));
        assert_eq!((outcome.status, outcome.progress.lower_bound), (Status::ProofFailed, 0.0));
    }
}
