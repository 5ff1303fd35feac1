//! The double description against the enumeration of all bases.

use std::cell::Cell;

use gw_polytope::{Budget, Error, Polytope};
use nalgebra::{DMatrix, DVector};

use crate::random::{Random, dot, reach};

type HalfSpace = (Vec<f64>, f64);

fn simplex(d: usize, size: f64) -> Vec<HalfSpace> {
    let side = |k| (0..d).map(|i| -f64::from(i == k)).collect();
    (0..d).map(side).chain([vec![1.0; d]]).map(|normal| (normal, size)).collect()
}

fn build(d: usize, half_spaces: &[HalfSpace]) -> Polytope {
    let mut polytope = Polytope::simplex(&half_spaces[..=d]).unwrap();
    for (normal, offset) in &half_spaces[d + 1..] {
        polytope.cut(normal, *offset, Budget::UNLIMITED).unwrap();
        polytope.assert_consistent();
    }
    polytope
}

fn points(polytope: &Polytope) -> Vec<Vec<f64>> {
    polytope.vertices().map(|vertex| polytope.point(vertex).to_vec()).collect()
}

/// The feasible solutions of every `d` of the half-spaces taken as equations.
fn enumerate(d: usize, half_spaces: &[HalfSpace]) -> Vec<Vec<f64>> {
    let bases = (0..1u32 << half_spaces.len()).filter(|set| set.count_ones() as usize == d);
    let solutions = bases.filter_map(|set| {
        let rows: Vec<_> = (0..).zip(half_spaces).filter(|(i, _)| set >> i & 1 == 1).collect();
        let lu = DMatrix::from_fn(d, d, |i, k| rows[i].1.0[k]).lu();
        let offsets = DVector::from_fn(d, |i, _| rows[i].1.1);
        (lu.determinant().abs() > 1e-9).then(|| lu.solve(&offsets).unwrap().as_slice().to_vec())
    });
    solutions.filter(|x| half_spaces.iter().all(|(a, b)| dot(a, x) <= b + 1e-10)).collect()
}

fn assert_same_points(left: &[Vec<f64>], right: &[Vec<f64>]) {
    let near = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-8);
    for (some, all) in [(left, right), (right, left)] {
        for a in some {
            assert!(all.iter().any(|b| near(a, b)), "{a:?} is in one list only");
        }
    }
}

#[test]
fn generic_cuts_give_the_enumerated_vertices() {
    for seed in 0..70 {
        let (d, mut random) = (1 + seed % 10, Random::new(seed));
        let mut half_spaces = simplex(d, 3.0);
        half_spaces.resize_with(16, || (random.direction(d), 1.2 + random.number()));
        let (found, expected) = (points(&build(d, &half_spaces)), enumerate(d, &half_spaces));
        assert_eq!(found.len(), expected.len());
        assert_same_points(&found, &expected);
    }
}

#[test]
fn tied_and_repeated_cuts_give_the_enumerated_vertices() {
    for seed in 0..90 {
        let (d, mut random) = (1 + seed % 6, Random::new(seed));
        let mut half_spaces = simplex(d, 1.0);
        half_spaces.resize_with(17, || (random.lattice(d), 1.0));
        assert_same_points(&points(&build(d, &half_spaces)), &enumerate(d, &half_spaces));
    }
}

#[test]
fn neighbors_are_the_vertices_that_share_all_constraints_but_one() {
    let (d, mut random) = (4, Random::new(1));
    let mut half_spaces = simplex(d, 3.0);
    half_spaces.resize_with(40, || (random.direction(d), 1.0));
    let polytope = build(d, &half_spaces);
    for vertex in polytope.vertices() {
        let tight =
            |vertex, c| (dot(polytope.normal(c), polytope.point(vertex)) - 1.0).abs() < 1e-11;
        let shared = |other| polytope.constraints_at(vertex).filter(|&c| tight(other, c)).count();
        let expected: Vec<_> = polytope.vertices().filter(|&v| shared(v) == d - 1).collect();
        let mut found: Vec<_> = polytope.neighbors(vertex).collect();
        found.sort();
        assert_eq!(found, expected);
    }
}

/// Hundreds of planes pass through each corner of a small polytope, give or take a noise that runs
/// from below rounding to above the tie tolerance.
#[test]
fn near_ties_lose_no_point_and_breed_no_vertices() {
    for d in [3, 4, 5] {
        let mut counts = Vec::new();
        for noise in [1e-6, 1e-10, 1e-11, 3e-12, 1e-12, 3e-13, 1e-14, 1e-16, 0.0] {
            let mut random = Random::new(d);
            let mut corners = points(&Polytope::simplex(&simplex(d, 0.3)).unwrap());
            corners.extend((0..2).map(|_| random.direction(d)));
            let mut polytope = Polytope::simplex(&simplex(d, 9.0)).unwrap();
            for _ in 0..600 {
                let normal = random.direction(d);
                let offset = reach(&corners, &normal) * (1.0 + noise * random.number().abs());
                polytope.cut(&normal, offset, Budget::UNLIMITED).unwrap();
            }
            polytope.assert_consistent();
            let vertices = points(&polytope);
            for _ in 0..500 {
                let direction = random.direction(d);
                let top = reach(&vertices, &direction);
                assert!(top >= reach(&corners, &direction) * (1.0 - 4.0 * f64::EPSILON));
                let farthest = polytope.farthest(&direction, Budget::UNLIMITED).unwrap();
                assert!(dot(polytope.point(farthest), &direction) >= top - 1e-10);
            }
            counts.push(vertices.len());
        }
        // Noise below the tolerance is an exact tie, the last case; noise near it must be no worse.
        let ends = counts[0].max(counts[counts.len() - 1]);
        assert!(counts.iter().all(|&count| count <= ends * 3 / 2), "{counts:?}");
    }
}

#[test]
fn an_abandoned_cut_changes_nothing() {
    let (d, mut random) = (8, Random::new(2));
    let mut half_spaces = simplex(d, 3.0);
    half_spaces.resize_with(28, || (random.direction(d), 1.0));
    let mut polytope = build(d, &half_spaces);
    let (before, normal) = (points(&polytope), random.direction(d));
    let mut abandoned = 0;
    loop {
        let polls = Cell::new(0);
        let stop = || polls.replace(polls.get() + 1) == abandoned;
        match polytope.cut(&normal, 0.1, Budget::new(usize::MAX, &stop)) {
            Ok(_) => break,
            Err(error) => assert_eq!(error, Error::Stopped),
        }
        polytope.assert_consistent();
        assert_eq!(points(&polytope), before);
        abandoned += 1;
    }
    assert!(abandoned > 6, "each of the three phases is left part-way");
    half_spaces.push((normal, 0.1));
    assert_same_points(&points(&polytope), &points(&build(d, &half_spaces)));
}

#[test]
fn the_memory_limit_is_kept() {
    let (d, limit, mut random) = (9, 1 << 20, Random::new(3));
    let mut polytope = Polytope::simplex(&simplex(d, 3.0)).unwrap();
    let budget = Budget::new(limit, &|| false);
    let error = (0..99).find_map(|_| polytope.cut(&random.direction(d), 1.0, budget).err());
    assert_eq!(error, Some(Error::MemoryLimit));
    assert!((limit / 4..=limit).contains(&polytope.bytes()));
    polytope.assert_consistent();
}

#[test]
fn a_handle_never_names_a_later_vertex() {
    let mut segment = Polytope::simplex(&simplex(1, 8.0)).unwrap();
    let [left, right] = [-1.0, 1.0].map(|g| segment.farthest(&[g], Budget::UNLIMITED).unwrap());
    for offset in [4.0, 2.0, 1.0] {
        segment.cut(&[1.0], offset, Budget::UNLIMITED).unwrap();
        assert!(segment.has(left) && !segment.has(right));
    }
}

#[test]
fn bad_half_spaces_are_refused() {
    let open = [([-1.0, 0.0], 1.0), ([0.0, -1.0], 1.0), ([1.0, -1.0], 1.0)];
    assert_eq!(Polytope::simplex(&open).err(), Some(Error::Degenerate));
    let mut triangle = Polytope::simplex(&simplex(2, 1.0)).unwrap();
    for offset in [0.0, -1.0, f64::NAN] {
        assert_eq!(triangle.cut(&[1.0, 0.0], offset, Budget::UNLIMITED), Err(Error::BadHalfSpace));
    }
    for normal in [&[1.0][..], &[f64::NAN, 0.0]] {
        assert_eq!(triangle.cut(normal, 1.0, Budget::UNLIMITED), Err(Error::BadVector));
        assert_eq!(triangle.farthest(normal, Budget::UNLIMITED), Err(Error::BadVector));
    }
}
