//! The back ends against each other.

use gw_ot::{Answer, Exact, Request, Transport};
use ndarray::{Array1, Array2};
use rand::{RngExt, SeedableRng};

#[test]
fn plans_are_couplings_that_meet_their_bounds() {
    let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
    let mut answer = Answer::default();
    for round in 0..2000 {
        let (n, m) = (rng.random_range(1..30), rng.random_range(1..30));
        let mut draw = || if round % 2 == 0 { rng.random() } else { rng.random_range(1..4) as f64 };
        let (x, y) = (
            Array2::from_shape_simple_fn((n, 2), &mut draw),
            Array2::from_shape_simple_fn((m, 2), &mut draw),
        );
        let (a, b) = (
            Array1::from_shape_simple_fn(n, &mut draw),
            Array1::from_shape_simple_fn(m, &mut draw),
        );
        let g = [draw(), draw(), -draw(), draw()];
        Exact::new(x.view(), a.view(), y.view(), b.view())
            .unwrap()
            .solve(&Request::new(&g), &mut answer)
            .unwrap();
        assert!(answer.bound() - answer.value() < 1e-12);
        let (mut a, mut b) = (&a / a.sum(), &b / b.sum());
        for flow in answer.plan() {
            a[flow.source] -= flow.mass;
            b[flow.target] -= flow.mass;
        }
        assert!(a.iter().chain(&b).all(|left| left.abs() < 1e-14));
    }
}
