//! Every interval against exact rational arithmetic, with no slack at all.
//!
//! No plan may cost less than the lower bound, and some plan must cost no more than the distance.
//! The plans tried are all the vertices, which hold the optimum of a convex cost, and for the other
//! costs the solver's own plan and mixes of vertices too.

mod case;
mod cost;
mod known;
mod number;
mod plans;

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};

use gw_solve::{Interrupt, Status, distance_with};
use rayon::prelude::*;

use case::Case;
use cost::{Price, Prices};
use plans::{Plans, midpoint};

/// The error that the check must be able to see.
const NUDGE: f64 = 1e-9;
const MIDPOINTS: usize = 4;

/// Solves one problem, and says what became of it.
fn check(seed: u64) -> Vec<String> {
    let case = Case::new(seed);
    let [a, b] = case.sides.each_ref().map(case::Side::shape);
    // The narrowest interval of all the reports on the way.
    let (mut lower, mut upper, mut reports) = (0f64, f64::INFINITY, 0);
    let solved = distance_with(&a, &b, &case.settings, &Interrupt::default(), |step| {
        (lower, upper) = (lower.max(step.lower_bound), upper.min(step.distance));
        reports += 1;
        if reports > case.interrupt_at { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let solution = match solved {
        Ok(solution) => solution,
        Err(error) if error.to_string().contains("out of the range") => {
            return vec!["refused".into()];
        }
        Err(error) => panic!("{error}"),
    };
    assert_ne!(solution.status, Status::ProofFailed);
    let (lower, upper) = (lower.max(solution.lower_bound), upper.min(solution.distance));

    let plans = Plans::new(&case);
    let (own, vertices) = (plans.next_to(&solution.plan), plans.vertices());
    let others = vertices.iter().step_by(vertices.len().div_ceil(MIDPOINTS));
    let mixes: Vec<_> = others.map(|vertex| midpoint(&own, vertex)).collect();
    let prices = Prices::new(&case, &solution, &plans.total);
    let prices: Vec<Price> =
        [&own].into_iter().chain(&vertices).chain(&mixes).map(|plan| prices.of(plan)).collect();

    let is_too_high = |lower: f64| prices.iter().any(|price| price.compare(lower).is_lt());
    let is_too_low = |upper: f64| prices.iter().all(|price| price.compare(upper).is_gt());
    assert!(!is_too_high(lower), "the lower bound {lower:e} is false: {solution:?} {case:?}");
    assert!(!is_too_low(upper), "the distance {upper:e} is false: {solution:?} {case:?}");

    let mut facts = vec![solution.status.to_string()];
    if lower * (1.0 + NUDGE) > upper {
        facts.extend(is_too_high(lower * (1.0 + NUDGE)).then(|| "raised bound caught".into()));
        facts.extend(is_too_low(upper * (1.0 - NUDGE)).then(|| "lowered distance caught".into()));
    }
    facts
}

fn check_all(seeds: Range<u64>) {
    let count = seeds.end - seeds.start;
    let attempt = |seed| std::panic::catch_unwind(|| check(seed)).map_err(|_| seed);
    let results: Vec<_> = seeds.into_par_iter().map(attempt).collect();
    let mut tally = BTreeMap::<&str, u64>::new();
    results.iter().flatten().flatten().for_each(|fact| *tally.entry(fact).or_default() += 1);
    println!("{tally:#?}");

    let failed: Vec<u64> =
        results.iter().filter_map(|result| result.as_ref().err().copied()).collect();
    assert_eq!(failed, [0; 0], "failed seeds");
    // Neither refusing, nor wide intervals, nor a blind check may pass for truth.
    assert!(tally["refused"] < count / 10 && tally["optimal"] > count / 4);
    assert!(tally["raised bound caught"].min(tally["lowered distance caught"]) > count / 20);
}

#[test]
fn no_interval_misses_and_an_error_of_a_billionth_would_be_caught() {
    check_all(0..1000);
}

#[test]
#[ignore = "takes minutes"]
fn no_interval_misses_in_a_hundred_thousand_more() {
    check_all(1000..101_000);
}
