//! All that decides a collection's numbers, in a form that stored results can be checked against.
//!
//! Journals keep it, so it must come out the same in every release: a new setting is left out, or
//! null, while it has its default, and the digest never changes its recipe.

use serde::Serialize;
use xxhash_rust::xxh3::Xxh3;

use crate::collection::Collection;
use crate::model::settings::{Backend, Cost, Direction, Features, Method, Settings, Start};
use gw_forms::Family;

#[derive(Serialize)]
struct Fingerprint<'a> {
    shapes: usize,
    digest: String,
    cost: &'a Cost,
    form: Option<&'a Family>,
    t: Option<f64>,
    length: Option<f64>,
    allow_reflection: bool,
    normalize: bool,
    match_labels: bool,
    method: Method,
    direction: Option<Direction>,
    start: Option<Start>,
    starts: Option<usize>,
    transport: Backend,
    rtol: f64,
    atol: f64,
    time_limit: Option<f64>,
    max_iterations: Option<u64>,
    max_points: Option<usize>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    match_bonds: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    features: Option<Features>,
    #[serde(skip_serializing_if = "Option::is_none")]
    feature_weight: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    partial: Option<f64>,
}

impl Collection {
    /// The settings and a digest of the shapes, as a flat map. Results of two collections may be
    /// joined if these are equal. Threads and memory are no part of it.
    pub fn fingerprint(&self) -> impl Serialize {
        let settings = &self.settings;
        let sandwich = settings.method == Method::Sandwich;
        Fingerprint {
            shapes: self.shapes.len(),
            digest: format!("xxh3:{:032x}", self.digest()),
            cost: &settings.cost,
            form: if let Cost::Form(family) = &settings.cost { Some(family) } else { None },
            t: settings.mix(),
            length: settings.length,
            allow_reflection: settings.allow_reflection,
            normalize: settings.normalize,
            match_labels: settings.match_labels,
            method: settings.method,
            direction: sandwich.then(|| settings.direction.unwrap_or_default()),
            start: sandwich.then(|| settings.start.unwrap_or_default()),
            starts: settings.starts,
            transport: settings.transport,
            rtol: settings.rtol,
            atol: settings.atol,
            time_limit: settings.time_limit.map(|limit| limit.as_secs_f64()),
            max_iterations: settings.max_iterations,
            max_points: settings.max_points,
            match_bonds: settings.match_bonds,
            features: settings.features,
            feature_weight: settings.feature_weight,
            partial: settings.partial,
        }
    }

    /// Of each shape, only what the settings make use of.
    fn digest(&self) -> u128 {
        let Settings { match_labels, match_bonds, features, partial, .. } = self.settings;
        let uses_labels = match_labels || features == Some(Features::Label);
        let uses_features = matches!(features, Some(Features::Pharmacophore | Features::Columns));
        let mut hash = Xxh3::new();
        let bytes = |count: usize| (count as u64).to_le_bytes();
        for shape in &self.shapes {
            hash.update(&bytes(shape.len()));
            hash.update(&bytes(shape.dimension()));
            for number in shape.points().iter().chain(shape.weights()) {
                hash.update(&number.to_le_bytes());
            }
            for label in shape.labels().filter(|_| uses_labels).unwrap_or(&[]) {
                hash.update(&bytes(label.len()));
                hash.update(label.as_bytes());
            }
            if let Some(rows) = shape.features().filter(|_| uses_features) {
                hash.update(&bytes(rows.ncols()));
                rows.iter().for_each(|number| hash.update(&number.to_le_bytes()));
            }
            if let Some(bonds) = shape.bonds().filter(|_| match_bonds) {
                hash.update(&bytes(bonds.len()));
                bonds.as_flattened().iter().for_each(|&point| hash.update(&bytes(point)));
            }
            if partial.is_some() {
                hash.update(&shape.mass().to_le_bytes());
            }
        }
        hash.digest128()
    }
}
