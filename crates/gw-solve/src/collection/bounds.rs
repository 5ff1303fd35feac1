//! Lower bounds on a distance that need no search for a plan. `docs/features.md` derives them.

use ndarray::{Array1, Array2, ArrayView1, ArrayView2};

use crate::methods::branch::rotations::sieve;
use crate::model::error::Error;
use crate::model::features::Tables;
use crate::model::settings::{Cost, Settings};
use crate::partial;
use crate::problem::Problem;
use crate::problem::cloud::Cloud;
use crate::problem::prepared::Prepared;

/// With more kinds of point than this, the features' own transport costs more than it saves.
const MAX_KINDS: usize = 32;
/// Covers the rounding of the features' costs and masses, as a share of the largest cost.
const ROUNDING: f64 = 1e-9;

/// A bound from the shapes' spreads, or the reason why they cannot be compared. A plan pays for its
/// geometry and for its features, so the least of each may be added.
pub(super) fn free(pair: [&Prepared; 2], settings: &Settings) -> Result<f64, Error> {
    if let Some(share) = partial::share(pair, settings) {
        return partial::free_bound(pair, share, settings);
    }
    let spectral = |settings| {
        Problem::new(pair, settings).map(|problem| problem.lower_bound(problem.free_upper_bound()))
    };
    let tables = settings.tables(pair.map(|one| &one.shape))?;
    let Some(floor) = tables.and_then(|tables| floor(pair, &tables)) else {
        return spectral(settings);
    };
    let geometry = spectral(&Settings { features: None, ..settings.clone() })?;
    Ok(geometry.hypot(floor.sqrt()) * (1.0 - 4.0 * f64::EPSILON))
}

/// A bound of at least the settings' cutoff, if the sieve clears all rotations for it.
pub(super) fn sifted(pair: [&Prepared; 2], settings: &Settings) -> Option<f64> {
    let suits = settings.cost == Cost::Procrustes
        && settings.cutoff.is_finite()
        && partial::share(pair, settings).is_none()
        && pair
            .iter()
            .all(|one| one.shape.dimension() <= 3 && one.cloud.len() <= sieve::MAX_POINTS);
    let problem = suits.then(|| Problem::new(pair, settings))?.ok()?;
    // With no plan, only the cutoff sets the target.
    let target = problem.target(f64::NEG_INFINITY, settings);
    let mut cells = sieve::cells_above(&problem, settings.allow_reflection, target);
    cells.next().is_none().then(|| problem.lower_bound(target))
}

/// The cheapest transport between the features, if there are few kinds of them.
fn floor(pair: [&Prepared; 2], tables: &Tables<'_>) -> Option<f64> {
    let (f, a) = kinds(tables.rows[0].view(), &pair[0].cloud)?;
    let (g, b) = kinds(tables.rows[1].view(), &pair[1].cloud)?;
    let cost = |(i, j): (usize, usize)| {
        tables.weight * f[i].iter().zip(&g[j]).map(|(f, g)| (f - g).powi(2)).sum::<f64>()
    };
    let costs = Array2::from_shape_fn((f.len(), g.len()), cost);
    let least = gw_ot::cheapest(costs.view(), a.view(), b.view()).ok()?.lower_bound();
    Some((least - ROUNDING * costs.fold(0.0, |most, &cost| cost.max(most))).max(0.0))
}

/// The distinct rows among a cloud's points, and the mass of each.
fn kinds<'a>(
    rows: ArrayView2<'a, f64>,
    cloud: &Cloud,
) -> Option<(Vec<ArrayView1<'a, f64>>, Array1<f64>)> {
    let (mut kinds, mut masses) = (Vec::<ArrayView1<'a, f64>>::new(), Vec::new());
    for (&point, &mass) in cloud.indices.iter().zip(&cloud.weights) {
        let row = rows.index_axis_move(ndarray::Axis(0), point);
        match kinds.iter().position(|kind| kind.iter().eq(&row)) {
            Some(kind) => masses[kind] += mass,
            None if kinds.len() == MAX_KINDS => return None,
            None => {
                kinds.push(row);
                masses.push(mass);
            }
        }
    }
    Some((kinds, masses.into()))
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;
    use crate::{Collection, Features, Shape, Status, distance};

    #[test]
    fn a_ranking_with_features_or_in_part_bounds_and_orders_as_each_distance_does() {
        let mut random = Pcg64Mcg::seed_from_u64(1);
        let shape = |index: usize| {
            let size = (5 + index % 4, 2);
            let mut numbers = || Array2::from_shape_simple_fn(size, || random.random::<f64>());
            Shape::new(numbers()).unwrap().with_features(numbers().mapv(f64::round)).unwrap()
        };
        let shapes: Vec<_> = (0..30).map(shape).collect();
        let features = Some(Features::Columns);
        for (cost, partial) in
            [(Cost::Procrustes, None), (Cost::Procrustes, Some(0.9)), (Cost::Gw2, None)]
        {
            let settings = Settings { cost, features, partial, ..Settings::default() };
            let collection = Collection::new(shapes.clone(), &settings).unwrap();
            let nearest = collection.nearest(0, 3).unwrap();
            let alone =
                |shape| distance(&shapes[0], shape, collection.settings()).unwrap().distance;
            let mut row: Vec<_> = shapes.iter().map(alone).zip(0..).skip(1).collect();
            assert!(row.iter().all(|&(distance, index)| nearest.lower_bounds[index] <= distance));
            row.sort_by(|a, b| a.0.total_cmp(&b.0));
            let found = nearest.neighbours.iter().map(|neighbour| neighbour.index);
            assert!(found.eq(row[..3].iter().map(|&(_, index)| index)));
            assert_eq!(nearest.status, Status::Optimal);
        }
    }
}
