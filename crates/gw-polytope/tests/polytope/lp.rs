//! The LP over a box against the vertices of its feasible set, found by trying every basis.

use gw_polytope::{Basis, BoxLp, LP_ROWS};

use crate::random::{Random, dot, reach};

type Row = ([f64; 4], f64);

fn padded(vector: Vec<f64>) -> [f64; 4] {
    std::array::from_fn(|i| vector.get(i).copied().unwrap_or(0.0))
}

fn cross(a: &[f64], b: &[f64]) -> Vec<f64> {
    (0..3).map(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]).collect()
}

/// The rows of the box `[−1, 1]³`.
fn faces() -> Vec<Row> {
    let face =
        |k: usize| (std::array::from_fn(|j| f64::from(k / 2 == j) * [1.0, -1.0][k % 2]), 1.0);
    (0..6).map(face).collect()
}

/// By Cramer's rule, in three variables.
fn vertices(rows: &[Row]) -> Vec<Vec<f64>> {
    let mut vertices = Vec::new();
    for (i, (a, p)) in rows.iter().enumerate() {
        for (j, (b, q)) in rows[..i].iter().enumerate() {
            for (c, r) in &rows[..j] {
                let (bc, ca, ab) = (cross(b, c), cross(c, a), cross(a, b));
                let volume = dot(a, &bc);
                let x: Vec<_> =
                    (0..3).map(|k| (p * bc[k] + q * ca[k] + r * ab[k]) / volume).collect();
                if volume.abs() > 1e-9 && rows.iter().all(|(n, b)| dot(n, &x) <= b + 1e-12) {
                    vertices.push(x);
                }
            }
        }
    }
    vertices
}

#[test]
fn the_bound_is_the_maximum_as_rows_come_and_go() {
    let mut empty = 0;
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let ties = seed % 2 == 0;
        let mut lp = BoxLp::<4>::new(3);
        let mut rows = faces();
        (0..3).for_each(|i| lp.set_range(i, -1.0, 1.0));
        let mut basis = Basis::default();
        for step in 0..20 {
            let mut draw = || padded(if ties { random.lattice(3) } else { random.direction(3) });
            let (objective, normal, offset) = (draw(), draw(), 0.5 * draw()[0] + 0.25);
            lp.start(&objective, &basis);
            let before = lp.maximize(f64::NEG_INFINITY);

            // The earlier basis may name the row that is about to be replaced.
            basis = lp.basis();
            lp.set_row(step % 12 * 5 % LP_ROWS, &normal, offset);
            if step < 12 {
                rows.push((normal, offset));
            } else {
                rows[6 + step % 12] = (normal, offset);
                lp.start(&objective, &basis);
            }
            let best = reach(&vertices(&rows), &objective);
            assert!(step >= 12 || best <= before + 1e-11);
            assert!(lp.clone().maximize(best + 0.1) >= best - 1e-11, "seed {seed}");
            let bound = lp.maximize(f64::NEG_INFINITY);
            assert!(bound == best || (bound - best).abs() < 1e-10, "seed {seed}: {bound}, {best}");
            empty += usize::from(best.is_infinite());
        }
    }
    assert!((500..5000).contains(&empty), "{empty} programs had no feasible point");
}

#[test]
fn shrinking_keeps_every_feasible_point_and_little_else() {
    for seed in 0..200 {
        let mut random = Random::new(seed);
        // Small boxes far from the origin are the hard case for single precision.
        let (size, centre) = ([1.0, 1e-3, 1e-7][seed % 3], random.vector(3));
        let mut lp = BoxLp::<4>::new(3);
        let mut rows = faces();
        (0..3).for_each(|i| lp.set_range(i, centre[i] - size, centre[i] + size));
        for slot in 0..10 {
            let normal =
                padded(if seed % 2 == 0 { random.lattice(3) } else { random.direction(3) });
            let offset = 0.5 + 0.4 * random.number();
            lp.set_row(slot * 7, &normal, dot(&normal, &centre) + size * offset);
            rows.push((normal, offset));
        }
        lp.shrink(&[2, 0, 1], &padded(random.vector(3)));
        let ((lower, upper), vertices) = (lp.corners(), vertices(&rows));
        for (i, (face, _)) in faces().iter().enumerate() {
            let found = (face[i / 2] * ([upper, lower][i % 2][i / 2] - centre[i / 2])) / size;
            let excess = found - reach(&vertices, face);
            assert!((-1e-14 / size..0.03).contains(&excess), "seed {seed}: {excess}");
        }
    }
}
