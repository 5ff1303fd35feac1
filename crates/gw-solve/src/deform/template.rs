//! Where an average starts: at a typical one of its shapes.

use std::collections::BTreeMap;

use gw_forms::linalg;
use ndarray::{Array1, Axis};

use crate::model::error::Error;
use crate::model::settings::{Features, Settings};
use crate::model::shape::Shape;
use crate::problem::bonds::bonds;
use crate::problem::cloud::covariance;

/// Of the shapes with at least `count` points, or else with the median count, the one whose
/// principal extents are nearest to the mean. That costs no transport, and is seldom an outlier.
pub(super) fn choose(shapes: &[Shape], count: Option<usize>, settings: &Settings) -> usize {
    let mut counts: Vec<usize> = shapes.iter().map(Shape::len).collect();
    counts.sort_unstable();
    let most = counts[counts.len() - 1];
    let eligible = match count {
        Some(count) => count.min(most)..=most,
        None => counts[counts.len() / 2]..=counts[counts.len() / 2],
    };
    let extents = |shape: &Shape| {
        let centred = shape.centred(settings.normalize).shape;
        let (variances, _) = linalg::eigen(covariance(centred.points(), centred.weights()).view());
        variances.mapv(|variance| variance.max(0.0).sqrt())
    };
    let extents: Vec<Array1<f64>> = shapes.iter().map(extents).collect();
    let sum = extents.iter().fold(Array1::<f64>::zeros(extents[0].len()), |sum, each| sum + each);
    let mean = sum / shapes.len() as f64;
    let oddity = |index: usize| (&extents[index] - &mean).pow2().sum();
    let candidates = (0..shapes.len()).filter(|&index| eligible.contains(&shapes[index].len()));
    candidates.min_by(|&i, &j| oddity(i).total_cmp(&oddity(j))).expect("a shape has that count")
}

/// The first average, with what the settings match it by, and whether it has the template's own
/// points.
pub(super) fn start(
    template: &Shape,
    count: Option<usize>,
    settings: &Settings,
) -> Result<(Shape, bool), Error> {
    let own = template.len();
    let (rows, weights): (Vec<_>, Vec<_>) = match count {
        Some(count) if !settings.match_bonds => {
            resample(template, count, settings)?.into_iter().unzip()
        }
        Some(count) if count != own => {
            let fault = format!("is {count}, but matched bonds need all {own} atoms; leave it out");
            return Err(Error::setting("points", fault));
        }
        _ => (0..own).map(|point| (point, template.mass_of(point))).unzip(),
    };
    let mut shape = Shape::new(template.points().select(Axis(0), &rows))?;
    if weights.iter().any(|&weight| weight != weights[0]) {
        shape = shape.with_weights(weights.into())?;
    }
    let labelled = settings.match_labels || settings.features == Some(Features::Label);
    if let Some(labels) = template.labels().filter(|_| labelled) {
        shape = shape.with_labels(rows.iter().map(|&row| labels[row].clone()).collect())?;
    }
    // Covalent radii would find other bonds once the points have moved.
    if settings.match_bonds {
        shape = shape.with_bonds(bonds(template)?)?;
    }
    let numeric = matches!(settings.features, Some(Features::Columns | Features::Pharmacophore));
    if let Some(features) = template.features().filter(|_| numeric) {
        shape = shape.with_features(features.select(Axis(0), &rows))?;
    }
    Ok((shape, rows.into_iter().eq(0..own)))
}

/// `count` of the shape's points in their order, at equal steps of its mass, so a heavy one may come
/// twice. Their weights are equal, except that a matched label keeps its share of the mass.
fn resample(shape: &Shape, count: usize, settings: &Settings) -> Result<Vec<(usize, f64)>, Error> {
    let labels = shape.labels().filter(|_| settings.match_labels);
    let mut strata = BTreeMap::<_, Vec<usize>>::new();
    for point in shape.support() {
        strata.entry(labels.map(|labels| &labels[point])).or_default().push(point);
    }
    if count < strata.len() {
        let fault = format!("is {count}, but the {} labels need a point each", strata.len());
        return Err(Error::setting("points", fault));
    }
    let (mut chosen, mut passed) = (Vec::new(), 0.0);
    for (place, stratum) in strata.values().enumerate() {
        let masses = shape.weights().select(Axis(0), stratum);
        let (mass, later) = (masses.sum(), strata.len() - place - 1);
        passed += mass;
        let end = ((passed * count as f64).round() as usize).clamp(chosen.len() + 1, count - later);
        let own = end - chosen.len();
        let step = mass / own as f64;
        let (mut at, mut reached) = (0, masses[0]);
        for sample in 0..own {
            while reached < (sample as f64 + 0.5) * step && at + 1 < stratum.len() {
                at += 1;
                reached += masses[at];
            }
            chosen.push((stratum[at], step));
        }
    }
    chosen.sort_by_key(|&(point, _)| point);
    Ok(chosen)
}
