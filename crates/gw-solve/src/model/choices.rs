//! The settings that are a choice among names.

use std::fmt;
use std::str::FromStr;

use gw_forms::Family;
use serde::{Serialize, Serializer};

use crate::model::error::Error;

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

/// What points have besides their positions. A plan pays `feature_weight · Σ π_ij ‖f_i − g_j‖²`
/// on top of its cost.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Features {
    /// Unequal labels are 1 apart.
    Label,
    /// The shapes' own features, which are pharmacophore flags. Only the default weight differs
    /// from that of `Columns`.
    Pharmacophore,
    /// The place in the order of the points, from 0 to 1.
    Sequence,
    /// The shapes' own features: see [`Shape::with_features`](crate::Shape::with_features).
    Columns,
}
named!(Features as "features": Label = "label", Pharmacophore = "pharmacophore", Sequence = "sequence", Columns = "columns");
