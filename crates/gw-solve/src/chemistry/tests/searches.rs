//! Every cost and method under matched bonds.

use gw_ot::Flow;

use super::molecules::{all_maps, conformer};
use crate::methods::branch;
use crate::model::choices::{Cost, Features, Method};
use crate::model::limits::{Interrupt, Limits};
use crate::model::settings::Settings;
use crate::model::shape::Shape;
use crate::model::solution::Status;
use crate::oracle;
use crate::problem::bonds::Bonds;
use crate::search::Bounds;
use crate::search::context::Context;
use crate::search::frank_wolfe::FrankWolfe;
use crate::solve::distance;
use crate::tests::random::{COSTS, Random, problem};

/// The distance of one map, from the transport oracle: each pair has a label of its own.
fn distance_of(map: &[usize], a: &Shape, b: &Shape, settings: &Settings) -> f64 {
    let source = |image: usize| map.iter().position(|&other| other == image).unwrap().to_string();
    let a = a.clone().with_labels((0..map.len()).map(|atom| atom.to_string()).collect()).unwrap();
    let b = b.clone().with_labels((0..map.len()).map(source).collect()).unwrap();
    let (method, starts, settings) = (Method::Local, Some(1), settings.clone());
    let settings = Settings { match_labels: true, match_bonds: false, method, starts, ..settings };
    distance(&a, &b, &settings).unwrap().distance
}

/// The lower bound from branch and bound alone. A good first plan would hide a wrong pruning.
fn bound_from_a_poor_plan(a: &Shape, b: &Shape, settings: &Settings) -> f64 {
    let problem = &problem(a, b, settings);
    let limits = &Limits::starting_now(None, &Interrupt::default());
    let oracle = &*oracle::of(problem, settings, limits).unwrap();
    let context = Context { problem, oracle, settings, limits };
    let first = FrankWolfe::towards(&vec![0.0; problem.coordinates()], context).mix;
    let mut search = branch::search(context, &first).unwrap();
    let mut bounds = Bounds::new(first, problem);
    for _ in 0..settings.max_iterations.unwrap() {
        let is_closed = bounds.upper_bound() <= context.target(bounds.incumbent().value());
        if is_closed || search.step(context, &mut bounds).is_some() {
            break;
        }
    }
    problem.lower_bound(bounds.upper_bound())
}

fn check(seed: usize) {
    let random = &mut Random::new(seed as u64);
    let d = random.pick(&[2, 3, 3]);
    let [a, b] = [(); 2].map(|()| conformer(random, seed / COSTS, d));
    let mut settings = Settings { match_bonds: true, rtol: 1e-2, ..random.cost(seed, d) };
    settings.features = random.pick(&[None, None, Some(Features::Sequence)]);
    let is_form = matches!(settings.cost, Cost::Form(_));
    let convex = problem(&a, &b, &settings).convex && !is_form;
    // In 3D, the boxes can take seconds to close on a cost that is far from convex.
    let closes = convex || d == 2 && !is_form;
    settings.max_iterations = Some(if closes { 2000 } else { 10 });

    let costs = all_maps(&a, &b, true).into_iter().map(|map| distance_of(&map, &a, &b, &settings));
    let least = costs.fold(f64::INFINITY, f64::min);
    let bound = bound_from_a_poor_plan(&a, &b, &settings);
    assert!(bound <= least, "seed {seed}: {bound} is above {least}");

    for method in [Method::Auto, Method::Local, Method::Sandwich] {
        let steps = if method == Method::Auto { settings.max_iterations } else { Some(10) };
        let settings = Settings { method, max_iterations: steps, ..settings.clone() };
        let found = distance(&a, &b, &settings).unwrap();
        assert!(found.lower_bound <= least, "seed {seed}: {least}, {found:?}");
        // Where the cost is not convex, a mix of maps can beat each of them.
        assert!(!convex || found.distance >= least - 1e-5, "seed {seed}: {least}, {found:?}");
        let closes = method == Method::Auto && closes;
        assert!(!closes || found.status == Status::Optimal, "seed {seed}: {}", found.status);
    }
}

#[test]
fn bounds_hold_against_all_maps() {
    let failed = |&seed: &usize| std::panic::catch_unwind(|| check(seed)).is_err();
    assert_eq!((0..16 * COSTS).filter(failed).collect::<Vec<_>>(), [0; 0], "failed seeds");
}

#[test]
fn only_maps_are_admitted_as_plans() {
    let random = &mut Random::new(1);
    for graph in 0..8 {
        let [a, b] = [(); 2].map(|()| conformer(random, graph, 3));
        let (bonds, kept) = (Bonds::between([&a, &b]).unwrap().unwrap(), all_maps(&a, &b, true));
        for map in all_maps(&a, &b, false) {
            let flow = |source: usize| Flow { source, target: map[source], mass: a.weights()[0] };
            let plan: Vec<_> = (0..map.len()).map(flow).collect();
            assert_eq!(bonds.admits(&plan), kept.contains(&map));
            assert!(!bonds.admits(&plan[1..]));
        }
    }
}
