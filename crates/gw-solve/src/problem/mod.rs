//! Two shapes and a cost, as one maximisation: `distance² = base − 2 max Q(point)`.
//!
//! A *point* is the whitened cross-covariance `K` of a plan, row-major, followed for `gw2` by the
//! covariance of the whitened squared norms. `P` is the convex set of all such points. It lies in
//! the ball `‖K‖ ≤ 1`, so every coordinate is in [−1, 1].

pub(crate) mod bonds;
pub(crate) mod cloud;
pub(crate) mod clusters;
pub(crate) mod groups;

use gw_forms::Objective;
use ndarray::{Array2, Axis};

use crate::model::error::Error;
use crate::model::limits::Limits;
use crate::model::settings::{Cost, Settings};
use crate::model::shape::Shape;
use crate::problem::bonds::Bonds;
use crate::problem::cloud::{Cloud, covariance};
use crate::problem::groups::Group;
use gw_ot::Flow;

/// The allowance for rounding that every lower bound on `distance²` gives up, as a share of
/// `Q(A) + Q(B)`: some hundreds of units in the last place.
const ROUNDING: f64 = 2e-13;
/// Radii outside these limits would take fourth and sixth powers out of the range of an `f64`.
const RADII: std::ops::RangeInclusive<f64> = 1e-30..=1e30;

pub(crate) struct Problem {
    /// `Q`, as a function of a point.
    pub(crate) objective: Objective,
    pub(crate) clouds: [Cloud; 2],
    /// The sets of rows between which mass may move.
    pub(crate) groups: Vec<Group>,
    /// If given, plans are mixes of these maps only, and the groups are their orbits.
    pub(crate) bonds: Option<Bonds>,
    /// `Q(A) + Q(B)`: the unit for tolerances on `Q`.
    pub(crate) size: f64,
    /// Whether `Q` is convex on the ball, and so on `P`.
    pub(crate) convex: bool,
    /// The allowance for rounding in `distance²`.
    pub(crate) rounding: f64,
    base: f64,
    /// `Q` between each shape and itself, and its value when every point stays.
    own_objectives: [Objective; 2],
    own_terms: [f64; 2],
}

/// `Q` on plain cross-covariances, between spaces of these dimensions.
pub(crate) fn objective(settings: &Settings, p: usize, q: usize) -> Result<Objective, Error> {
    let cost = &settings.cost;
    if p != q && !matches!(cost, Cost::Igw | Cost::Gw2) {
        return Err(Error::Pair(format!(
            "the shapes have {p} and {q} dimensions, but the cost {cost} needs them equal; \
             igw and gw2 do not"
        )));
    }
    Ok(match cost {
        Cost::Cgw => {
            Objective::cgw(p, settings.mix().unwrap_or(0.0), settings.length.unwrap_or(0.0))?
        }
        Cost::Igw => Objective::igw(p, q),
        Cost::Dgw => Objective::dgw(p),
        Cost::Gw2 => Objective::gw2(p, q),
        Cost::Procrustes => Objective::procrustes(p, settings.allow_reflection),
        Cost::Form(family) if family.dimension() == p => Objective::family(family.clone()),
        Cost::Form(family) => {
            let form = family.dimension();
            return Err(Error::Pair(format!(
                "the form has {form} dimensions, but the shapes have {p}"
            )));
        }
    })
}

impl Problem {
    /// The shapes must be centred, and CGW's length must have been filled in.
    pub(crate) fn new(shapes: [&Shape; 2], settings: &Settings) -> Result<Self, Error> {
        let radius = shapes[0].reach().max(shapes[1].reach());
        let out_of_range = || {
            Error::Pair(format!(
                "at a radius of {radius:.1e} the cost is out of the range of floating point; \
                 rescale or normalize the shapes"
            ))
        };
        if radius > 0.0 && !RADII.contains(&radius) {
            return Err(out_of_range());
        }
        let clouds = shapes.map(|shape| Cloud::new(shape, settings.cost == Cost::Gw2));
        let between = |left: &Cloud, right: &Cloud| -> Result<Objective, Error> {
            let plain = objective(settings, left.dimension(), right.dimension())?;
            Ok(plain.in_axes(&left.axes, &right.axes))
        };
        let objective = between(&clouds[0], &clouds[1])?;

        let (mut own_terms, mut traces) = ([0.0; 2], [0.0; 2]);
        let mut rounding = 2.0 * objective.rounding();
        let own_objectives = [between(&clouds[0], &clouds[0])?, between(&clouds[1], &clouds[1])?];
        for (side, (cloud, own)) in clouds.iter().zip(&own_objectives).enumerate() {
            if !own.ceiling().is_finite() {
                return Err(out_of_range());
            }
            let moment = covariance(cloud.features.view(), cloud.weights.view());
            own_terms[side] = own.value(&point_of_moment(&moment, cloud.has_norms())).max(0.0);
            rounding += own.rounding();
            if cloud.has_norms() {
                let variances = cloud.axes.extents().into_iter().zip(moment.diag());
                traces[side] = variances.map(|(extent, share)| extent * extent * share).sum();
            }
        }
        // `gw2` leaves the constant 4 trA trB out of its `Q`.
        let own = own_terms[0] + own_terms[1];
        let size = own + 4.0 * (traces[0].powi(2) + traces[1].powi(2));
        if size >= 1e300 {
            return Err(out_of_range());
        }
        let bonds = if settings.match_bonds { Bonds::between(shapes)? } else { None };
        Ok(Self {
            groups: match &bonds {
                Some(bonds) => bonds.orbits(),
                None => groups::of(shapes, &clouds, settings.match_labels)?,
            },
            bonds,
            convex: objective.concavity(1.0) == 0.0,
            base: own + 4.0 * (traces[0] - traces[1]).powi(2),
            rounding: rounding + ROUNDING * size,
            objective,
            clouds,
            size,
            own_objectives,
            own_terms,
        })
    }

    /// The rows and columns of `K`.
    pub(crate) fn dimensions(&self) -> [usize; 2] {
        [self.clouds[0].dimension(), self.clouds[1].dimension()]
    }

    /// The length of a point or a direction.
    pub(crate) fn coordinates(&self) -> usize {
        self.objective.coordinates()
    }

    /// The number of points in the larger shape, which sets the price of a transport.
    pub(crate) fn points(&self) -> usize {
        self.clouds[0].len().max(self.clouds[1].len())
    }

    /// A bound on `Q` that costs no transport: the spectral one, or Cauchy-Schwarz.
    pub(crate) fn free_upper_bound(&self) -> f64 {
        let [a, b] = self.own_terms.map(|own| (own + self.rounding).sqrt());
        self.objective.ceiling().min(a * b)
    }

    pub(crate) fn gradient(&self, point: &[f64]) -> Vec<f64> {
        let mut gradient = vec![0.0; point.len()];
        self.objective.gradient(point, &mut gradient);
        gradient
    }

    /// The distance of a plan whose `Q` has this value.
    pub(crate) fn distance(&self, value: f64) -> f64 {
        (self.base - 2.0 * value).max(0.0).sqrt()
    }

    /// At least the distance between one shape and itself, under a permutation of its rows.
    pub(crate) fn distance_within(&self, side: usize, images: &[usize]) -> f64 {
        let cloud = &self.clouds[side];
        let moment =
            (&cloud.features.t() * &cloud.weights).dot(&cloud.features.select(Axis(0), images));
        let value = self.own_objectives[side].value(&point_of_moment(&moment, cloud.has_norms()));
        (2.0 * (self.own_terms[side] - value).max(0.0) + self.rounding).sqrt()
    }

    /// The lower bound on the distance that follows from `Q ≤ upper bound` on `P`.
    pub(crate) fn lower_bound(&self, upper_bound: f64) -> f64 {
        self.distance(upper_bound + 0.5 * self.rounding)
    }

    /// An upper bound that would close the gap to a plan of this value. It keeps a little in hand, so
    /// that the gap also closes after rounding.
    pub(crate) fn target(&self, value: f64, settings: &Settings) -> f64 {
        let bound = settings.sufficient_bound(self.distance(value), self.size);
        value.max(0.5 * (self.base - bound * bound) - self.rounding)
    }

    /// Coarse clouds in the same coordinates, of about `size` points each. They only guide starts.
    pub(crate) fn sketch(&self, size: usize, limits: &Limits) -> ([Cloud; 2], Vec<Group>) {
        let mut groups = vec![Group::default(); self.groups.len()];
        let clouds = [0, 1].map(|side| {
            let cloud = &self.clouds[side];
            let mut all = Vec::new();
            for (group, own) in
                groups.iter_mut().zip(clusters::within(&self.groups, side, cloud, size, limits))
            {
                group.rows[side] = (all.len()..all.len() + own.len()).collect();
                all.extend(own);
            }
            let (features, mut weights) =
                clusters::means(&all, cloud.features.view(), cloud.weights.view());
            // Clusters weigh nearly the same, and equal weights make the quickest transport.
            if self.groups.len() == 1 && all.len() < cloud.len() {
                weights.fill(1.0 / all.len() as f64);
            }
            Cloud { indices: (0..all.len()).collect(), weights, features, axes: cloud.axes.clone() }
        });
        (clouds, groups)
    }

    /// The point of the plan that moves all mass from one row to another.
    pub(crate) fn point_of_pair(&self, source: usize, target: usize) -> Vec<f64> {
        let [x, y] = &self.clouds;
        let (left, right) = (x.features.row(source), y.features.row(target));
        let places = places(left.len(), right.len(), x.has_norms()).into_iter();
        places.map(|place| left[place / right.len()] * right[place % right.len()]).collect()
    }

    /// The point of a plan between the shapes.
    pub(crate) fn point_of(&self, plan: &[Flow]) -> Vec<f64> {
        let [x, y] = &self.clouds;
        let mut moment = Array2::zeros((x.features.ncols(), y.features.ncols()));
        // Summing in blocks keeps the rounding of a long plan small.
        for block in plan.chunks(1024) {
            let (sources, targets): (Vec<_>, Vec<_>) =
                block.iter().map(|flow| (x.row_of(flow.source), y.row_of(flow.target))).unzip();
            let masses: ndarray::Array1<f64> = block.iter().map(|flow| flow.mass).collect();
            let weighted = x.features.select(Axis(0), &sources) * masses.insert_axis(Axis(1));
            moment += &weighted.t().dot(&y.features.select(Axis(0), &targets));
        }
        point_of_moment(&moment, x.has_norms())
    }
}

/// Where each coordinate of a point lies in the row-major moment matrix of the features.
pub(crate) fn places(rows: usize, columns: usize, with_norms: bool) -> Vec<usize> {
    let is_norm = |index: usize, count: usize| with_norms && index + 1 == count;
    let used = |place: &usize| is_norm(place / columns, rows) == is_norm(place % columns, columns);
    (0..rows * columns).filter(used).collect()
}

fn point_of_moment(moment: &Array2<f64>, with_norms: bool) -> Vec<f64> {
    let (rows, columns) = moment.dim();
    let places = places(rows, columns, with_norms);
    places.into_iter().map(|place| moment[[place / columns, place % columns]]).collect()
}
