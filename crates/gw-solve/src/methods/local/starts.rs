//! Guesses at the best `K`, most likely first: the ways to line up two sets of principal axes.

use gw_forms::linalg;
use ndarray::Array2;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::model::settings::{Cost, Settings};
use crate::problem::Problem;

/// Only the thinnest axes are flipped: the others already point at their longer tails.
const FLIPPED_AXES: usize = 4;

/// The caller's own start, the sign flips of the axes, then seeded random isometries, as points.
/// Reflections are left out for costs that they cannot suit.
pub(crate) fn guesses(problem: &Problem, settings: &Settings) -> impl Iterator<Item = Vec<f64>> {
    let [rows, columns] = problem.dimensions();
    let axes = rows.min(columns);
    let reflect = match settings.cost {
        Cost::Dgw => false,
        Cost::Procrustes => settings.allow_reflection,
        _ => true,
    };
    let flips = (0..1usize << axes.min(FLIPPED_AXES))
        .filter(move |flipped| reflect || flipped.count_ones() % 2 == 0)
        .map(move |flipped| {
            let sign = |axis: usize| if flipped >> (axes - 1 - axis) & 1 == 1 { -1.0 } else { 1.0 };
            Array2::from_shape_fn((rows, columns), |(i, j)| if i == j { sign(i) } else { 0.0 })
        });
    let mut random = Pcg64Mcg::seed_from_u64(0);
    let turns = std::iter::repeat_with(move || {
        // A sum of three uniform numbers is Gaussian enough to spread the isometries evenly.
        let mut entry = || (0..3).map(|_| random.random::<f64>() - 0.5).sum();
        linalg::best_isometry(
            Array2::from_shape_simple_fn((rows, columns), &mut entry).view(),
            reflect,
        )
    });
    let coordinates = problem.coordinates();
    let point =
        move |matrix: Array2<f64>| matrix.into_iter().chain([0.0]).take(coordinates).collect();
    let given = settings.initial.as_ref().map(|initial| problem.guess(initial));
    given.into_iter().chain(flips.chain(turns).map(point))
}
