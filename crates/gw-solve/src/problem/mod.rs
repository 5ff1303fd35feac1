//! Two shapes and a cost, as one maximisation: `distance² = base − 2 max Q(point)`.
//!
//! A *point* is the whitened cross-covariance `K` of a plan, row-major, followed by one number `z`
//! if part of the cost is linear in the plan. `P` is the convex set of the allowed plans' points. It
//! lies in the ball `‖K‖ ≤ 1`, `|z| ≤ 1`. Under labels or bonds it need not hold 0.
//!
//! Searches take the clouds as exact. What they are not is in `rounding`, which both ends of the
//! interval give up.

pub(crate) mod bonds;
pub(crate) mod cloud;
pub(crate) mod clusters;
pub(crate) mod cost;
pub(crate) mod groups;
pub(crate) mod initial;
mod linear;
mod masses;
mod plans;
pub(crate) mod prepared;
mod rounding;
pub(crate) mod spread;
pub(crate) mod whiten;

use gw_forms::Objective;
use gw_forms::interval::ROUNDOFF;
use ndarray::Axis;

use crate::model::error::Error;
use crate::model::limits::Limits;
use crate::model::settings::{Initial, Settings};
use crate::model::solution::Caveat;
use crate::problem::bonds::Bonds;
use crate::problem::cloud::{Cloud, Layout};
use crate::problem::groups::Group;
use crate::problem::linear::Linear;
use crate::problem::prepared::Prepared;
use crate::problem::rounding::Rounding;

/// Rounding is not blamed for a gap below this share of `distance²`.
const FINE_GAP: f64 = 1e-9;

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
    /// A bound on the error in `distance²`, and its largest cause.
    pub(crate) rounding: f64,
    pub(crate) cause: Caveat,
    /// The most mass that a transport misplaces.
    pub(crate) stray: f64,
    base: f64,
    /// The matrix part of `Q` between each shape and itself, and its value when every point stays.
    own_objectives: [Objective; 2],
    own_terms: [f64; 2],
}

impl Problem {
    /// The settings must have been filled in for these shapes: see [`Settings::for_shapes`].
    pub(crate) fn new(prepared: [&Prepared; 2], settings: &Settings) -> Result<Self, Error> {
        let ([a, b], shapes) = (prepared, prepared.map(|prepared| &prepared.shape));
        cost::check_range(prepared, 0.0)?;
        let mut linear = Linear::default();
        let matrix_part = cost::in_axes(settings, &a.cloud.axes, &b.cloud.axes)?;
        if let (Some(u), Some(v)) = (&a.norms, &b.norms) {
            linear.add_norms([u, v]);
        }
        linear.add_features(shapes, [&a.cloud, &b.cloud], settings)?;
        let objective = matrix_part.with_linear(linear.slope());

        let own = |shape: &Prepared| cost::in_axes(settings, &shape.cloud.axes, &shape.cloud.axes);
        let own_objectives = [own(a)?, own(b)?];
        let own_terms = [0, 1].map(|k| own_objectives[k].value(&prepared[k].covariance).max(0.0));
        let [base, size] = [linear.base, linear.size].map(|x| own_terms[0] + own_terms[1] + x);
        let reach = size + own_objectives[0].ceiling() + own_objectives[1].ceiling();
        let underflow = cost::underflow(prepared, reach, settings)?;

        let mut clouds = [linear.extend(&a.cloud, 0), linear.extend(&b.cloud, 1)];
        let bonds = if settings.match_bonds { Bonds::between(shapes)? } else { None };
        let groups = match &bonds {
            Some(bonds) => bonds.orbits(),
            None => groups::of(shapes, &clouds, settings.match_labels)?,
        };
        let stray = masses::stray(&clouds, &groups);
        let misplaced = masses::settle(&mut clouds, stray);
        let given = if let Some(Initial::Plan(plan)) = &settings.initial { plan.len() } else { 0 };
        let flows = given.max(clouds[0].len() + clouds[1].len());
        let sums = groups.len() + clouds[0].features.ncols();
        let summed = rounding::summed(flows, sums, given > 0);

        let arithmetic = linear.rounding + 8.0 * ROUNDOFF * size + underflow;
        let mut rounding = Rounding { arithmetic, ..Rounding::default() };
        for shape in prepared {
            rounding.add_own(&cost::in_axes(settings, &shape.hull, &shape.hull)?, shape);
        }
        let hull = cost::in_axes(settings, &a.hull, &b.hull)?.with_linear(linear.slope());
        rounding.add_cross(&hull, prepared, &misplaced, summed);
        cost::check_range(prepared, reach + rounding.total())?;

        Ok(Self {
            convex: objective.concavity(1.0) == 0.0,
            objective,
            clouds,
            groups,
            bonds,
            size,
            rounding: rounding.total(),
            cause: rounding.cause(),
            stray,
            base,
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

    pub(crate) fn layout(&self) -> Layout {
        Layout::of(&self.clouds)
    }

    /// The number of points in the larger shape, which sets the price of a transport.
    pub(crate) fn points(&self) -> usize {
        self.clouds[0].len().max(self.clouds[1].len())
    }

    /// A bound on `Q` that costs no transport: the spectral one, or Cauchy-Schwarz.
    pub(crate) fn free_upper_bound(&self) -> f64 {
        let [a, b] = self.own_terms.map(|own| (own + self.rounding).sqrt());
        self.objective.ceiling().min(a * b + self.objective.linear().unwrap_or(0.0))
    }

    pub(crate) fn gradient(&self, point: &[f64]) -> Vec<f64> {
        let mut gradient = vec![0.0; point.len()];
        self.objective.gradient(point, &mut gradient);
        gradient
    }

    /// At least the distance of a plan whose `Q` has this value.
    pub(crate) fn distance(&self, value: f64) -> f64 {
        (self.base - 2.0 * value + self.rounding).sqrt()
    }

    /// The lower bound on the distance that follows from `Q ≤ upper bound` on `P`.
    pub(crate) fn lower_bound(&self, upper_bound: f64) -> f64 {
        (self.base - 2.0 * upper_bound - self.rounding).max(0.0).sqrt()
    }

    /// At least the distance between one cloud and itself, under a permutation of its rows.
    pub(crate) fn distance_within(&self, side: usize, images: &[usize]) -> f64 {
        let cloud = &self.clouds[side];
        let moved = cloud.features.select(Axis(0), images);
        let ((x, u), (y, v)) = (
            cloud.features.view().split_at(Axis(1), cloud.dimension()),
            moved.view().split_at(Axis(1), cloud.dimension()),
        );
        let moment = Vec::from_iter((&x.t() * &cloud.weights).dot(&y));
        let matrix = 2.0 * (self.own_terms[side] - self.own_objectives[side].value(&moment));
        let columns = cloud.weights.dot(&(&u - &v).pow2()).sum();
        (matrix.max(0.0) + self.objective.linear().unwrap_or(0.0) * columns + self.rounding).sqrt()
    }

    /// An upper bound that would close the gap to a plan of this value. It keeps a little in hand,
    /// so that the gap also closes after rounding. Where rounding forbids that, it is as close to
    /// the value as is worth proving.
    pub(crate) fn target(&self, value: f64, settings: &Settings) -> f64 {
        let bound = settings.sufficient_bound(self.distance(value), self.size);
        (value + 0.25 * self.rounding).max(0.5 * (self.base - bound * bound) - self.rounding)
    }

    /// Whether rounding alone keeps the gap to this distance open.
    pub(crate) fn is_blurred(&self, distance: f64, settings: &Settings) -> bool {
        let allowed = distance.powi(2) - settings.sufficient_bound(distance, self.size).powi(2);
        2.5 * self.rounding > allowed.max(FINE_GAP * distance.powi(2))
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
}
