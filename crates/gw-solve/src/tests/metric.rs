//! Symmetry, the triangle inequality, and what each cost is blind to.

use ndarray::{Array2, Axis};

use super::random::{COSTS, Random};
use super::settings;
use crate::model::settings::{Cost, Settings};
use crate::model::shape::Shape;
use crate::model::solution::Status;
use crate::solve::distance;

const NAMED: [Cost; 5] = [Cost::Cgw, Cost::Igw, Cost::Gw2, Cost::Dgw, Cost::Procrustes];
const EXTENTS: [f64; 3] = [1.0, 0.6, 0.3];

/// The shape under a linear map, shifted, with its points in reverse order.
fn moved(shape: &Shape, map: &Array2<f64>) -> Shape {
    let mut points = shape.points().dot(&map.t()) + 7.0;
    points.invert_axis(Axis(0));
    Shape::new(points).unwrap()
}

#[test]
fn the_distance_is_symmetric_and_obeys_the_triangle_inequality() {
    for (seed, cost) in (0..20).zip(NAMED.into_iter().cycle()) {
        let (mut random, d) = (Random::new(seed), 2 + seed as usize % 2);
        let [a, b, c] = [6, 7, 11].map(|count| random.shape(count, &EXTENTS[..d]));
        let length = (cost == Cost::Cgw).then_some(2.0);
        let settings = Settings { length, ..settings(cost) };
        let [ab, ba, bc, ac] = [(&a, &b), (&b, &a), (&b, &c), (&a, &c)]
            .map(|(x, y)| distance(x, y, &settings).unwrap());
        assert!([&ab, &ba, &bc, &ac].iter().all(|found| found.status == Status::Optimal));
        assert!(ab.lower_bound <= ba.distance && ba.lower_bound <= ab.distance, "seed {seed}");
        for [far, first, second] in [[&ab, &bc, &ac], [&bc, &ac, &ab], [&ac, &ab, &bc]] {
            assert!(far.lower_bound <= first.distance + second.distance, "seed {seed}");
        }
    }
}

#[test]
fn each_cost_is_blind_to_its_group_and_the_alignment_undoes_it() {
    for (seed, cost) in (0..20).zip(NAMED.into_iter().cycle()) {
        let (mut random, d) = (Random::new(seed), 2 + seed as usize % 2);
        let shape = random.shape(25, &EXTENTS[..d]);
        let mut map = random.isometry(d, matches!(cost, Cost::Igw | Cost::Gw2));
        if cost == Cost::Dgw {
            let mut shear = Array2::eye(d);
            shear[[0, 1]] = 1.5;
            map = map.dot(&shear);
        }
        let copy = moved(&shape, &map);
        let found = distance(&shape, &copy, &settings(cost)).unwrap();
        assert_eq!(found.status, Status::Optimal);
        assert!(found.distance < 1e-6 * found.scale, "seed {seed}: {found:?}");

        let mut back =
            copy.points().dot(&found.alignment.matrix.t()) + &found.alignment.translation;
        back.invert_axis(Axis(0));
        assert!((back - shape.points()).abs().sum() < 1e-9, "seed {seed}: {found:?}");
    }
}

#[test]
fn only_the_chiral_costs_see_a_mirror_image() {
    for (seed, cost) in (0..10).zip(NAMED.into_iter().cycle()) {
        let (mut random, d) = (Random::new(seed), 2 + seed as usize % 2);
        let shape = random.shape(12, &EXTENTS[..d]);
        let found = distance(&shape, &shape.mirrored(), &settings(cost.clone())).unwrap();
        match cost {
            Cost::Igw | Cost::Gw2 => assert!(found.distance < 1e-6 && found.alignment.reflected),
            _ => assert!(found.lower_bound > 0.02 * found.scale && !found.alignment.reflected),
        }
    }
}

#[test]
fn the_unit_of_length_scales_the_distance_by_its_power() {
    for (seed, cost) in (0..).zip(NAMED) {
        let mut random = Random::new(seed);
        let shapes = [6, 8].map(|count| random.shape(count, &EXTENTS));
        let power = cost.power(3).unwrap() as i32;
        let [one, tiny, huge] = [1.0, 1e-10, 1e10].map(|unit: f64| {
            let [a, b] = shapes.each_ref().map(|shape| Shape::new(&shape.points() * unit).unwrap());
            let found = distance(&a, &b, &settings(cost.clone())).unwrap();
            assert_eq!(found.status, Status::Optimal);
            found.distance / unit.powi(power)
        });
        assert!((tiny / one - 1.0).abs() < 2e-3 && (huge / one - 1.0).abs() < 2e-3, "{cost}");
    }
}

#[test]
fn a_cost_of_any_magnitude_closes_on_the_same_plan() {
    let mut random = Random::new(0);
    for extents in [[1.0; 3], EXTENTS] {
        let shape = random.shape(14, &extents);
        // With so great a length, CGW is `t` times IGW.
        let other = Shape::new(random.matrix(14, 3) * 0.3 + shape.points()).unwrap();
        let igw = distance(&shape, &other, &settings(Cost::Igw)).unwrap();
        for t in [1e-100, 1e-160, 1e-200] {
            let settings = Settings { t: Some(t), length: Some(1e150), ..settings(Cost::Cgw) };
            let bound = super::enumeration::bound_from_a_poor_plan(&shape, &other, &settings, 5000);
            assert!(
                (0.998 * igw.lower_bound..=igw.distance).contains(&(bound / t.sqrt())),
                "{t:e}"
            );
        }
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    for kind in 0..2 * COSTS {
        let mut random = Random::new(kind as u64);
        let extents = if kind < COSTS { EXTENTS } else { [1.0; 3] };
        let (a, b) = (random.shape(14, &extents), random.shape(14 + kind % 2, &extents));
        let settings = Settings { max_iterations: Some(30), ..random.cost(kind, 3) };
        let [one, three] = [1, 3].map(|threads| {
            let settings = Settings { threads: Some(threads), ..settings.clone() };
            crate::Solution { seconds: 0.0, ..distance(&a, &b, &settings).unwrap() }
        });
        assert_eq!(one, three);
    }
}
