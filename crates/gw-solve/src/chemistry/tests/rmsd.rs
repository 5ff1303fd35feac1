//! The RMSD's options, and what it says of molecules that differ.

use ndarray::{Array2, array};

use super::molecules::{all_maps, conformer, molecule};
use crate::chemistry::rmsd::{RmsdOptions, rmsd};
use crate::model::choices::Cost;
use crate::model::settings::Settings;
use crate::model::shape::Shape;
use crate::model::solution::Status;
use crate::tests::random::Random;
use crate::tests::settings;

const FIT: RmsdOptions = RmsdOptions { ignore_bonds: false, no_fit: false };

#[test]
fn without_a_fit_the_best_map_is_found() {
    let random = &mut Random::new(2);
    for seed in 0..64 {
        let [a, b] = [(); 2].map(|()| conformer(random, seed, 3));
        let options = RmsdOptions { ignore_bonds: seed >= 32, no_fit: true };
        let of_map = |map: Vec<usize>| {
            let misses = &a.points() - b.points().select(ndarray::Axis(0), &map);
            (misses.pow2().sum() / map.len() as f64).sqrt()
        };
        let maps = all_maps(&a, &b, !options.ignore_bonds).into_iter();
        let least = maps.map(of_map).fold(f64::INFINITY, f64::min);
        let found = rmsd(&a, &b, options, &settings(Cost::Cgw)).unwrap();
        assert!(found.lower_bound <= least && least <= found.distance, "{least}: {found:?}");
        assert!(found.distance - found.lower_bound < 1e-12 && found.status == Status::Optimal);
        assert_eq!(found.alignment.matrix, Array2::eye(3));
        assert_eq!(rmsd(&a, &a, options, &Settings::default()).unwrap().distance, 0.0);
    }
}

#[test]
fn a_mirror_image_fits_only_with_reflection() {
    let a = conformer(&mut Random::new(3), 7, 3);
    assert!(rmsd(&a, &a.mirrored(), FIT, &Settings::default()).unwrap().lower_bound > 0.05);
    let settings = Settings { allow_reflection: true, ..Settings::default() };
    let found = rmsd(&a, &a.mirrored(), FIT, &settings).unwrap();
    assert!(found.distance < 1e-5 && found.alignment.reflected);
    assert!(rmsd(&a, &a, RmsdOptions { no_fit: true, ..FIT }, &settings).is_err());
}

#[test]
fn the_same_points_with_other_bonds_are_apart() {
    let points = array![[0., 0., 0.], [1., 0., 0.], [1., 2., 0.], [0., 2., 3.]];
    let a = molecule(points.clone(), "CCCC", &[[0, 1], [1, 2], [2, 3]]);
    let b = molecule(points, "CCCC", &[[1, 0], [0, 3], [3, 2]]);
    assert!(rmsd(&a, &b, FIT, &Settings::default()).unwrap().lower_bound > 0.5);
    let loose = RmsdOptions { ignore_bonds: true, ..FIT };
    assert!(rmsd(&a, &b, loose, &Settings::default()).unwrap().distance < 1e-5);
}

/// Waters on a grid, turned at random, with no bonds given.
fn waters(random: &mut Random, count: usize) -> Shape {
    let water = array![[0.0, 0.0, 0.0], [0.96, 0.0, 0.0], [-0.24, 0.93, 0.0]];
    let mut points = Array2::zeros((0, 3));
    for k in 0..count {
        let site = array![k % 2, k / 2 % 3, k / 6].mapv(|step| 3.5 * step as f64);
        let placed = water.dot(&random.isometry(3, false)) + site;
        points.append(ndarray::Axis(0), placed.view()).unwrap();
    }
    let labels = "OHH".repeat(count).chars().map(String::from).collect();
    Shape::new(points).unwrap().with_labels(labels).unwrap()
}

#[test]
fn waters_stay_whole() {
    let random = &mut Random::new(4);
    let [a, b] = [(); 2].map(|()| waters(random, 30));
    let found = rmsd(&a, &b, FIT, &settings(Cost::Procrustes)).unwrap();
    assert_eq!((found.status, found.plan.len()), (Status::Optimal, 90));
    // The best map for the fitted coordinates, found with no shift of the scores, is no better.
    let fitted = b.points().dot(&found.alignment.matrix.t()) + &found.alignment.translation;
    let in_place = RmsdOptions { no_fit: true, ..FIT };
    let again = rmsd(&a, &b.with_points(fitted).unwrap(), in_place, &Settings::default()).unwrap();
    assert!(found.lower_bound <= again.distance && again.distance <= found.distance);
    for water in found.plan.chunks(3) {
        assert!(water.iter().all(|flow| flow.target / 3 == water[0].target / 3));
    }
}

#[test]
fn molecules_that_differ_are_refused_with_advice() {
    let random = &mut Random::new(5);
    let mut made =
        |labels: &str, bonds: &[_]| molecule(random.matrix(labels.len(), 3), labels, bonds);
    let (chain, loose) = ([[0, 1], [1, 2]], RmsdOptions { ignore_bonds: true, ..FIT });
    let ethanol = made("CCO", &chain);
    let weighed = ethanol.clone().with_weights(array![1., 2., 1.]).unwrap();
    for (other, options, words) in [
        (made("COC", &chain), FIT, ["C–C 1 against 0", "--ignore-bonds"]),
        (made("CCN", &chain), FIT, ["C2 O against C2 N", "--features"]),
        (made("CCOH", &chain), FIT, ["C2 O against C2 H O", "--atoms heavy"]),
        (made("CCOCCO", &chain), loose, ["C2 O against C4 O2", "--partial"]),
        (weighed, FIT, ["weight", "equal weights"]),
        (Shape::new(ethanol.points().to_owned()).unwrap(), FIT, ["second", "no elements"]),
    ] {
        let error = rmsd(&ethanol, &other, options, &Settings::default()).unwrap_err().to_string();
        assert!(words.iter().all(|words| error.contains(words)), "{error}");
    }
}
