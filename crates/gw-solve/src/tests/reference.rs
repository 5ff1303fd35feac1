//! Costs and optima worked out in the shapes' own coordinates, with no transport and no search.

use gw_forms::Objective;
use ndarray::{Array1, Array2, Axis};

use super::random::Random;
use crate::model::features::Tables;
use crate::model::settings::{Cost, Settings};
use crate::model::shape::Shape;
use crate::model::solution::Solution;
use crate::model::vector::{add_scaled, difference, dot};
use crate::problem::cost;
use gw_ot::Flow;

pub(super) struct Reference {
    objective: Objective,
    /// What a unit of mass between two points adds to a plan's point.
    pairs: Array2<Vec<f64>>,
    weights: [Array1<f64>; 2],
    base: f64,
    /// An allowance for this module's own rounding, in `distance²`.
    pub(super) slack: f64,
}

fn pairs(x: &Shape, y: &Shape, coordinates: usize) -> Array2<Vec<f64>> {
    let [(x, xx), (y, yy)] = [x, y].map(|shape| {
        let points = &shape.points() - &shape.weights().dot(&shape.points());
        let norms = points.pow2().sum_axis(Axis(1));
        (points, &norms - norms.dot(&shape.weights()))
    });
    Array2::from_shape_fn((x.nrows(), y.nrows()), |(i, j)| {
        let outer = x.row(i).into_iter().flat_map(|x| y.row(j).into_iter().map(move |y| x * y));
        outer.chain([xx[i] * yy[j]]).take(coordinates).collect()
    })
}

fn point(pairs: &Array2<Vec<f64>>, flows: impl Iterator<Item = Flow>) -> Vec<f64> {
    let mut point = vec![0.0; pairs[[0, 0]].len()];
    flows.for_each(|flow| add_scaled(&mut point, flow.mass, &pairs[[flow.source, flow.target]]));
    point
}

impl Reference {
    pub(super) fn new(a: &Shape, b: &Shape, settings: &Settings) -> Self {
        let settings = settings.for_shapes([a, b]);
        let q = |x: &Shape, y: &Shape| cost::objective(&settings, x.dimension(), y.dimension());
        let [(own_a, trace_a), (own_b, trace_b)] = [a, b].map(|shape| {
            let (own, d) = (q(shape, shape).unwrap(), shape.dimension());
            let stay = |i| Flow { source: i, target: i, mass: shape.weights()[i] };
            let point = point(&pairs(shape, shape, own.coordinates()), (0..shape.len()).map(stay));
            (own.value(&point), (0..d).map(|i| point[i * (d + 1)]).sum::<f64>())
        });
        let constant = if settings.cost == Cost::Gw2 { 4.0 } else { 0.0 };
        let mut objective = q(a, b).unwrap();
        let mut pairs = pairs(a, b, objective.coordinates());
        if let Some(Tables { rows: [f, g], weight }) = settings.tables([a, b]).unwrap() {
            for ((i, j), point) in pairs.indexed_iter_mut() {
                let norms = objective.linear().map_or(0.0, |slope| slope * point.pop().unwrap());
                point.push(norms - 0.5 * weight * (&f.row(i) - &g.row(j)).pow2().sum());
            }
            objective = objective.with_linear(Some(1.0));
        }
        let radius = a.radius().max(b.radius());
        Self {
            pairs,
            objective,
            weights: [a, b].map(|shape| shape.weights().to_owned()),
            base: own_a + own_b + constant * (trace_a - trace_b).powi(2),
            slack: 1e-12 * (own_a + own_b + settings.feature_weight.unwrap_or(0.0)).abs()
                + 1e-14 * radius.max(1.0).powi(6),
        }
    }

    /// Checks that the plan is a coupling and that its cost is the one reported.
    pub(super) fn check_plan(&self, solution: &Solution) {
        let mut left = self.weights.clone();
        for flow in &solution.plan {
            assert!(flow.mass > 0.0);
            left[0][flow.source] -= flow.mass;
            left[1][flow.target] -= flow.mass;
        }
        assert!(left.iter().flatten().all(|mass| mass.abs() < 1e-12), "{left:?}");
        let value = self.objective.value(&point(&self.pairs, solution.plan.iter().copied()));
        let cost = self.base - 2.0 * value;
        let excess = solution.squared_distance - cost;
        assert!((-self.slack..=100.0 * self.slack).contains(&excess), "{cost}: {solution:?}");
        assert!(solution.lower_bound <= solution.distance);
    }

    /// The points of all plans that move whole units. With weights that are whole numbers of
    /// units, these include every vertex of `P`.
    fn vertices(&self, units: usize) -> Vec<Vec<f64>> {
        let [sources, mut targets] = self.weights.each_ref().map(|weights| {
            let copies =
                |(i, weight): (usize, &f64)| vec![i; (weight * units as f64).round() as usize];
            weights.iter().enumerate().flat_map(copies).collect::<Vec<_>>()
        });
        let mut all = Vec::new();
        loop {
            let flow = |(&source, &target)| Flow { source, target, mass: 1.0 / units as f64 };
            all.push(point(&self.pairs, sources.iter().zip(&targets).map(flow)));
            // The next arrangement in dictionary order.
            let Some(k) = targets.windows(2).rposition(|pair| pair[0] < pair[1]) else {
                return all;
            };
            let next = targets.iter().rposition(|&target| target > targets[k]).unwrap();
            targets.swap(k, next);
            targets[k + 1..].reverse();
        }
    }

    /// The least cost of a vertex and, if asked, of many mixes of them.
    pub(super) fn least_cost(&self, units: usize, mix: Option<&mut Random>) -> f64 {
        let (q, vertices) = (&self.objective, self.vertices(units));
        let highest = |score: &dyn Fn(&[f64]) -> f64| {
            let scored = vertices.iter().map(|vertex| (score(vertex), vertex));
            scored.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
        };
        let (mut best, top) = highest(&|vertex| q.value(vertex));
        if let Some(random) = mix {
            for start in 0..12 {
                let mut point =
                    if start == 0 { top } else { &vertices[random.below(vertices.len())] }.clone();
                let mut gradient = point.clone();
                for _ in 0..20 {
                    q.gradient(&point, &mut gradient);
                    let step = difference(highest(&|vertex| dot(&gradient, vertex)).1, &point);
                    let share = q.line_search(&point, &step);
                    add_scaled(&mut point, share, &step);
                }
                best = best.max(q.value(&point));
            }
        }
        self.base - 2.0 * best
    }
}
