//! Bounds that come without a plan, against the exact optimum.

use std::sync::atomic::{AtomicUsize, Ordering};

use gw_ot::{Answer, Request, Transport};

use crate::case::Case;

#[test]
fn a_bound_without_a_plan_is_true_on_awkward_clouds() {
    let mut without_plan = 0;
    for seed in 0..120 {
        let case = Case::awkward(seed, 210..460);
        let optimum = case.solve(&case.exact(), case.request()).value();
        let (mut transport, mut answer) = (case.exact(), Answer::default());
        let typical = case.nearby([0.0, 0.1, 3.0][seed as usize % 3]);
        transport.prepare(&typical).unwrap();
        transport.solve(&Request::new(&typical).bound_only(0.0), &mut answer).unwrap();
        for (margin, passes) in [(0.1, usize::MAX), (1e-3, 2), (1e-4, usize::MAX)] {
            let (warm, looks) = (answer.warm_start(), AtomicUsize::new(0));
            let stop = || looks.fetch_add(1, Ordering::Relaxed) >= passes;
            let request = case.request().warm(Some(&warm)).stop(&stop);
            let level = optimum + margin * case.size();
            transport.solve(&request.bound_only(level), &mut answer).unwrap();
            assert!(answer.bound() + 1e-15 * case.size() >= optimum, "seed {seed}");
            without_plan += usize::from(answer.plan().is_empty());
        }
    }
    assert!(without_plan > 40, "only {without_plan} bounds came from a descent");
}

/// The first guess at the potentials is then the best, so nothing but rounding is left to lose.
#[test]
fn single_precision_is_paid_for_between_a_cloud_and_itself() {
    for count in (410..900).step_by(20) {
        let plain = Case::plain(count, count, true);
        let direction = vec![1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0];
        let case = Case { y: plain.x.clone(), b: plain.a.clone(), direction, ..plain };
        let optimum = case.scores().diag().dot(&case.a) / case.a.sum();
        let mut answer = Answer::default();
        case.exact().solve(&case.request().bound_only(2.0 * optimum), &mut answer).unwrap();
        assert!(answer.plan().is_empty());
        assert!((optimum..1.0001 * optimum).contains(&answer.bound()), "{count} points");
    }
}

#[test]
fn a_bound_is_tighter_the_nearer_its_level() {
    let case = Case::plain(900, 700, true);
    let optimum = case.solve(&case.exact(), case.request()).value();
    for margin in [1e-1, 1e-2, 1e-3, 1e-5, 1e-9] {
        let (level, mut answer) = (optimum * (1.0 + margin), Answer::default());
        case.exact().solve(&case.request().bound_only(level), &mut answer).unwrap();
        assert!(
            (optimum..level).contains(&answer.bound()),
            "{optimum} {} {}",
            answer.value(),
            answer.bound()
        );
        assert_eq!(answer.plan().is_empty(), margin > 1e-4, "{margin}");
    }
}
