//! Two shapes as the partial search sees them.
//!
//! Masses are in units of the matched mass, so a plan adds up to 1 and a point's mass is the most
//! that it can give. Each shape is centred and lies along its principal axes, and one unit of
//! length brings all costs to order 1.

use std::collections::BTreeMap;

use gw_ot::Flow;
use ndarray::Array2;

use super::costs::{Costs, FORBIDDEN};
use super::pose::{Motions, Pose};
use super::side::Side;
use crate::model::error::Error;
use crate::model::settings::Settings;
use crate::model::shape::Shape;

/// A remainder below this share of a mass is rounding, and is not shipped.
pub(super) const SLIVER: f64 = 1e-12;
/// How far rounding may have moved a point, in radii. Both ends of the interval give this up.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

pub(super) struct Pair {
    pub(super) light: Side,
    pub(super) heavy: Side,
    pub(super) costs: Costs,
    pub(super) motions: Motions,
    /// The unit of length, in the shapes' own.
    unit: f64,
    /// How far rounding may have moved a point.
    rounding: f64,
    /// The most that it can cost to ship a unit of mass again, between any two points.
    stray_price: f64,
    /// The mass of the lighter shape.
    pub(super) light_mass: f64,
    /// No plan pays less than this in surcharges.
    pub(super) floor: f64,
    /// If its points have equal masses, how many of them make up a plan.
    pub(super) rows_needed: Option<usize>,
    /// Whether the lighter shape is the caller's second.
    swapped: bool,
}

/// A plan from the lighter shape to the heavier, its best pose, and its cost there.
#[derive(Clone)]
pub(super) struct Matching {
    pub(super) plan: Vec<Flow>,
    pub(super) pose: Pose,
    pub(super) cost: f64,
}

impl Matching {
    /// Becomes the other one if that is cheaper.
    pub(super) fn keep(&mut self, other: Self) {
        if other.cost < self.cost {
            *self = other;
        }
    }
}

impl Pair {
    /// The shapes must be centred, and the features' weight must have been filled in.
    pub(super) fn new(shapes: [&Shape; 2], share: f64, settings: &Settings) -> Result<Self, Error> {
        let none = || shapes.map(|shape| Array2::zeros((shape.len(), 0)));
        let features = settings.tables(shapes)?.map_or_else(none, |tables| tables.weighted());
        let motions = motions(shapes, settings)?;
        let labels = labels(shapes, settings)?;
        let swapped = shapes[1].mass() < shapes[0].mass();
        let order = if swapped { [1, 0] } else { [0, 1] };
        let largest = |values: &Array2<f64>| values.fold(0.0, |most, x| x.abs().max(most));
        let radius = shapes[0].reach().max(shapes[1].reach());
        // Normalizing divides by a sum over the points.
        let summed = if settings.normalize { shapes[0].len() + shapes[1].len() } else { 0 };
        let rounding = ROUNDING + summed as f64 * f64::EPSILON;
        let (unit, rounding) = if radius > 0.0 { (radius, rounding) } else { (1.0, 0.0) };
        if !(1e-100..=1e100).contains(&unit) {
            return Err(Error::Pair(format!(
                "at a radius of {radius:.1e} the cost is out of the range of floating point; \
                 rescale or normalize the shapes"
            )));
        }
        if features.iter().any(|features| largest(features) > 1e30 * unit) {
            return Err(Error::Pair(
                "the feature term is over 1e60 times the shapes' squared radius; lower its weight"
                    .into(),
            ));
        }
        if !shapes.iter().all(|shape| (shape.mass() * share).is_normal()) {
            return Err(Error::Pair("the masses are out of the range of floating point".into()));
        }
        let [light, heavy] = order.map(|side| {
            let mass = shapes[side].mass() / shapes[order[0]].mass() / share;
            Side::new(shapes[side], mass, unit, &labels[side], features[side].view())
        });
        check_labels(&light, &heavy, share)?;

        let kinds = light.kind_count();
        if kinds.saturating_mul(heavy.len()) > settings.memory_limit.max(1 << 26) / size_of::<f64>()
        {
            return Err(Error::Pair(format!(
                "a partial match of {kinds} kinds of point against {} points is above the memory \
                 limit; sample the shapes",
                heavy.len()
            )));
        }
        let mut examples = vec![0; kinds];
        light.kinds.iter().enumerate().for_each(|(i, &kind)| examples[kind] = i);
        let surcharge = |kind: usize, j: usize| {
            let i = examples[kind];
            if light.labels[i] != heavy.labels[j] {
                return FORBIDDEN;
            }
            let f = features[order[0]].row(light.indices[i]);
            let g = features[order[1]].row(heavy.indices[j]);
            f.iter().zip(g).map(|(f, g)| ((f - g) / unit).powi(2)).sum()
        };
        let costs = Costs::new(&heavy.points, kinds, surcharge);
        let light_mass = if share < 1.0 { light.masses.iter().sum() } else { 1.0 };
        let each = light.masses[0];
        let rows_needed = (light.masses.iter().all(|&mass| mass == each))
            .then(|| (((1.0 - SLIVER) / each).ceil() as usize).min(light.len()));
        let least = |kind| costs.surcharges(kind).iter().fold(FORBIDDEN, |least, &s| s.min(least));
        // A point with no partner is left out, but rounding must not let it count.
        let least: Vec<_> =
            (0..kinds).map(least).map(|s| if s < FORBIDDEN { s } else { 0.0 }).collect();
        let floor = light.largest_mean(|i| -least[light.kinds[i]]).abs() * (1.0 - 1e-9);
        let allowed =
            (0..kinds).flat_map(|kind| costs.surcharges(kind)).filter(|&&s| s < FORBIDDEN);
        // A fitted pose lays the two shapes over each other, and neither is wider than 2.
        let stray_price = 2.0 * (16.0 + allowed.fold(0.0, |most, &s| s.max(most)));
        Ok(Self {
            light,
            heavy,
            costs,
            motions,
            unit,
            rounding,
            stray_price,
            light_mass,
            floor,
            rows_needed,
            swapped,
        })
    }

    /// The pair of these clusters of the lighter shape and of the heavier.
    pub(super) fn merged(&self, clusters: &[Vec<Vec<usize>>; 2]) -> Self {
        let (light, heavy) = (self.light.merged(&clusters[0]), self.heavy.merged(&clusters[1]));
        let surcharge = |kind, j: usize| self.costs.surcharges(kind)[heavy.indices[j]];
        let costs = Costs::new(&heavy.points, light.kind_count(), surcharge);
        Self { light, heavy, costs, rows_needed: None, ..*self }
    }

    /// The number of points in the larger shape.
    pub(super) fn points(&self) -> usize {
        self.light.len().max(self.heavy.len())
    }

    /// At least the distance of a plan of this cost, in the shapes' own unit.
    pub(super) fn distance(&self, cost: f64) -> f64 {
        self.unit * (cost.sqrt() * (1.0 + self.summing()) + self.rounding)
    }

    /// A proven bound on the distance, in the shapes' own unit.
    pub(super) fn lower_bound(&self, proven: f64) -> f64 {
        self.unit * (proven * (1.0 - self.summing()) - self.rounding).max(0.0)
    }

    /// What must be proven for the lower bound to reach this.
    pub(super) fn to_prove(&self, lower_bound: f64) -> f64 {
        (lower_bound / self.unit + 2.0 * self.rounding) * (1.0 + 2.0 * self.summing())
    }

    /// The relative error of a sum over the points.
    fn summing(&self) -> f64 {
        (self.light.len() + self.heavy.len() + 16) as f64 * f64::EPSILON
    }

    /// Whether all of the lighter shape is matched.
    #[inline(always)]
    pub(super) fn matches_all(&self) -> bool {
        self.light_mass <= 1.0
    }

    /// Makes a whole plan of these flows, adding arbitrary ones if they fall short, and fits it.
    pub(super) fn matching(&self, mut plan: Vec<Flow>) -> Matching {
        let total = |plan: &[Flow]| plan.iter().map(|flow| flow.mass).sum::<f64>();
        let missing = 1.0 - total(&plan);
        if self.matches_all() {
            // However light a point is, leaving it out could hide a large cost.
            self.complete(&mut plan, f64::INFINITY);
        } else if missing > SLIVER * self.light.len() as f64 {
            self.complete(&mut plan, missing);
        }
        let total = total(&plan);
        plan.iter_mut().for_each(|flow| flow.mass /= total);
        let ends = |f: &Flow| (self.light.points[f.source], self.heavy.points[f.target], f.mass);
        let pose = self.motions.fit(plan.iter().map(ends));
        let cost = |flow: &Flow| {
            let (y, x, mass) = ends(flow);
            let surcharge = self.costs.surcharges(self.light.kinds[flow.source])[flow.target];
            mass * ((pose.apply(&y) - x).norm_squared() + surcharge)
        };
        let cost = plan.iter().map(cost).sum::<f64>() + self.stray(&plan) * self.stray_price;
        Matching { cost, pose, plan }
    }

    /// What each point has left after a plan, for the lighter shape and the heavier.
    fn spare(&self, plan: &[Flow]) -> [Vec<f64>; 2] {
        let mut spare = [&self.light, &self.heavy].map(|side| side.masses.clone());
        for flow in plan {
            spare[0][flow.source] -= flow.mass;
            spare[1][flow.target] -= flow.mass;
        }
        spare
    }

    /// The mass by which a plan overdraws points, or neglects those that must give all they have,
    /// beyond the rounding of the masses themselves. Slivers cause it.
    fn stray(&self, plan: &[Flow]) -> f64 {
        let beyond = |spare: &[f64], side: &Side, is_due: bool| -> f64 {
            let off = spare.iter().map(|&spare| if is_due { spare.abs() } else { -spare });
            off.zip(&side.masses).map(|(off, mass)| (off - self.summing() * mass).max(0.0)).sum()
        };
        let [light, heavy] = self.spare(plan);
        beyond(&light, &self.light, self.matches_all()) + beyond(&heavy, &self.heavy, false)
    }

    /// Ships the missing mass between any points of one label that have some to spare.
    fn complete(&self, plan: &mut Vec<Flow>, mut missing: f64) {
        let (mut spare, mut takers) = (self.spare(plan), self.heavy.by_label());
        for source in 0..self.light.len() {
            let takers = takers.entry(self.light.labels[source]).or_default();
            while missing > SLIVER
                && spare[0][source] > SLIVER * self.light.masses[source]
                && let Some(&target) = takers.last()
            {
                if spare[1][target] <= SLIVER * self.heavy.masses[target] {
                    takers.pop();
                    continue;
                }
                let mass = missing.min(spare[0][source]).min(spare[1][target]);
                plan.push(Flow { source, target, mass });
                spare[0][source] -= mass;
                spare[1][target] -= mass;
                missing -= mass;
            }
        }
    }

    /// A plan in the caller's indices and order of shapes, sorted, with each pair once.
    pub(super) fn plan_as_given(&self, plan: &[Flow]) -> Vec<Flow> {
        let mut masses = BTreeMap::new();
        for flow in plan {
            let (i, j) = (self.light.indices[flow.source], self.heavy.indices[flow.target]);
            *masses.entry(if self.swapped { (j, i) } else { (i, j) }).or_insert(0.0) += flow.mass;
        }
        masses.into_iter().map(|((source, target), mass)| Flow { source, target, mass }).collect()
    }
}

fn motions(shapes: [&Shape; 2], settings: &Settings) -> Result<Motions, Error> {
    match shapes.map(Shape::dimension) {
        [p, q] if p == q && p <= 3 => {
            Ok(Motions { dimension: p, reflect: settings.allow_reflection })
        }
        [p, q] => Err(Error::Pair(format!(
            "the shapes have {p} and {q} dimensions, but a partial match needs them equal, and at \
             most 3"
        ))),
    }
}

/// For each point, a number that it shares with the points that it may be matched to.
fn labels(shapes: [&Shape; 2], settings: &Settings) -> Result<[Vec<usize>; 2], Error> {
    if !settings.match_labels {
        return Ok(shapes.map(|shape| vec![0; shape.len()]));
    }
    let mut numbers = BTreeMap::new();
    let [first, second] = [(0, "first"), (1, "second")].map(|(side, which)| {
        let labels = shapes[side].labels().ok_or_else(|| {
            Error::Pair(format!("labels cannot be matched: the {which} shape has none"))
        })?;
        let number = |label| {
            let next = numbers.len();
            *numbers.entry(label).or_insert(next)
        };
        Ok::<_, Error>(labels.iter().map(number).collect())
    });
    Ok([first?, second?])
}

/// Refuses a share that equal labels cannot make up.
fn check_labels(light: &Side, heavy: &Side, share: f64) -> Result<(), Error> {
    let mut masses = BTreeMap::<usize, [f64; 2]>::new();
    for (which, side) in [light, heavy].into_iter().enumerate() {
        for (&label, mass) in side.labels.iter().zip(&side.masses) {
            masses.entry(label).or_default()[which] += mass;
        }
    }
    let common: f64 = masses.values().map(|[a, b]| a.min(*b)).sum();
    let rounding = (light.len() + heavy.len() + 8) as f64 * f64::EPSILON;
    let all_fit = masses.values().all(|[a, b]| *a <= b * (1.0 + rounding));
    if all_fit || share < 1.0 && common >= 1.0 - rounding {
        return Ok(());
    }
    Err(Error::Pair(format!(
        "labels cannot be matched for a share of {share}: equal labels make up only {} of the \
         lighter shape",
        (1e4 * share * common * (1.0 + rounding)).floor().min(9999.0) / 1e4
    )))
}
