//! A bound on a distance that needs no search: the shapes' spreads, and their features alone.
//!
//! A plan pays for its geometry and for its features, so the least of each may be added.

use ndarray::{Array1, Array2, ArrayView1, ArrayView2};

use crate::model::error::Error;
use crate::model::features::Tables;
use crate::model::settings::Settings;
use crate::partial;
use crate::problem::Problem;
use crate::problem::cloud::Cloud;
use crate::problem::prepared::Prepared;

/// With more kinds of point than this, the features' own transport costs more than it saves.
const MAX_KINDS: usize = 32;
/// Covers the rounding of the features' costs and masses, as a share of the largest cost.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy)]
pub(super) struct FreeBound {
    /// At most the distance.
    pub(super) distance: f64,
    /// At most what any plan pays for its features.
    pub(super) floor: f64,
}

impl FreeBound {
    /// An error says why the shapes cannot be compared.
    pub(super) fn of(pair: [&Prepared; 2], settings: &Settings) -> Result<Self, Error> {
        if let Some(share) = partial::share(pair, settings) {
            return Ok(Self { distance: partial::free_bound(pair, share, settings)?, floor: 0.0 });
        }
        let spectral =
            |settings| Problem::new(pair, settings).map(|it| it.lower_bound(it.free_upper_bound()));
        let tables = settings.tables(pair.map(|one| &one.shape))?;
        let Some(floor) = tables.and_then(|tables| floor(pair, &tables)) else {
            return Ok(Self { distance: spectral(settings)?, floor: 0.0 });
        };
        let geometry = spectral(&Settings { features: None, ..settings.clone() })?;
        Ok(Self { distance: geometry.hypot(floor.sqrt()) * (1.0 - 4.0 * f64::EPSILON), floor })
    }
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
