//! The work on one box: bound it, cut it, shrink it, and halve what is left.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use gw_polytope::Basis;

use super::frame::{Frame, Vector, combine, dot};
use super::plane::Plane;
use super::rows::{Rows, Source};
use super::separate::separate;
use super::{Legacy, Region, ball};
use crate::methods::branch::cuts::Cut;
use crate::methods::branch::dive::Dive;
use crate::methods::branch::frontier::Open;
use crate::model::vector;
use crate::problem::Problem;

/// The most cuts for one plane from the ball and from the pool, and transports for one box.
struct Quota {
    ball_cuts: usize,
    pool_cuts: usize,
    transports: usize,
}

const LAVISH: Quota = Quota { ball_cuts: 2, pool_cuts: 3, transports: 3 };
const THRIFTY: Quota = Quota { ball_cuts: 8, pool_cuts: 8, transports: 1 };
/// A transport is worth solving if it might remove this share of the excess over the target.
const GAIN: f64 = 0.9;
/// A thrifty dive does without one while a free cut would remove this share.
const FREE_GAIN: f64 = 0.3;
/// It leaves a vertex to halving only while the plane's raise is above this share of its excess.
const THRIFTY_RAISE: f64 = 0.1;
/// Cuts for one plane from the symmetry.
const SYMMETRY_CUTS: usize = 4;
/// A free cut is worth a row if it goes this deep, as a share of what has to go.
const DEPTH: f64 = 0.1;
/// Shrinking goes on while each round leaves less than this share of the plane's raise.
const SHRINKING: f64 = 0.7;
/// The axes that are shrunk at a time; their faces fill the widest vector.
const AXES: usize = 8;
/// Halving a narrower box would gain less than rounding.
const NARROWEST: f64 = 1e-9;

/// `Break` means that no plan in the box exceeds the target.
type Pruning = ControlFlow<()>;

pub(super) struct Node<'a, const W: usize> {
    problem: &'a Problem,
    frame: &'a Arc<Frame<W>>,
    rows: Rows<W>,
    basis: Basis<W>,
    upper_bound: f64,
    plane: Plane<W>,
    /// Where the plane is highest in the LP.
    top: Vector<W>,
    quota: &'static Quota,
    transports_left: usize,
    /// The coordinates of a point, and how many of them belong to its matrix.
    n: usize,
    entries: usize,
}

impl<'a, const W: usize> Node<'a, W> {
    pub(super) fn new(open: &'a Open<Region<W>>, dive: &Dive<'a>) -> Self {
        let problem = dive.context.problem;
        let quota = if dive.is_thrifty || dive.context.is_large() { &THRIFTY } else { &LAVISH };
        let Region { lower, upper, legacy } = &open.region;
        let (n, entries) = (problem.coordinates().min(W), problem.dimensions().iter().product());
        let mut node = Self {
            problem,
            frame: &legacy.frame,
            rows: Rows::new(n),
            basis: legacy.basis,
            upper_bound: open.upper_bound,
            plane: Plane::above(&problem.objective, &legacy.frame, (lower, upper), entries),
            top: [0.0; W],
            quota,
            transports_left: quota.transports,
            n,
            entries,
        };
        node.rows.inherit(&legacy.rows);
        for i in 0..n {
            node.rows.lp.set_range(i, lower[i], upper[i]);
        }
        node
    }

    pub(super) fn bound(&mut self, dive: &mut Dive<'_>) -> Pruning {
        let mut earlier_raise = f64::INFINITY;
        loop {
            self.maximize_plane(dive)?;
            if self.plane.raise >= SHRINKING * earlier_raise || dive.context.stopped() {
                return Continue(());
            }
            earlier_raise = self.plane.raise;
            self.shrink(dive.target());
            let (objective, corners) = (&self.problem.objective, self.rows.lp.corners());
            self.plane = Plane::above(objective, self.frame, corners, self.entries);
        }
    }

    /// Lowers the upper bound to the plane's maximum, adding cuts while they pay, the cheapest first.
    fn maximize_plane(&mut self, dive: &mut Dive<'_>) -> Pruning {
        let Plane { slope, constant, .. } = self.plane;
        let steepness = vector::norm(&slope).max(1e-300);
        self.rows.lp.start(&slope.map(|entry| entry / steepness), &self.basis);
        let (mut symmetry_cuts, mut ball_cuts, mut pool_cuts, mut deep) = (0, 0, 0, true);
        loop {
            let enough = (dive.target() - constant) / steepness;
            let bound = constant + steepness * self.rows.maximize(enough);
            self.upper_bound = self.upper_bound.min(bound);
            if self.upper_bound <= dive.target() {
                return Break(());
            }
            let excess = (bound - dive.target()) / steepness;
            if symmetry_cuts < SYMMETRY_CUTS && self.cut_by_symmetry(DEPTH * excess, dive) {
                symmetry_cuts += 1;
            } else if ball_cuts < self.quota.ball_cuts && self.cut_by_ball(DEPTH * excess) {
                ball_cuts += 1;
            } else if pool_cuts < self.quota.pool_cuts && self.cut_by_pool(DEPTH * excess, dive) {
                pool_cuts += 1;
            } else if deep && let Some(direction) = self.promising(bound, steepness, dive) {
                deep = self.cut_by_transport(&direction[..self.n], dive);
            } else {
                (self.basis, self.top) = (self.rows.lp.basis(), *self.rows.lp.point());
                return Continue(());
            }
        }
    }

    /// The LP's vertex, as a point.
    fn point(&self) -> Vector<W> {
        combine(&self.rows.lp.point()[..self.n], &self.frame.steps)
    }

    /// Adds a half-space of points as a row, if the LP's vertex lies `depth` outside it.
    fn cut(&mut self, direction: &[f64], bound: f64, depth: f64, source: Source) -> bool {
        let normal = combine(direction, &self.frame.slopes);
        let excess = dot(&normal, self.rows.lp.point()) - bound;
        let deep = excess > (depth + 1e-14) * dot(&normal, &normal).sqrt();
        if deep {
            self.rows.add(&normal, bound, source);
        }
        deep
    }

    fn cut_by_symmetry(&mut self, depth: f64, dive: &Dive<'_>) -> bool {
        dive.symmetry.has_cuts()
            && dive
                .symmetry
                .most_violated(&self.point()[..self.n])
                .is_some_and(|cut| self.cut(&cut.direction, cut.bound, depth, Source::Region))
    }

    fn cut_by_ball(&mut self, depth: f64) -> bool {
        let (direction, norm) = ball::tangent(&self.point(), self.problem.dimensions());
        norm > 1.0 && self.cut(&direction[..self.n], 1.0, depth, Source::Ball)
    }

    fn cut_by_pool(&mut self, depth: f64, dive: &Dive<'_>) -> bool {
        let Some(cut) = dive.most_violated(&self.point()[..self.n]) else { return false };
        self.cut(&cut.direction, cut.bound, depth, Source::Transport(cut.clone()))
    }

    /// A direction that is worth a transport. A vertex above the target has to go in any case, and
    /// its gradient removes it. Otherwise one cut replaces the sum of those that hold the vertex.
    fn promising(&self, bound: f64, steepness: f64, dive: &Dive<'_>) -> Option<Vector<W>> {
        if self.transports_left == 0 {
            return None;
        }
        let (objective, point) = (&self.problem.objective, self.point());
        let value = objective.value(&point[..self.n]);
        let pressure = self.rows.pressure();
        let mut direction = combine(&pressure[..self.n], &self.frame.gauges).map(|g| g * steepness);
        if value > dive.target() || dot(&pressure, &pressure) < 1e-4 {
            objective.gradient(&point[..self.n], &mut direction[..self.n]);
        }
        let known = self.rows.cuts().map(|cut| vector::dot(&cut.vertex.point, &direction));
        let room = dot(&direction, &point) - known.fold(f64::NEG_INFINITY, f64::max);
        let excess = bound - dive.target();
        let is_above = value > dive.target();
        let is_worth = match dive.is_thrifty {
            // A free cut can be too shallow to become a row, and halving would then go on for ever.
            true if self.plane.raise <= THRIFTY_RAISE * excess => is_above,
            true => is_above && self.free_depth(&point, &direction, dive) <= FREE_GAIN * excess,
            false => is_above || room > GAIN * excess,
        };
        is_worth.then_some(direction)
    }

    /// About how far along a direction the deepest free cut would set a point back.
    fn free_depth(&self, point: &Vector<W>, direction: &Vector<W>, dive: &Dive<'_>) -> f64 {
        let ball = ball::tangent(point, self.problem.dimensions()).1 - 1.0;
        let beyond = |cut: &Arc<Cut>| vector::dot(&cut.direction, point) - cut.bound;
        let pool = dive.most_violated(&point[..self.n]).map_or(0.0, beyond);
        (ball * dot(direction, point)).max(pool * vector::norm(direction))
    }

    fn cut_by_transport(&mut self, direction: &[f64], dive: &mut Dive<'_>) -> bool {
        self.transports_left -= 1;
        let point = self.point();
        let excess = self.problem.objective.value(&point[..self.n]) - dive.target();
        // A cut along a gradient counts from the target, and any other from half way to closing the box.
        let depth = if excess > 0.0 { excess } else { 0.5 * (self.upper_bound - dive.target()) };
        let level = vector::dot(direction, &point) - depth;
        let cut = dive.cut(direction, f64::NEG_INFINITY, Some(level), self.rows.cuts());
        let removed = self.cut(&cut.direction, cut.bound, 0.0, Source::Transport(cut.clone()));
        // Without convexity, a vertex above the target can survive the cut along its gradient.
        let depth = vector::dot(direction, &point) - cut.bound_along(direction);
        if self.problem.convex
            || excess <= 0.0
            || depth >= 0.5 * excess
            || (dive.is_thrifty || dive.context.is_large())
                && self.plane.raise > THRIFTY_RAISE * excess
        {
            return removed;
        }
        let known = [cut].into_iter().chain(self.rows.cuts().cloned()).collect();
        let Some(cut) = separate(&point[..self.n], self.frame, known, dive) else { return removed };
        self.cut(&cut.direction, cut.bound, 0.0, Source::Transport(cut.clone())) || removed
    }

    /// Moves each face of the box in to where the plane can still exceed the target.
    fn shrink(&mut self, target: f64) {
        let Plane { slope, constant, raises, .. } = self.plane;
        self.rows.add(&slope.map(|entry| -entry), constant - target, Source::Region);
        let mut axes: [usize; W] = std::array::from_fn(|axis| axis);
        let axes = &mut axes[..self.entries];
        axes.sort_unstable_by(|&a, &b| raises[b].total_cmp(&raises[a]));
        self.rows.shrink(&axes[..self.entries.min(AXES)], &slope);
    }

    /// Halves the axis that raises the plane most. Where `Q` bends down, the plane can be far above
    /// it with no raise at all; then it is the longest axis. A box too narrow to halve is given up.
    pub(super) fn halve(&mut self, dive: &mut Dive<'_>) -> Option<[Open<Region<W>>; 2]> {
        let (&lower, &upper) = self.rows.lp.corners();
        let point = combine(&self.top[..self.n], &self.frame.steps);
        let miss = self.plane.at(&self.top) - self.problem.objective.value(&point[..self.n]);
        let widths: Vector<W> = std::array::from_fn(|i| upper[i] - lower[i]);
        let raised = miss < 2.0 * self.plane.raise;
        let scores: Vector<W> =
            std::array::from_fn(|i| widths[i] * if raised { self.plane.raises[i] } else { 1.0 });
        let axis = (0..self.entries).fold(0, |a, b| if scores[b] > scores[a] { b } else { a });
        if widths[axis] < NARROWEST {
            dive.give_up(self.upper_bound);
            return None;
        }
        let legacy =
            Legacy { frame: self.frame.clone(), rows: self.rows.bequeath(), basis: self.basis };
        let legacy = Arc::new(legacy);
        let middle = 0.5 * (lower[axis] + upper[axis]);
        let mut halves = [legacy.clone(), legacy].map(|legacy| Region { lower, upper, legacy });
        (halves[0].upper[axis], halves[1].lower[axis]) = (middle, middle);
        if self.top[axis] < middle {
            halves.reverse();
        }
        Some(halves.map(|region| Open { upper_bound: self.upper_bound, region }))
    }
}
