//! One transport: cold, warm from a nearby direction, and loose with each iterative back end.

use criterion::{Criterion, SamplingMode};
use gw_benches::{Law, Pair, gaussian};
use gw_ot::{Answer, Exact, Request, Sinkhorn, Transport};
use ndarray::Array2;

/// Directions that each benchmark cycles through, so that no branch predictor learns one.
const DIRECTIONS: u64 = 16;
/// How far each entry of a warm direction lies from its start's, in deviations.
const STEP: f64 = 0.01;

pub(crate) fn bench(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("transport");
    group.sampling_mode(SamplingMode::Flat);
    for dimension in [2, 3] {
        let centre = Array2::<f64>::eye(dimension);
        let nearby = |seed| &centre + STEP * gaussian(dimension, dimension, seed);
        let directions: Vec<Vec<f64>> =
            (0..DIRECTIONS).map(|seed| nearby(seed).into_iter().collect()).collect();
        let centre: Vec<f64> = centre.into_iter().collect();
        for points in [20, 100, 1000, 5000] {
            let uniform = Pair::new(Law::Gaussian(dimension), points);
            for pair in [uniform, uniform.weighted()] {
                let [(x, a), (y, b)] = pair.sample();
                let (x, a, y, b) = (x.view(), a.view(), y.view(), b.view());
                let exact = Exact::new(x, a, y, b).unwrap();
                let sinkhorn = Sinkhorn::new(x, a, y, b).unwrap();
                let mut add = |name, transport: &dyn Transport, is_warm: bool, tolerance| {
                    let (mut answer, mut warm) = (Answer::default(), None);
                    let mut directions = directions.iter().cycle();
                    group.bench_function(format!("{name}/{pair}"), |bencher| {
                        if is_warm && warm.is_none() {
                            transport.solve(&Request::new(&centre), &mut answer).unwrap();
                            warm = Some(answer.warm_start());
                        }
                        bencher.iter(|| {
                            let request = Request::new(directions.next().unwrap());
                            let request = request.warm(warm.as_ref()).tolerance(tolerance);
                            transport.solve(&request, &mut answer).unwrap();
                            answer.bound()
                        });
                    });
                };
                add("cold", &exact, false, 0.0);
                add("warm", &exact, true, 0.0);
                for (exact_name, sinkhorn_name, tolerance) in
                    [("exact-2e-2", "sinkhorn-2e-2", 2e-2), ("exact-2e-3", "sinkhorn-2e-3", 2e-3)]
                {
                    add(exact_name, &exact, false, tolerance);
                    add(sinkhorn_name, &sinkhorn, false, tolerance);
                }
            }
        }
    }
}
