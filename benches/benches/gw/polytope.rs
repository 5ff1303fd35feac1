//! The double description's update: tangent planes of the unit ball, cut from a simplex.

use criterion::{Criterion, Throughput};
use gw_benches::gaussian;
use gw_polytope::{Budget, Polytope};

pub(crate) fn bench(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("polytope");
    // The sandwich's dimensions: `igw` and `gw2` in the plane, and `igw` in space.
    for (dimension, cuts) in [(4, 1000), (5, 300), (9, 40)] {
        let normals = gaussian(cuts, dimension, 0);
        let side = |k| (0..dimension).map(|axis| -f64::from(axis == k)).collect();
        let mut sides: Vec<(Vec<f64>, f64)> = (0..dimension).map(|k| (side(k), 1.0)).collect();
        sides.push((vec![1.0; dimension], (dimension as f64).sqrt()));
        group.throughput(Throughput::Elements(cuts as u64));
        group.bench_function(format!("{cuts}-cuts-in-{dimension}d"), |bencher| {
            bencher.iter(|| {
                let mut polytope = Polytope::simplex(&sides).unwrap();
                for normal in normals.rows() {
                    let offset = normal.dot(&normal).sqrt();
                    polytope.cut(normal.as_slice().unwrap(), offset, Budget::UNLIMITED).unwrap();
                }
                polytope.vertex_count()
            });
        });
    }
}
