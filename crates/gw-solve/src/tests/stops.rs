//! However a run stops, it says why, and its bounds hold.

use std::ops::ControlFlow;
use std::time::Duration;

use super::random::Random;
use super::reference::Reference;
use super::settings;
use crate::model::limits::Interrupt;
use crate::model::settings::{Cost, Settings};
use crate::model::solution::Status;
use crate::solve::{distance, distance_with};

#[test]
fn every_limit_leaves_a_plan_and_a_true_interval() {
    let random = &mut Random::new(0);
    for extents in [[1.0, 0.9, 0.8], [1.0, 0.6, 0.2]] {
        let (a, b) = (random.shape(14, &extents), random.shape(15, &extents));
        let full = settings(Cost::Cgw);
        let (best, reference) = (distance(&a, &b, &full).unwrap(), Reference::new(&a, &b, &full));
        assert_eq!(best.status, Status::Optimal);

        let limited = |settings: Settings| distance(&a, &b, &settings).unwrap();
        let interrupt = Interrupt::default();
        let interrupted = distance_with(&a, &b, &full, &interrupt, |progress| {
            assert!(progress.lower_bound <= best.distance && best.lower_bound <= progress.distance);
            if progress.iteration == 12 {
                interrupt.raise();
            }
            ControlFlow::Continue(())
        });
        for (found, status) in [
            (
                limited(Settings { time_limit: Some(Duration::ZERO), ..full.clone() }),
                Status::TimeLimit,
            ),
            (
                limited(Settings { max_iterations: Some(10), ..full.clone() }),
                Status::IterationLimit,
            ),
            (limited(Settings { memory_limit: 20_000, ..full.clone() }), Status::MemoryLimit),
            (interrupted.unwrap(), Status::Interrupted),
        ] {
            assert_eq!(found.status, status);
            reference.check_plan(&found);
            assert!(found.lower_bound <= best.distance && best.lower_bound <= found.distance);
        }
    }
}

#[test]
fn tolerances_of_zero_end_in_an_honest_stall() {
    let random = &mut Random::new(1);
    let (a, b) = (random.shape(5, &[1.0, 0.5]), random.shape(6, &[1.0, 0.5]));
    let exact =
        Settings { rtol: 0.0, atol: 0.0, max_iterations: Some(5000), ..settings(Cost::Cgw) };
    let found = distance(&a, &b, &exact).unwrap();
    assert_eq!(found.status, Status::Stalled);
    assert!(found.lower_bound < found.distance && found.lower_bound > 0.999_999 * found.distance);
}
