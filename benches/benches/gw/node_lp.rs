//! The LP of a branch-and-bound node: from a corner of its box, from its parent's vertex, and for
//! sixteen faces of the box at once.

use criterion::Criterion;
use gw_benches::gaussian;
use gw_polytope::{Basis, BoxLp};
use ndarray::ArrayView1;

/// As for CGW in space: the entries of a 3×3 matrix.
const VARIABLES: usize = 9;
const WIDTH: usize = 12;
const ROWS: usize = 40;

fn unit(row: ArrayView1<f64>) -> [f64; WIDTH] {
    let norm = row.dot(&row).sqrt();
    std::array::from_fn(|k| row.get(k).map_or(0.0, |entry| entry / norm))
}

pub(crate) fn bench(criterion: &mut Criterion) {
    let mut lp = BoxLp::<WIDTH>::new(VARIABLES);
    (0..VARIABLES).for_each(|variable| lp.set_range(variable, -1.0, 1.0));
    for (slot, row) in gaussian(ROWS, VARIABLES, 0).rows().into_iter().enumerate() {
        lp.set_row(slot, &unit(row), 0.2);
    }
    let solve = |lp: &mut BoxLp<WIDTH>, objective: &[f64; WIDTH], basis: &Basis<WIDTH>| {
        lp.start(objective, basis);
        lp.maximize(f64::NEG_INFINITY)
    };
    let parent = |row| {
        let objective = unit(row);
        solve(&mut lp, &objective, &Basis::default());
        (objective, lp.basis(), lp.point()[0])
    };
    let objectives = gaussian(64, VARIABLES, 1);
    let parents: Vec<_> = objectives.rows().into_iter().map(parent).collect();

    let (mut group, mut parents) = (criterion.benchmark_group("node-lp"), parents.iter().cycle());
    for (name, is_warm) in [("cold", false), ("warm", true)] {
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                let (objective, basis, first) = parents.next().unwrap();
                // The child whose half of the box lacks the parent's vertex.
                let middle = first / 2.0;
                let (lower, upper) = if middle > 0.0 { (-1.0, middle) } else { (middle, 1.0) };
                lp.set_range(0, lower, upper);
                solve(&mut lp, objective, &if is_warm { *basis } else { Basis::default() })
            });
        });
    }
    group.bench_function("shrink", |bencher| {
        bencher.iter(|| {
            (0..VARIABLES).for_each(|variable| lp.set_range(variable, -1.0, 1.0));
            lp.shrink(&[0, 1, 2, 3, 4, 5, 6, 7], &parents.next().unwrap().0)
        });
    });
}
