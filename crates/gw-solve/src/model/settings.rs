//! What to compute and when to stop: one type, shared by the command and Python, checked once.

use std::sync::Arc;
use std::time::Duration;

use gw_ot::Flow;
use ndarray::Array2;

pub(crate) use crate::model::choices::{Backend, Cost, Direction, Features, Method, Start};
use crate::model::error::Error;
use crate::model::features::{Tables, default_weight};
use crate::model::shape::Shape;
use crate::model::solution::Progress;

/// Where a search begins, in place of its own guesses. It changes the time, never the proof.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Initial {
    /// An earlier plan between shapes of as many points. If it fits the weights and keeps what must
    /// be matched, the result is no worse than it; otherwise it is only a guess.
    Plan(Arc<[Flow]>),
    /// The matrix of an earlier [`Alignment`](crate::Alignment).
    Alignment(Array2<f64>),
}

/// Start from `Settings::default()` and change the fields you need. A setting that does not apply
/// to the chosen cost or method is an error.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The cost; CGW by default.
    pub cost: Cost,
    /// CGW's mix, strictly between 0 and 1; 0.8 if not given.
    pub t: Option<f64>,
    /// CGW's length; the largest radius of the shapes if not given.
    pub length: Option<f64>,
    /// Lets `procrustes` reflect.
    pub allow_reflection: bool,
    /// Scales each shape to a root-mean-square radius of 1.
    pub normalize: bool,
    /// Moves mass only between equal labels.
    pub match_labels: bool,
    /// Allows only the one-to-one maps that keep labels and bonds.
    pub match_bonds: bool,
    /// Adds the points' features to the cost.
    pub features: Option<Features>,
    /// Their weight, in the unit of the squared distance; chosen from their kind, the cost and the
    /// shapes if not given.
    pub feature_weight: Option<f64>,
    /// For `procrustes`: matches only this share of the lighter shape, above 0 and at most 1.
    pub partial: Option<f64>,
    /// Where the search begins.
    pub initial: Option<Initial>,
    /// The search.
    pub method: Method,
    /// The sandwich's direction; `Facet` if not given.
    pub direction: Option<Direction>,
    /// The sandwich's start; `Simplex` if not given.
    pub start: Option<Start>,
    /// How many Frank-Wolfe runs the local method makes; chosen from the shapes if not given.
    pub starts: Option<usize>,
    /// The transport solver.
    pub transport: Backend,
    /// Stop when `distance − lower_bound ≤ rtol · distance`; 1e-3 by default.
    pub rtol: f64,
    /// Or when `distance² − lower_bound² ≤ atol · (Q(A) + Q(B))`; 1e-9 by default.
    pub atol: f64,
    /// For one pair; 60 seconds by default.
    pub time_limit: Option<Duration>,
    /// Steps of the search: cuts of the sandwich, rounds of branch and bound, or Frank-Wolfe steps.
    pub max_iterations: Option<u64>,
    /// Coarsens each shape to this many points first. The bounds still hold for the full shapes.
    pub max_points: Option<usize>,
    /// The number of threads; those of the current `rayon` pool if not given.
    pub threads: Option<usize>,
    /// The bytes that the search for one pair may hold; 1 GiB by default.
    pub memory_limit: usize,
    /// A lower bound that is enough however wide the gap, as when ruling a shape out of a ranking.
    pub(crate) cutoff: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            cost: Cost::default(),
            t: None,
            length: None,
            allow_reflection: false,
            normalize: false,
            match_labels: false,
            match_bonds: false,
            features: None,
            feature_weight: None,
            partial: None,
            initial: None,
            method: Method::default(),
            direction: None,
            start: None,
            starts: None,
            transport: Backend::default(),
            rtol: 1e-3,
            atol: 1e-9,
            time_limit: Some(Duration::from_secs(60)),
            max_iterations: None,
            max_points: None,
            threads: None,
            memory_limit: 1 << 30,
            cutoff: f64::INFINITY,
        }
    }
}

/// CGW is convex at this mix whenever its length is at least the radius.
const DEFAULT_T: f64 = 0.8;
const MAX_THREADS: usize = 4096;
const MAX_STARTS: usize = 10_000;

impl Settings {
    /// Rejects values out of range, and settings that do not apply.
    pub fn validate(&self) -> Result<(), Error> {
        let (cost, method) = (self.cost.to_string(), self.method.to_string());
        for (name, given, kind, needed, chosen) in [
            ("t", self.t.is_some(), "cost", "cgw", &cost),
            ("length", self.length.is_some(), "cost", "cgw", &cost),
            ("allow_reflection", self.allow_reflection, "cost", "procrustes", &cost),
            ("partial", self.partial.is_some(), "cost", "procrustes", &cost),
            ("direction", self.direction.is_some(), "method", "sandwich", &method),
            ("start", self.start.is_some(), "method", "sandwich", &method),
            ("starts", self.starts.is_some(), "method", "local", &method),
        ] {
            if given && needed != chosen {
                let fault = format!("applies only to the {kind} {needed}, not to {chosen}");
                return Err(Error::setting(name, fault));
            }
        }
        if self.feature_weight.is_some() && self.features.is_none() {
            return Err(Error::setting("feature_weight", "applies only where there are features"));
        }
        let (partial, bonds) = (self.partial.is_some(), self.match_bonds);
        let (coarse, inexact) = (self.max_points.is_some(), self.transport != Backend::Exact);
        for (name, clashes, other) in [
            ("partial", partial && self.method == Method::Sandwich, "the method sandwich"),
            ("partial", partial && bonds, "matched bonds"),
            ("partial", partial && self.initial.is_some(), "an initial plan or alignment"),
            ("max_points", coarse && partial, "partial matching"),
            ("max_points", coarse && bonds, "matched bonds"),
            ("transport", inexact && partial, "partial matching"),
            ("transport", inexact && bonds, "matched bonds"),
        ] {
            if clashes {
                return Err(Error::setting(name, format!("does not go with {other}")));
            }
        }
        let check = |name, value: Option<f64>, holds: fn(f64) -> bool, rule: &str| match value {
            Some(value) if !holds(value) => {
                Err(Error::setting(name, format!("is {value}, but must be {rule}")))
            }
            _ => Ok(()),
        };
        let count = |value: Option<usize>| value.map(|value| value as f64);
        let share = |x| (0.0..1.0).contains(&x);
        check("t", self.t, |t| t > 0.0 && t < 1.0, "strictly between 0 and 1")?;
        check("length", self.length, |l| l > 0.0 && l.is_finite(), "a positive number")?;
        let weight = |w: f64| w >= 0.0 && w.is_finite();
        check("feature_weight", self.feature_weight, weight, "a number of at least 0")?;
        check("partial", self.partial, |f| f > 0.0 && f <= 1.0, "above 0 and at most 1")?;
        check("rtol", Some(self.rtol), share, "at least 0 and below 1")?;
        check("atol", Some(self.atol), share, "at least 0 and below 1")?;
        check("max_points", count(self.max_points), |n| n >= 1.0, "at least 1")?;
        let threads = |n| (1.0..=MAX_THREADS as f64).contains(&n);
        check("threads", count(self.threads), threads, &format!("from 1 to {MAX_THREADS}"))?;
        let starts = |n| (1.0..=MAX_STARTS as f64).contains(&n);
        check("starts", count(self.starts), starts, &format!("from 1 to {MAX_STARTS}"))
    }

    /// The mix in use, if the cost is CGW.
    pub(crate) fn mix(&self) -> Option<f64> {
        (self.cost == Cost::Cgw).then(|| self.t.unwrap_or(DEFAULT_T))
    }

    /// The length in use for these shapes, if the cost is CGW. CGW is a metric only at one length,
    /// so a collection should share this.
    pub fn length_for<'a>(&self, shapes: impl IntoIterator<Item = &'a Shape>) -> Option<f64> {
        (self.cost == Cost::Cgw).then(|| {
            self.length.unwrap_or_else(|| {
                let radii = shapes.into_iter().map(|s| s.radius_if(self.normalize));
                Some(radii.fold(0.0, f64::max)).filter(|&radius| radius > 0.0).unwrap_or(1.0)
            })
        })
    }

    /// These settings, with the defaults that depend on the shapes filled in: CGW's length and the
    /// features' weight. Distances that are to be compared should share them.
    #[must_use]
    pub fn for_shapes<'a>(&self, shapes: impl IntoIterator<Item = &'a Shape> + Clone) -> Self {
        let default = |kind| default_weight(kind, &self.cost, shapes.clone(), self.normalize);
        Self {
            feature_weight: self.feature_weight.or_else(|| self.features.map(default)),
            length: self.length_for(shapes),
            match_labels: self.match_labels || self.match_bonds,
            ..self.clone()
        }
    }

    /// The features of a pair, if any count. The weight must have been filled in.
    pub(crate) fn tables<'a>(&self, shapes: [&'a Shape; 2]) -> Result<Option<Tables<'a>>, Error> {
        let weight = self.feature_weight.unwrap_or(0.0);
        let tables = self.features.map(|kind| Tables::new(shapes, kind, weight)).transpose()?;
        Ok(tables.filter(|_| weight > 0.0))
    }

    /// Whether the gap is within tolerance. A cost that sees nothing of either shape has no scale
    /// for one, and all plans are alike to it.
    pub(crate) fn is_met_by(&self, progress: &Progress) -> bool {
        progress.scale == 0.0
            || progress.lower_bound
                >= self.sufficient_bound(progress.distance, progress.scale.powi(2))
    }

    /// The least lower bound that is within tolerance of a distance, where `size` is `Q(A) + Q(B)`.
    pub(crate) fn sufficient_bound(&self, distance: f64, size: f64) -> f64 {
        let absolute = (distance * distance - self.atol * size).max(0.0).sqrt();
        absolute.min((1.0 - self.rtol) * distance).min(self.cutoff)
    }

    /// Runs `work` on the number of threads that the settings ask for.
    pub(crate) fn on_threads<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
        let in_pool = rayon::current_thread_index().is_some();
        match self.threads {
            Some(threads) if !(in_pool && threads == rayon::current_num_threads()) => {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
                Ok(pool.map_err(|error| Error::Threads(error.to_string()))?.install(work))
            }
            // Entering the pool once spares every parallel step a hand-over between threads.
            _ => Ok(rayon::scope(|_| work())),
        }
    }
}
