//! Whole solves on one thread, from points to a distance.

use criterion::{Criterion, SamplingMode};
use gw_benches::{Law, Pair};
use gw_solve::{Cost, Method, Settings, Shape, Status};

pub(crate) fn bench(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("solve");
    group.sampling_mode(SamplingMode::Flat);
    for (cost, method, pair) in [
        (Cost::Gw2, Method::Auto, Pair::new(Law::Disc, 100)),
        (Cost::Gw2, Method::Auto, Pair::new(Law::Disc, 500)),
        (Cost::Cgw, Method::Auto, Pair::new(Law::Gaussian(2), 200).weighted()),
        (Cost::Cgw, Method::Auto, Pair::new(Law::Slab, 10)),
        (Cost::Cgw, Method::Auto, Pair::new(Law::Slab, 100)),
        (Cost::Cgw, Method::Auto, Pair::new(Law::Gaussian(3), 30)),
        (Cost::Procrustes, Method::Auto, Pair::new(Law::Gaussian(3), 100)),
        (Cost::Dgw, Method::Auto, Pair::new(Law::Gaussian(3), 30)),
        (Cost::Igw, Method::Sandwich, Pair::new(Law::Gaussian(2), 100)),
        (Cost::Gw2, Method::Local, Pair::new(Law::Gaussian(3), 1000)),
    ] {
        let name = format!("{cost}-{method}/{pair}");
        let [a, b] = pair.sample().map(|(x, a)| Shape::new(x).unwrap().with_weights(a).unwrap());
        let mut settings = Settings::default();
        (settings.cost, settings.method, settings.threads) = (cost, method, Some(1));
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                let solution = gw_solve::distance(&a, &b, &settings).unwrap();
                assert!(matches!(solution.status, Status::Optimal | Status::Local));
                solution.distance
            });
        });
    }
}
