//! What to compute and when to stop: one type, shared by the command and Python, checked once.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use serde::{Serialize, Serializer};

use crate::model::error::Error;
use crate::model::shape::Shape;
use gw_forms::Family;

/// Gives an enum of choices its names: `NAMES`, `Display`, `FromStr` and `Serialize`.
macro_rules! named {
    ($type:ident as $setting:literal: $($variant:ident = $name:literal),+ $(; $other:pat => $shown:literal)?) => {
        impl $type {
            /// The names that `from_str` accepts.
            pub const NAMES: &[&str] = &[$($name),+];
        }

        impl fmt::Display for $type {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(match self { $(Self::$variant => $name,)+ $($other => $shown)? })
            }
        }

        impl FromStr for $type {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self, Error> {
                match name {
                    $($name => Ok(Self::$variant),)+
                    _ => Err(Error::setting(
                        $setting,
                        format!("is '{name}', but must be one of {}", Self::NAMES.join(", ")),
                    )),
                }
            }
        }

        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }
    };
}

/// What the distance sees, and what it is blind to.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub enum Cost {
    /// Chiral Gromov-Wasserstein: blind to rotation only.
    #[default]
    Cgw,
    /// Inner products: blind to rotation and reflection.
    Igw,
    /// Determinants: blind to volume-preserving linear maps.
    Dgw,
    /// Classical Gromov-Wasserstein on squared Euclidean distances.
    Gw2,
    /// Procrustes-Wasserstein: the least root-mean-square distance over rotations.
    Procrustes,
    /// A custom family of multilinear forms.
    Form(Family),
}
named!(Cost as "cost": Cgw = "cgw", Igw = "igw", Dgw = "dgw", Gw2 = "gw2", Procrustes = "procrustes"; Cost::Form(_) => "form");

impl Cost {
    /// The power of length that is the distance's unit, unless a family mixes degrees.
    pub fn power(&self, dimension: usize) -> Option<usize> {
        match self {
            Self::Cgw | Self::Igw | Self::Gw2 => Some(2),
            Self::Dgw => Some(dimension),
            Self::Procrustes => Some(1),
            Self::Form(family) => family.degree(),
        }
    }
}

/// How the best plan is searched for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// The fastest certified method for the cost and the shapes.
    #[default]
    Auto,
    /// Branch and bound.
    Branch,
    /// An inner and an outer polytope that close in on the set of all plans.
    Sandwich,
    /// Multi-start Frank-Wolfe, with only the free spectral bound.
    Local,
}
named!(Method as "method": Auto = "auto", Branch = "branch", Sandwich = "sandwich", Local = "local");

/// Where the sandwich cuts next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Direction {
    /// The inner facet that faces the best outer vertex.
    #[default]
    Facet,
    /// Kamenev's: the largest gap between the boxes.
    Hausdorff,
    /// Ryner's: the gradient at the best outer vertex.
    Gradient,
}
named!(Direction as "direction": Facet = "facet", Hausdorff = "hausdorff", Gradient = "gradient");

/// The sandwich's first outer box.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Start {
    /// One more half-space than there are dimensions.
    #[default]
    Simplex,
    /// Two half-spaces for each dimension.
    Box,
}
named!(Start as "start": Simplex = "simplex", Box = "box");

/// The optimal transport solver. The bounds are true with each.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Backend {
    /// The tuned exact solver.
    #[default]
    Exact,
    /// Entropic transport.
    Sinkhorn,
    /// A plain linear program, as a reference for small shapes.
    Lp,
}
named!(Backend as "transport": Exact = "exact", Sinkhorn = "sinkhorn", Lp = "lp");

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
            ("direction", self.direction.is_some(), "method", "sandwich", &method),
            ("start", self.start.is_some(), "method", "sandwich", &method),
            ("starts", self.starts.is_some(), "method", "local", &method),
        ] {
            if given && needed != chosen {
                let fault = format!("applies only to the {kind} {needed}, not to {chosen}");
                return Err(Error::setting(name, fault));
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
                let radii = shapes.into_iter().map(|s| s.centred(self.normalize).shape.reach());
                Some(radii.fold(0.0, f64::max)).filter(|&radius| radius > 0.0).unwrap_or(1.0)
            })
        })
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
