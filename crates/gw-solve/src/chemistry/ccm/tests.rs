//! The measure against a list of all permutations, each with a search over axes.

use std::time::Duration;

use nalgebra::Vector3;
use ndarray::{Array2, array};

use super::ccm;
use super::element::Element;
use super::patch::Patch;
use super::relaxation::Structure;
use crate::chemistry::tests::molecules::{all_maps, conformer, molecule};
use crate::model::choices::Cost;
use crate::model::settings::Settings;
use crate::model::shape::Shape;
use crate::model::solution::Status;
use crate::tests::random::Random;
use crate::tests::settings;

/// The least measure of all permutations and of the elements up to `S8`, `S3` and `S6` among them.
fn listed(shape: &Shape, with_bonds: bool) -> f64 {
    let Structure { points, dimension, .. } = Structure::new(shape, false).unwrap();
    let mut least = f64::INFINITY;
    for map in all_maps(shape, shape, with_bonds) {
        let elements = if dimension == 2 { &[1][..] } else { &[1, 2, 4, 6, 8] };
        for element in elements.iter().map(|&n| Element(n)).filter(|element| element.fits(&map)) {
            let axis = element.best_axis(&points, &map, dimension);
            least = least.min(element.deviation(&points, &map, &axis));
        }
    }
    100.0 * least
}

/// The orbits of some random points under an element, shaken.
fn nearly(random: &mut Random, element: Element, orbits: usize, noise: f64) -> Array2<f64> {
    let (seeds, order) = (random.matrix(orbits, 3), element.order());
    let points = Array2::from_shape_fn((orbits * order, 3), |(point, axis)| {
        let seed = Vector3::from_fn(|k, _| seeds[[point / order, k]]);
        (element.matrix(point % order, &Vector3::z()) * seed)[axis]
    });
    points.dot(&random.isometry(3, false)) + random.matrix(orbits * order, 3) * noise
}

#[test]
fn the_interval_holds_the_least_of_all_permutations() {
    for seed in 0..240 {
        let random = &mut Random::new(seed);
        let noise = random.pick(&[0.02, 0.2, 0.4]);
        let shape = match seed % 6 {
            0 => molecule(
                nearly(random, Element(4), 2, noise),
                "CCCCHHHH",
                &[[0, 4], [1, 5], [2, 6], [3, 7]],
            ),
            1 => molecule(nearly(random, Element(2), 3, noise), "CCCCCC", &[]),
            kind => conformer(random, seed as usize / 12, if kind == 2 { 2 } else { 3 }),
        };
        let match_bonds = seed / 6 % 2 == 0;
        let least = listed(&shape, match_bonds);
        for max_iterations in [Some(1), None] {
            let settings =
                Settings { match_bonds, max_iterations, rtol: 1e-6, ..settings(Cost::Cgw) };
            let found = ccm(&shape, &settings).unwrap();
            let holds = found.lower_bound <= least && least <= found.value;
            assert!(holds, "seed {seed}: {least}, {found:?}");
            assert!(
                max_iterations.is_some() || found.status == Status::Optimal,
                "{seed}: {found:?}"
            );
        }
    }
}

#[test]
fn no_axis_beats_the_best_and_no_centre_is_beyond_the_allowance() {
    let random = &mut Random::new(1);
    for n in [1, 4, 8].repeat(200) {
        let (element, noise) = (Element(n), random.pick(&[0.01, 1.0]));
        let shape = Shape::new(nearly(random, element, 2, noise)).unwrap();
        let (points, order) = (Structure::new(&shape, false).unwrap().points, element.order());
        let map: Vec<_> = (0..2 * order).map(|i| i / order * order + (i + 1) % order).collect();
        let best = element.best_axis(&points, &map, 3);
        let least = element.deviation(&points, &map, &best);

        let mut patch = Patch::cover(element, 3)[random.below(3)];
        (0..random.below(8)).for_each(|_| patch = patch.halves()[random.below(2)]);
        let axis = patch.member(&Vector3::from_fn(|_, _| random.share()));
        assert!(axis.angle(&patch.centre()).powi(2) <= patch.allowance() + 1e-12);
        for axis in [axis, (best + 0.05 * axis).normalize()] {
            let excess = element.deviation(&points, &map, &axis) - least;
            assert!((-1e-12..=axis.angle(&best).powi(2) + 1e-12).contains(&excess), "{excess}");
        }
    }
}

#[test]
fn each_element_is_found_and_the_simplest_is_named() {
    let random = &mut Random::new(2);
    for (n, name) in
        [(1, "Cs"), (2, "Ci"), (4, "S4"), (6, "Ci"), (8, "S8"), (12, "S4"), (16, "S16")]
    {
        let shape = Shape::new(nearly(random, Element(n), 4, 0.0)).unwrap();
        let found = ccm(&shape, &settings(Cost::Cgw)).unwrap();
        assert!(found.value < 1e-9 && found.status == Status::Optimal, "S{n}: {found:?}");
        assert_eq!(found.element, name);
    }
    let cube = Array2::from_shape_fn((8, 3), |(corner, axis)| (corner >> axis & 1) as f64);
    let cube = Shape::new(cube.dot(&random.isometry(3, false))).unwrap();
    assert_eq!(ccm(&cube, &Settings::default()).unwrap().element, "Cs");
}

#[test]
fn four_unlike_atoms_are_nearest_to_their_plane() {
    let points = array![[3., 2., 1.], [-3., -2., 1.], [3., -2., -1.], [-3., 2., -1.]];
    let found = ccm(&molecule(points, "HFOS", &[]), &Settings::default()).unwrap();
    assert!((found.value - 100.0 / 14.0).abs() < 1e-9, "{found:?}");
}

#[test]
fn a_stopped_search_and_a_single_point_have_true_intervals() {
    let shape = Random::new(3).shape(40, &[1.0; 3]);
    let found = ccm(&shape, &Settings { time_limit: Some(Duration::ZERO), ..Settings::default() });
    let found = found.unwrap();
    assert_eq!((found.status, found.lower_bound), (Status::TimeLimit, 0.0));
    assert!(found.value >= ccm(&shape, &settings(Cost::Cgw)).unwrap().value);

    let point = Shape::new(array![[1.0, 2.0, 3.0]]).unwrap();
    let found = ccm(&point, &Settings { atol: 0.0, ..Settings::default() }).unwrap();
    assert!(found.lower_bound == 0.0 && found.value < 1e-20, "{found:?}");
}
