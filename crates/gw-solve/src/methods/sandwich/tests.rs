//! Every variant of the sandwich against a scan of all plans whose masses are whole units.

use std::f64::consts::TAU;

use gw_forms::{Objective, linalg};
use ndarray::{Array1, Array2, Axis};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::model::settings::{Cost, Direction, Method, Settings, Start};
use crate::model::shape::Shape;
use crate::model::solution::Status;
use crate::solve::distance;
use gw_forms::{Family, Form};

const DIRECTIONS: [Direction; 3] = [Direction::Facet, Direction::Gradient, Direction::Hausdorff];

/// A shaken regular polygon, centred, whose corners weigh these numbers of units.
fn cloud(units: &[u32], noise: f64, random: &mut Pcg64Mcg) -> Shape {
    let weights: Array1<f64> = units.iter().map(|&count| f64::from(count)).collect();
    let points = Array2::from_shape_fn((units.len(), 2), |(i, k)| {
        let turns = i as f64 / units.len() as f64 + k as f64 / 4.0;
        (TAU * turns).cos() + noise * random.random_range(-1.0..1.0)
    });
    let mean = weights.dot(&points) / weights.sum();
    Shape::new(points - mean).unwrap().with_weights(weights).unwrap()
}

/// The best `Q` over all ways to place the units that the rows and columns have left, from `cell` on.
fn scan(
    q: &Objective,
    shapes: [&Shape; 2],
    left: &mut [Vec<u32>; 2],
    cell: usize,
    unit: f64,
    sum: [f64; 4],
) -> f64 {
    let (i, j) = (cell / left[1].len(), cell % left[1].len());
    if i == left[0].len() {
        return q.value(&sum);
    }
    let (x, y) = (shapes[0].points(), shapes[1].points());
    let least = left[0][i].saturating_sub(left[1][j + 1..].iter().sum());
    let mut best = f64::NEG_INFINITY;
    for count in least..=left[0][i].min(left[1][j]) {
        let mass = f64::from(count) * unit;
        let sum = std::array::from_fn(|k| sum[k] + mass * x[[i, k / 2]] * y[[j, k % 2]]);
        (left[0][i], left[1][j]) = (left[0][i] - count, left[1][j] - count);
        best = best.max(scan(q, shapes, left, cell + 1, unit, sum));
        (left[0][i], left[1][j]) = (left[0][i] + count, left[1][j] + count);
    }
    best
}

/// Checks the bounds of each variant against the scan, and that all but Kamenev's close.
fn check(cost: Cost, t: Option<f64>, q: &Objective, units: [&[u32]; 2]) {
    for (seed, noise) in (0..).zip([0.01, 0.1, 1.0, 3.0]) {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let [a, b] = units.map(|units| cloud(units, noise, &mut random));
        let own = |shape: &Shape| {
            let weighted = &shape.points() * &shape.weights().insert_axis(Axis(1));
            let moment = weighted.t().dot(&shape.points()) / shape.weights().sum();
            q.value(&moment.iter().copied().collect::<Vec<_>>())
        };
        let unit = 1.0 / f64::from(units[0].iter().sum::<u32>());
        let best = scan(q, [&a, &b], &mut units.map(<[u32]>::to_vec), 0, unit, [0.0; 4]);
        let scanned = (own(&a) + own(&b) - 2.0 * best).sqrt();

        for (start, direction) in [Start::Simplex, Start::Box]
            .into_iter()
            .flat_map(|start| DIRECTIONS.map(|d| (start, d)))
        {
            let everywhere = direction == Direction::Hausdorff;
            let settings = Settings {
                cost: cost.clone(),
                t,
                method: Method::Sandwich,
                start: Some(start),
                direction: Some(direction),
                rtol: 1e-5,
                time_limit: None,
                max_iterations: Some(if everywhere { 60 } else { 3000 }),
                ..Settings::default()
            };
            let found = distance(&a, &b, &settings).unwrap();
            let case = format!("{cost}, seed {seed}, {start}, {direction}: {scanned}, {found:?}");
            assert!(found.lower_bound <= scanned * (1.0 + 1e-12), "{case}");
            assert!(everywhere || found.status == Status::Optimal, "{case}");
        }
    }
}

#[test]
fn convex_costs_close_on_the_best_permutation() {
    let units: [&[u32]; 2] = [&[1; 6], &[1; 6]];
    check(Cost::Igw, None, &Objective::igw(2, 2), units);
    check(Cost::Cgw, Some(0.5), &Objective::cgw(2, 0.5, 1.0).unwrap(), units);
}

#[test]
fn other_costs_close_on_the_lifted_body() {
    let units: [&[u32]; 2] = [&[8, 8, 8], &[6, 6, 6, 6]];
    check(Cost::Dgw, None, &Objective::dgw(2), units);
    check(Cost::Cgw, Some(0.2), &Objective::cgw(2, 0.2, 1.0).unwrap(), units);
}

#[test]
fn a_cubic_form_closes_too() {
    let form = Form::new(1.0, [(vec![0, 0, 1], 1.0), (vec![1, 1, 1], -0.5)]);
    let family = Family::new(2, vec![form]).unwrap();
    let q = Objective::family(family.clone());
    check(Cost::Form(family), None, &q, [&[7, 12, 21], &[10, 14, 16]]);
}

/// The largest `⟨R, Σ⟩` over orthogonal `R`, to 1e-7, from the eigenvalues of `ΣᵀΣ`.
fn nuclear_norm(sigma: &Array2<f64>) -> f64 {
    linalg::eigen(sigma.t().dot(sigma).view()).0.mapv(|x| x.max(0.0).sqrt()).sum()
}

/// Few points keep `P` flat enough for the gap to close, so the bound is the sandwich's own.
#[test]
fn procrustes_closes_on_the_best_permutation_above_three_dimensions() {
    const COUNT: usize = 4;
    let orders = (0..COUNT.pow(COUNT as u32))
        .map(|code| std::array::from_fn::<_, COUNT, _>(|i| code / COUNT.pow(i as u32) % COUNT))
        .filter(|order| (0..COUNT).all(|row| order.contains(&row)));
    for (seed, d) in (0..).zip([4, 4, 5, 8]) {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let [x, y] = [(); 2].map(|()| {
            let points =
                Array2::from_shape_simple_fn((COUNT, d), || random.random_range(-1.0..1.0));
            &points - points.mean_axis(Axis(0)).unwrap()
        });
        // Four points span three dimensions, so a rotation can do all that a reflection can.
        let overlap = |order: [usize; COUNT]| nuclear_norm(&x.t().dot(&y.select(Axis(0), &order)));
        let best = orders.clone().map(overlap).fold(0.0, f64::max);
        let truth = ((x.pow2().sum() + y.pow2().sum() - 2.0 * best) / COUNT as f64).sqrt();

        let [a, b] = [x, y].map(|points| Shape::new(points).unwrap());
        for start in [Start::Simplex, Start::Box] {
            let settings = Settings {
                cost: Cost::Procrustes,
                allow_reflection: seed % 2 == 0,
                method: Method::Sandwich,
                start: Some(start),
                time_limit: None,
                ..Settings::default()
            };
            let found = distance(&a, &b, &settings).unwrap();
            assert_eq!(found.status, Status::Optimal, "{d}D, {start}: {found:?}");
            assert!(found.lower_bound <= truth + 1e-6 && truth <= found.distance + 1e-6);
        }
    }
}
