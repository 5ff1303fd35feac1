//! The two boxes around hulls of known points.

use gw_polytope::{Budget, Error, Sandwich, Start, Support};
use nalgebra::{DMatrix, DVector};

use crate::random::{Random, dot, reach};

const BUDGET: Budget = Budget::UNLIMITED;
const STARTS: [Start; 2] = [Start::Simplex, Start::Box];
const RADIUS: f64 = 5.0;

/// The hull of some points, behind an oracle that errs by up to `slack` on each side.
struct Hull {
    points: Vec<Vec<f64>>,
    slack: f64,
}

impl Hull {
    /// Random or lattice points with these widths, turned and moved off the origin.
    fn new(widths: &[f64], seed: usize) -> Self {
        let (d, mut random) = (widths.len(), Random::new(seed));
        let mut turn = DMatrix::from_fn(d, d, |_, _| random.number()).qr().q();
        if seed.is_multiple_of(3) {
            turn.fill_with_identity();
        }
        let shift = DVector::from_vec(random.direction(d));
        let points = (0..60).map(|_| {
            let raw = if seed.is_multiple_of(2) { random.vector(d) } else { random.lattice(d) };
            let point = &turn * DVector::from_fn(d, |k, _| raw[k] * widths[k]) + &shift;
            point.as_slice().to_vec()
        });
        Self { points: points.collect(), slack: 0.0 }
    }

    fn support(&self, direction: &[f64]) -> (f64, Vec<f64>) {
        let top = reach(&self.points, direction);
        let point = self.points.iter().find(|p| dot(p, direction) >= top - self.slack).unwrap();
        (top + self.slack, point.clone())
    }

    fn sandwich(&self, start: Start) -> Sandwich {
        let oracle = |direction: &[f64]| {
            let (upper, point) = self.support(direction);
            Some(Support::new(upper, point))
        };
        Sandwich::new(self.points[0].len(), RADIUS, start, BUDGET, oracle).unwrap()
    }

    /// Returns whether either box changed.
    fn refine(&self, boxes: &mut Sandwich, direction: &[f64]) -> bool {
        let (upper, point) = self.support(direction);
        boxes.cut(direction, upper, BUDGET).unwrap() | boxes.include(&point, BUDGET).unwrap()
    }

    /// Takes Kamenev's direction until nothing changes, and returns the last gap.
    fn close(&self, boxes: &mut Sandwich) -> f64 {
        while let Some((direction, gap)) = boxes.widest_gap(BUDGET).unwrap() {
            if !self.refine(boxes, &direction) {
                return gap;
            }
        }
        0.0
    }

    /// Checks that the outer box holds the set, and returns the most that it was seen to overshoot.
    fn overshoot(&self, boxes: &Sandwich) -> f64 {
        let (vertices, mut random) = (boxes.outer_vertices().collect::<Vec<_>>(), Random::new(0));
        let excesses = (0..200).map(|_| {
            let direction = random.direction(self.points[0].len());
            reach(&vertices, &direction) + boxes.thickness() - reach(&self.points, &direction)
        });
        excesses.inspect(|&excess| assert!(excess >= 0.0, "{excess:e}")).fold(0.0, f64::max)
    }
}

#[test]
fn the_boxes_close_on_sets_of_any_dimension() {
    let cases: [(&[f64], usize); 7] = [
        (&[1.0], 1),
        (&[1.0, 1.0, 1.0], 3),
        (&[1.0, 0.5, 1.0, 0.01, 1.0], 5),
        (&[0.0, 1.0, 0.0, 1.0], 2),
        (&[1.0, 1e-14, 1.0, 1.0], 3),
        (&[0.0, 0.0, 1.0], 1),
        (&[0.0, 0.0], 0),
    ];
    for (widths, dimension) in cases {
        for (seed, start) in (0..6).flat_map(|seed| STARTS.map(|start| (seed, start))) {
            let hull = Hull::new(widths, seed);
            let mut boxes = hull.sandwich(start);
            assert_eq!(boxes.dimension(), dimension);
            let corners = if start == Start::Box { 1 << dimension } else { dimension + 1 };
            assert_eq!(boxes.vertex_count(), corners);
            hull.overshoot(&boxes);
            assert!(hull.close(&mut boxes) < 1e-10);
            assert!(hull.overshoot(&boxes) < 1e-10, "{widths:?}, seed {seed}");
        }
    }
}

#[test]
fn the_farthest_point_of_a_thin_set_is_proven_to_ten_digits() {
    for exponent in 0..16 {
        for (seed, start) in (0..12).flat_map(|seed| STARTS.map(|start| (seed, start))) {
            let thin = 0.1f64.powi(exponent);
            let hull = Hull::new(&[thin, 1.0, 1.0, thin.sqrt(), 3.0 * thin], seed);
            let length = |x: &[f64]| dot(x, x).sqrt();
            let mut boxes = hull.sandwich(start);
            let bound = loop {
                let (vertex, bound) = boxes.best_vertex(BUDGET, length).unwrap();
                let facet = boxes.facet_facing(&vertex, BUDGET).unwrap();
                if !facet.is_some_and(|facet| hull.refine(&mut boxes, &facet))
                    && !hull.refine(&mut boxes, &vertex)
                {
                    break bound + boxes.thickness();
                }
            };
            let truth = hull.points.iter().map(|x| length(x)).fold(0.0, f64::max);
            assert!(truth <= bound && bound < truth + 1e-10, "{thin:e} {seed}: {bound} {truth}");
            hull.overshoot(&boxes);
        }
    }
}

#[test]
fn an_inexact_oracle_only_widens_the_outer_box() {
    for (seed, start) in (0..6).flat_map(|seed| STARTS.map(|start| (seed, start))) {
        for slack in [1e-9, 1e-2, 3.0] {
            let hull = Hull { slack, ..Hull::new(&[1.0, 1e-3, 1.0, 0.0], seed) };
            let mut boxes = hull.sandwich(start);
            assert!(hull.close(&mut boxes) <= 2.0 * slack + 1e-10);
            hull.overshoot(&boxes);
        }
    }
}

#[test]
fn the_facing_facet_is_the_one_farthest_below_the_point() {
    let points = [[1.0, 0.0], [0.0, 3.0], [-1.0, 0.0], [0.0, -0.1]].map(Vec::from).to_vec();
    let hull = Hull { points, slack: 0.0 };
    let mut boxes = hull.sandwich(Start::Box);
    hull.close(&mut boxes);
    let normal = boxes.facet_facing(&[3.0, -1.0], BUDGET).unwrap().unwrap();
    assert!((dot(&normal, &[3.0, 1.0]) - 10f64.sqrt()).abs() < 1e-12, "{normal:?}");
    assert_eq!(boxes.facet_facing(&[0.0, 1.0], BUDGET), Ok(None));
}

#[test]
fn the_oracle_can_stop_the_start() {
    assert_eq!(Sandwich::new(3, 1.0, Start::Box, BUDGET, |_| None).err(), Some(Error::Stopped));
}

#[test]
fn bad_radii_and_points_are_refused() {
    for radius in [-1.0, f64::NAN, f64::INFINITY] {
        let boxes = Sandwich::new(2, radius, Start::Box, BUDGET, |_| None);
        assert_eq!(boxes.err(), Some(Error::BadRadius));
    }
    let mut boxes = Hull::new(&[1.0, 1.0], 0).sandwich(Start::Box);
    for point in [&[1.0][..], &[f64::NAN, 0.0]] {
        assert_eq!(boxes.include(point, BUDGET), Err(Error::BadVector));
        assert_eq!(boxes.facet_facing(point, BUDGET), Err(Error::BadVector));
    }
}
