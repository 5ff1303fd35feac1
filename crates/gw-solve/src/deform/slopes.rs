//! How the cost of fixed plans changes with the shape that they start from.
//!
//! It is `Q(A) − 2 Q(Σ)` in plain moments, which leaves out the terms that the shape has no part
//! in. `Q(A)` is the shape's `Q(Σ)` with itself, so one routine gives both. Its value only
//! steers a descent: every distance that is reported comes from the solver.

use gw_forms::Objective;
use ndarray::{Array1, Array2, ArrayView2, Axis};

use crate::model::error::Error;
use crate::model::settings::{Cost, Settings};
use crate::model::shape::Shape;
use crate::problem::cost::objective;

/// Points about the centre of the mass that they move.
pub(super) struct Moments {
    pub(super) points: Array2<f64>,
    masses: Array1<f64>,
    /// Each point's squared norm, less `trace`.
    pub(super) norms: Array1<f64>,
    /// The mean squared norm.
    trace: f64,
}

/// All that a shape's cost needs of a plan and of the shape at its other end: for each point, the
/// sums of what its mass meets there.
pub(super) struct Partner {
    points: Array2<f64>,
    norms: Array1<f64>,
    trace: f64,
}

/// One `Q`, with its derivatives in the moments.
pub(super) struct Tangent {
    value: f64,
    /// In the cross-covariance.
    pub(super) matrix: Array2<f64>,
    /// In the covariance of the squared norms.
    pub(super) norms: f64,
    /// In the first shape's trace.
    trace: f64,
}

impl Moments {
    pub(super) fn new(points: ArrayView2<'_, f64>, masses: Array1<f64>) -> Self {
        let points = &points - &masses.dot(&points);
        let squares = points.map_axis(Axis(1), |point| point.dot(&point));
        let trace = squares.dot(&masses);
        Self { points, masses, norms: squares - trace, trace }
    }

    pub(super) fn of(shape: &Shape) -> Self {
        Self::new(shape.points(), shape.weights().to_owned())
    }

    /// These points as the partner of a shape of `count` points, under flows `(theirs, ours, mass)`.
    pub(super) fn partner(
        &self,
        count: usize,
        flows: impl Iterator<Item = (usize, usize, f64)>,
    ) -> Partner {
        let mut points = Array2::zeros((count, self.points.ncols()));
        let mut norms = Array1::zeros(count);
        for (theirs, ours, mass) in flows {
            points.row_mut(theirs).scaled_add(mass, &self.points.row(ours));
            norms[theirs] += mass * self.norms[ours];
        }
        Partner { points, norms, trace: self.trace }
    }

    fn itself(&self) -> Partner {
        let points = &self.points * &column(&self.masses);
        Partner { points, norms: &self.norms * &self.masses, trace: self.trace }
    }
}

/// The mean cost of the plans to some partners.
pub(super) struct FixedPlans {
    own: Objective,
    cross: Objective,
    /// `gw2` alone has the squared norms in its `Q`, and adds `4 trA trB` to it.
    has_norms: bool,
    partners: Vec<Partner>,
}

impl FixedPlans {
    /// `settings` must have CGW's length filled in, and there must be a partner.
    pub(super) fn new(
        dimension: usize,
        partners: Vec<Partner>,
        settings: &Settings,
    ) -> Result<Self, Error> {
        Ok(Self {
            own: objective(settings, dimension, dimension)?,
            cross: objective(settings, dimension, partners[0].points.ncols())?,
            has_norms: settings.cost == Cost::Gw2,
            partners,
        })
    }

    /// The cost, and its derivative in each centred point as if the centre stayed where it is.
    pub(super) fn at(&self, shape: &Moments) -> (f64, Array2<f64>) {
        let mut slopes = Array2::zeros(shape.points.dim());
        let mut add = |objective, partner: &Partner, factor: f64| {
            let tangent = self.tangent(objective, shape, partner);
            slopes.scaled_add(factor, &partner.points.dot(&tangent.matrix.t()));
            if self.has_norms {
                let radial = tangent.norms * &partner.norms + tangent.trace * &shape.masses;
                slopes.scaled_add(2.0 * factor, &(&shape.points * &column(&radial)));
            }
            tangent.value
        };
        // The shape is at both ends of its own term, and `Q` is symmetric.
        let own = add(&self.own, &shape.itself(), 2.0);
        let factor = -2.0 / self.partners.len() as f64;
        let cross: f64 = self.partners.iter().map(|other| add(&self.cross, other, factor)).sum();
        (own + factor * cross, slopes)
    }

    /// `Q(Σ)` with the first partner.
    pub(super) fn cross_tangent(&self, shape: &Moments) -> Tangent {
        self.tangent(&self.cross, shape, &self.partners[0])
    }

    /// The derivative in each point's mass, up to a constant, with the first partner's
    /// cross-moments held fixed as well as the centre.
    pub(super) fn mass_slopes(&self, shape: &Moments) -> Array1<f64> {
        let own = self.tangent(&self.own, shape, &shape.itself());
        let traces = 2.0 * (own.trace - self.cross_tangent(shape).trace);
        let bilinear = (shape.points.dot(&own.matrix) * &shape.points).sum_axis(Axis(1));
        bilinear + shape.norms.mapv(|norm| (own.norms * norm + traces) * norm)
    }

    fn tangent(&self, objective: &Objective, shape: &Moments, partner: &Partner) -> Tangent {
        let sigma = shape.points.t().dot(&partner.points);
        let norms = self.has_norms.then(|| shape.norms.dot(&partner.norms));
        let point: Vec<f64> = sigma.iter().copied().chain(norms).collect();
        let mut gradient = vec![0.0; point.len()];
        objective.gradient(&point, &mut gradient);
        let trace = if self.has_norms { 4.0 * partner.trace } else { 0.0 };
        Tangent {
            value: objective.value(&point) + trace * shape.trace,
            matrix: Array2::from_shape_fn(sigma.dim(), |(i, j)| gradient[i * sigma.ncols() + j]),
            norms: gradient.get(sigma.len()).copied().unwrap_or(0.0),
            trace,
        }
    }
}

/// Derivatives in a shape's centred, and perhaps normalized, points, which the chain rule carries
/// back to the numbers as given.
pub(super) struct Chain<'a> {
    shape: &'a Moments,
    /// The whole shape, if its radius is kept at 1.
    normalized: Option<&'a Shape>,
}

impl<'a> Chain<'a> {
    pub(super) fn new(shape: &'a Moments, centred: &'a Shape, settings: &Settings) -> Self {
        Self { shape, normalized: settings.normalize.then_some(centred) }
    }

    /// The derivative in the points before centring and scaling, times the radius. Moving a point
    /// moves the centre and the radius by its weight's share.
    pub(super) fn points(&self, slopes: &Array2<f64>) -> Array2<f64> {
        let mut total = slopes - &(&column(&self.shape.masses) * &slopes.sum_axis(Axis(0)));
        if let Some(whole) = self.normalized {
            let (points, weights) = (whole.points(), whole.weights());
            let outward = (&total * &points).sum();
            total.scaled_add(-outward, &(&points * &weights.insert_axis(Axis(1))));
        }
        total
    }

    /// What a point's mass adds to the cost by moving the centre and the radius, up to a constant.
    pub(super) fn masses(&self, slopes: &Array2<f64>) -> Array1<f64> {
        let mut total = -self.shape.points.dot(&slopes.sum_axis(Axis(0)));
        if self.normalized.is_some() {
            total.scaled_add(-0.5 * (slopes * &self.shape.points).sum(), &self.shape.norms);
        }
        total
    }
}

fn column(vector: &Array1<f64>) -> ArrayView2<'_, f64> {
    vector.view().insert_axis(Axis(1))
}
