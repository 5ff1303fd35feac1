//! No lower bound exceeds the enumerated optimum, on small random problems of every kind.

use std::ops::Range;

use ndarray::{Array1, Array2};

use super::random::{COSTS, Random, problem};
use super::reference::Reference;
use crate::methods::branch;
use crate::model::limits::{Interrupt, Limits};
use crate::model::settings::{Backend, Cost, Features, Method, Settings};
use crate::model::shape::Shape;
use crate::model::solution::Status;
use crate::oracle::transport::Transports;
use crate::search::Bounds;
use crate::search::context::Context;
use crate::search::frank_wolfe::FrankWolfe;
use crate::solve::distance;

/// Round, long, thin or flat; sometimes with ties or a symmetry; weighted in whole units, or not at all.
fn shape(random: &mut Random, d: usize, units: usize, weighted: bool) -> Shape {
    let count = if weighted { units - random.below(4) } else { units };
    let extents =
        [1.0, random.pick(&[1.0, 1.0, 1.0, 0.4]), random.pick(&[1.0, 1.0, 1.0, 0.3, 1e-3, 0.0])];
    let mut points = random.points(count, &extents[..d]);
    if random.below(8) == 0 {
        points.mapv_inplace(f64::round);
    }
    let mut weights = Array1::ones(count);
    (count..units).for_each(|_| weights[random.below(count)] += 1.0);
    if random.below(4) == 0 {
        symmetrize(&mut points, &weights);
        points += &(random.matrix(count, d) * random.pick(&[0.0, 1e-6, 1e-4]));
    }
    Shape::new(points).unwrap().with_weights(weights).unwrap()
}

/// Makes a half turn swap points of equal weight in pairs, and puts the others on its axis.
fn symmetrize(points: &mut Array2<f64>, weights: &Array1<f64>) {
    let mut single: Vec<usize> = Vec::new();
    let turn = Array1::from_shape_fn(points.ncols(), |axis| if axis < 2 { -1.0 } else { 1.0 });
    for i in 0..weights.len() {
        match single.iter().position(|&j| weights[j] == weights[i]) {
            Some(place) => {
                let image = &points.row(single.remove(place)) * &turn;
                points.row_mut(i).assign(&image);
            }
            None => single.push(i),
        }
    }
    for i in single {
        points.row_mut(i).zip_mut_with(&turn, |x, sign| *x *= sign.max(0.0));
    }
}

/// Gives one problem in four features, which any symmetry of its points need not keep.
fn with_features(shapes: [Shape; 2], settings: &mut Settings, seed: u64) -> [Shape; 2] {
    let random = &mut Random::new(!seed);
    if seed.is_multiple_of(4) {
        settings.features =
            Some(random.pick(&[Features::Label, Features::Sequence, Features::Columns]));
        settings.feature_weight = Some(random.pick(&[1e-3, 0.1, 1.0]));
    }
    shapes.map(|shape| {
        let labels = (0..shape.len()).map(|_| random.pick(&["C", "N", "O"]).into()).collect();
        let features = random.matrix(shape.len(), 2);
        shape.with_labels(labels).unwrap().with_features(features).unwrap()
    })
}

/// The lower bound from branch and bound alone. A good first plan would hide a wrong pruning.
pub(super) fn bound_from_a_poor_plan(a: &Shape, b: &Shape, settings: &Settings, steps: u64) -> f64 {
    let (problem, limits) =
        (&problem(a, b, settings), &Limits::starting_now(None, &Interrupt::default()));
    let oracle =
        &Transports::new(&problem.clouds, &problem.groups, Backend::Exact, limits).unwrap();
    let context = Context { problem, oracle, settings, limits };
    let mut bounds =
        Bounds::new(FrankWolfe::towards(&vec![0.0; problem.coordinates()], context).mix, problem);
    let found = &FrankWolfe::from(bounds.incumbent().clone(), problem.size).finish(context);
    let mut search = branch::search(context, found).unwrap();
    for _ in 0..steps {
        let closed = problem.lower_bound(bounds.upper_bound())
            >= settings
                .sufficient_bound(problem.distance(bounds.incumbent().value()), problem.size);
        if closed || search.step(context, &mut bounds).is_some() {
            break;
        }
    }
    problem.lower_bound(bounds.upper_bound())
}

fn check(seed: u64) {
    let random = &mut Random::new(seed);
    let (d, units, weighted) = (
        random.pick(&[1, 2, 2, 2, 3, 3, 3, 3, 3, 3]),
        random.pick(&[5, 6, 7, 7]),
        random.below(3) > 0,
    );
    let a = shape(random, d, units, weighted);
    let b = match random.below(6) {
        0 => a.mirrored(),
        1 => {
            let shaken = random.matrix(a.len(), d) * random.pick(&[0.1, 1e-3]) + a.points();
            Shape::new(shaken).unwrap().with_weights(a.weights().to_owned()).unwrap()
        }
        _ => shape(random, d, units, weighted),
    };
    let mut settings = random.cost(seed as usize % COSTS, d);
    let [a, b] = with_features([a, b], &mut settings, seed);
    let convex = problem(&a, &b, &settings).convex;
    // In 3D, the boxes can take seconds to close on a cost that is far from convex.
    let closes = d < 3
        || settings.cost == Cost::Dgw && settings.features.is_none()
        || convex && !matches!(settings.cost, Cost::Form(_));
    let steps = match settings.cost {
        _ if closes => 20_000,
        Cost::Form(_) => 14,
        _ => 24,
    };
    settings.rtol = if convex { random.pick(&[1e-2, 1e-4]) } else { 1e-2 };
    settings.max_iterations = Some(steps);

    let reference = Reference::new(&a, &b, &settings);
    let least = reference.least_cost(units, (!convex).then_some(random)) + reference.slack;
    let bound = bound_from_a_poor_plan(&a, &b, &settings, steps);
    assert!(bound * bound <= least, "seed {seed}: {bound} is above {}", least.sqrt());

    let stopped = Settings { max_iterations: Some(3), ..settings.clone() };
    let inexact = Settings { transport: Backend::Sinkhorn, ..stopped.clone() };
    let local = Settings { method: Method::Local, ..settings.clone() };
    let other = [stopped, inexact, local][seed as usize / COSTS % 3].clone();
    for (settings, closes) in [(settings, closes), (other, false)] {
        let found = distance(&a, &b, &settings).unwrap();
        reference.check_plan(&found);
        assert!(found.lower_bound.powi(2) <= least, "seed {seed}: {least}, {found:?}");
        assert!(!closes || found.status == Status::Optimal, "seed {seed}: {found:?}");
    }
}

fn check_all(seeds: Range<u64>) {
    let failed = |&seed: &u64| std::panic::catch_unwind(|| check(seed)).is_err();
    assert_eq!(seeds.filter(failed).collect::<Vec<_>>(), [0; 0], "failed seeds");
}

#[test]
fn bounds_hold_on_small_problems() {
    check_all(0..360);
}

#[test]
#[ignore = "takes minutes"]
fn bounds_hold_on_twenty_thousand_more() {
    std::thread::scope(|scope| {
        scope.spawn(|| check_all(360..10_360));
        check_all(10_360..20_360);
    });
}
