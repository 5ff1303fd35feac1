//! A start changes the time and never the proof, and a plan that is allowed is never lost.

use std::time::Duration;

use gw_ot::Flow;

use super::random::{COSTS, Random};
use super::settings;
use crate::model::settings::{Cost, Initial, Method, Settings};
use crate::model::shape::Shape;
use crate::solve::distance;

#[test]
fn no_run_is_worse_than_the_plan_that_it_began_with() {
    for kind in 0..COSTS {
        let random = &mut Random::new(kind as u64);
        let [a, b] = [14, 17].map(|count| random.shape(count, &[1.0, 0.8]));
        let settings = Settings { max_iterations: Some(20), ..random.cost(kind, 2) };
        let best = distance(&a, &b, &settings).unwrap();
        let initial = Some(Initial::Plan(best.plan.clone().into()));
        for max_points in [None, Some(4)] {
            let (initial, time_limit) = (initial.clone(), Some(Duration::ZERO));
            let again = Settings { initial, time_limit, max_points, ..settings.clone() };
            let found = distance(&a, &b, &again).unwrap();
            assert!(found.distance <= best.distance * (1.0 + 1e-9), "{found:?}");
            assert!(found.lower_bound <= best.distance);
        }
    }
}

#[test]
fn an_alignment_leads_one_local_run_to_its_own_optimum() {
    let random = &mut Random::new(0);
    let (points, turn) = (random.points(40, &[1.0; 3]), random.isometry(3, false));
    let shaken = random.matrix(40, 3) * 0.1 + points.dot(&turn);
    let [a, b] = [points, shaken].map(|points| Shape::new(points).unwrap());
    let initial = Some(Initial::Alignment(turn));
    let settings = Settings { initial, method: Method::Local, ..settings(Cost::Procrustes) };
    let found = distance(&a, &b, &settings).unwrap();
    assert!(found.distance < 0.11 && found.ot_calls < 5, "{found:?}");
}

#[test]
fn a_plan_that_misses_the_weights_is_only_a_guess_and_a_foreign_one_is_refused() {
    let random = &mut Random::new(1);
    let [a, b] = [5, 5].map(|count| random.shape(count, &[1.0, 0.5]));
    let begun = |source, mass| {
        let initial = Some(Initial::Plan([Flow { source, target: 0, mass }].into()));
        distance(&a, &b, &Settings { initial, ..settings(Cost::Igw) })
    };
    let best = distance(&a, &b, &settings(Cost::Igw)).unwrap();
    assert!(begun(0, 50.0).unwrap().distance >= best.lower_bound);
    assert!(begun(5, 1.0).unwrap_err().to_string().contains("joins points 5 and 0"));
    assert!(begun(0, f64::NAN).is_err());
}
