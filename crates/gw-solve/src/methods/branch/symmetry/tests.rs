//! Every plan has a copy within the cuts, whose `Q` is lower by at most the margin.

use ndarray::{Array2, array};

use super::{Symmetry, orbit};
use crate::model::limits::{Interrupt, Limits};
use crate::model::settings::{Backend, Cost, Settings};
use crate::model::shape::Shape;
use crate::model::solution::Status;
use crate::oracle::transport::Transports;
use crate::search::context::Context;
use crate::search::frank_wolfe::FrankWolfe;
use crate::solve::distance;
use crate::tests::random::{Random, problem};
use crate::tests::settings;
use gw_ot::Flow;

fn cube() -> Array2<f64> {
    Array2::from_shape_fn((8, 3), |(i, axis)| (i >> axis & 1) as f64)
}

fn octahedron() -> Array2<f64> {
    Array2::from_shape_fn((6, 3), |(i, axis)| f64::from(i / 2 == axis) * [1.0, -1.0][i % 2])
}

#[test]
fn some_copy_of_every_plan_lies_within_the_cuts() {
    let mut cuts = 0;
    for seed in 0..40 {
        let random = &mut Random::new(seed);
        let noise = random.pick(&[0.0, 1e-6, 1e-4]);
        let [a, b] = [cube(), octahedron()].map(|points| {
            let extents = array![1.0, random.pick(&[1.0, 0.7]), random.pick(&[1.0, 0.4])];
            let shaken = random.matrix(points.nrows(), 3) * noise + points * extents;
            Shape::new(shaken.dot(&random.isometry(3, true))).unwrap()
        });
        let settings = &Settings { rtol: 0.05, ..random.cost(seed as usize % 4, 3) };
        let (problem, limits) =
            (&problem(&a, &b, settings), &Limits::starting_now(None, &Interrupt::default()));
        let oracle =
            &Transports::new(&problem.clouds, &problem.groups, Backend::Exact, limits).unwrap();
        let context = Context { problem, oracle, settings, limits };
        let mut plan = || {
            let guess: Vec<_> = random.matrix(1, problem.coordinates()).into_iter().collect();
            FrankWolfe::towards(&guess, context).mix
        };
        let symmetry = Symmetry::new(context, &plan());
        cuts += symmetry.cuts.len();

        let [left, right] = problem.clouds.each_ref().map(|cloud| {
            let mut all = orbit::candidates(cloud, &[0; 8]);
            all.push((0..cloud.len()).collect());
            all
        });
        for mix in [plan(), plan()] {
            let within = |p: &[usize], q: &[usize]| {
                let moved = |f: Flow| Flow { source: p[f.source], target: q[f.target], ..f };
                let point =
                    problem.point_of(&mix.plan().into_iter().map(moved).collect::<Vec<_>>());
                let value = problem.objective.value(&point);
                value + symmetry.margin(context, value) >= mix.value()
                    && symmetry.most_violated(&point).is_none()
            };
            assert!(left.iter().any(|p| right.iter().any(|q| within(p, q))), "seed {seed}");
        }
    }
    assert!(cuts > 2000, "{cuts}");
}

#[test]
fn a_cube_against_an_octahedron_closes_in_few_steps() {
    let [a, b] = [cube(), octahedron()].map(|points| Shape::new(points).unwrap());
    for cost in [Cost::Cgw, Cost::Igw, Cost::Gw2] {
        let settings = Settings { max_iterations: Some(300), ..settings(cost) };
        assert_eq!(distance(&a, &b, &settings).unwrap().status, Status::Optimal);
    }
}
