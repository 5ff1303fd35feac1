//! A lower bound on the deviation at one axis, over all permutations that some decisions leave.
//!
//! With `x` at unit mean square, the deviation is `1 − (1/n) Σ_k ⟨Sᵏx, x∘πᵏ⟩`. The relaxation lets
//! each power have a map of its own, so each term is the best map for a linear score.

use gw_chem::{BestMap, Maps};
use nalgebra::{Matrix3, Vector3};

use super::element::{Element, follow};
use super::patch::Patch;
use crate::model::error::Error;
use crate::model::limits::Limits;
use crate::model::shape::Shape;
use crate::problem::bonds::{Atoms, bonds};

/// Every step solves dense assignments, which take seconds at this size.
const MOST_POINTS: usize = 5000;
/// What a map loses for each decision that it breaks. All scores lie within 1 of zero.
const PENALTY: f64 = 4.0;
/// A patch with a larger allowance is quicker to halve than to try with more than the quarter turn.
const WIDE: f64 = 2e-3;

/// A shape at the origin with unit mean square, and the maps from it to itself.
pub(super) struct Structure {
    pub(super) points: Vec<(Vector3<f64>, f64)>,
    pub(super) dimension: usize,
    /// At least the error of a deviation, and of its root.
    pub(super) rounding: f64,
    pub(super) maps: Maps,
}

/// That the permutation does or does not send one point to another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Decision {
    pub(super) pair: [usize; 2],
    pub(super) holds: bool,
}

/// What is known at one axis.
pub(super) struct Relaxed {
    /// No permutation that obeys the decisions deviates less.
    pub(super) bound: f64,
    /// The best map for the element itself, unless a subgroup gave the bound.
    pub(super) images: Option<Vec<usize>>,
    /// The pair to decide next, unless the permutation is settled.
    pub(super) open: Option<[usize; 2]>,
}

impl Structure {
    pub(super) fn new(shape: &Shape, with_bonds: bool) -> Result<Self, Error> {
        let refuse = |why: String| Err(Error::Shape(format!("the chirality measure {why}")));
        let (count, dimension) = (shape.len(), shape.dimension());
        if !(2..=3).contains(&dimension) {
            return refuse(format!("needs 2 or 3 dimensions, but the shape has {dimension}"));
        }
        if count > MOST_POINTS && !with_bonds {
            return refuse(format!("takes up to {MOST_POINTS} points, but the shape has {count}"));
        }
        let atoms = Atoms::of([shape; 2])?;
        if atoms.is_weighed {
            let why = "exchanges whole points, so those of one label must have equal weights";
            return refuse(why.into());
        }
        let kept = if with_bonds { bonds(shape)? } else { Vec::new() };
        let allowed = atoms.joined_by([&kept; 2])?;
        let centred = shape.centred(true).shape;
        let point = |&index: &usize| {
            let coordinate = |axis, _| centred.points().get([index, axis]).copied().unwrap_or(0.0);
            (Vector3::from_fn(coordinate), centred.weights()[index])
        };
        Ok(Self {
            points: allowed.points[0].iter().map(point).collect(),
            dimension,
            rounding: 32.0 * (count + 16) as f64 * f64::EPSILON,
            maps: allowed.maps,
        })
    }

    /// The elements that can be nearest. `Sₙ` needs a cycle of `n` points, since without one all
    /// points would lie on its axis, and so in a mirror.
    pub(super) fn elements(&self) -> Vec<Element> {
        if self.dimension == 2 {
            return vec![Element::MIRROR];
        }
        let [mut orbits, _] = self.maps.orbits();
        orbits.sort_unstable();
        let longest = orbits.chunk_by(|a, b| a == b).map(<[_]>::len).fold(2, usize::max);
        (0..=longest.ilog2()).map(|exponent| Element(1 << exponent)).collect()
    }

    /// At a patch's centre, where any bound from `enough` on will do. `None` if a limit is reached.
    ///
    /// The powers come subgroup by subgroup, the smallest first: a structure that has the element
    /// has each subgroup too, so the deviation from any of them is a bound.
    pub(super) fn relax(
        &self,
        element: Element,
        patch: &Patch,
        decisions: &[Decision],
        enough: f64,
        limits: &Limits,
    ) -> Option<Relaxed> {
        let (order, axis) = (element.order(), &patch.centre());
        let Some(rules) = Rules::new(decisions, order, self.points.len()) else {
            return Some(Relaxed { bound: f64::INFINITY, images: None, open: None });
        };
        let best = |power: usize| self.best(&element.matrix(power, axis), &rules, power, limits);
        let half = best(order / 2)?;
        let own: f64 = self.points.iter().map(|(x, weight)| weight * x.norm_squared()).sum();
        let (mut sum, mut step, mut first) = (own + half.bound, order / 2, None);
        let bound = |sum: f64, step: usize| own - sum * step as f64 / order as f64 - self.rounding;
        while step > 1 {
            if bound(sum, step) >= enough || 4 * step <= order && patch.allowance() > WIDE {
                return Some(Relaxed { bound: bound(sum, step), images: None, open: None });
            }
            step /= 2;
            // A power and its inverse score the same.
            for power in (step..order / 2).step_by(2 * step) {
                let found = best(power)?;
                sum += 2.0 * found.bound;
                first = first.or((power == 1).then_some(found.images));
            }
        }
        let images = first.unwrap_or_else(|| half.images.clone());

        // Finish a cycle that has been begun, or else begin with an outer point that is in doubt.
        let urgency = |&point: &usize| {
            let is_doubtful = follow(&images, point, order) != point
                || follow(&images, point, order / 2) != half.images[point];
            (rules.is_image[point], is_doubtful, self.points[point].0.norm_squared().to_bits())
        };
        let free = (0..images.len()).filter(|&point| rules.forced[point].is_none());
        let open = free.max_by_key(urgency).map(|point| [point, images[point]]);
        Some(Relaxed { bound: bound(sum, 1), images: Some(images), open })
    }

    /// The best map for the matrix of a power. Its bound is `−∞` if no map obeys the rules.
    fn best(
        &self,
        matrix: &Matrix3<f64>,
        rules: &Rules,
        power: usize,
        limits: &Limits,
    ) -> Option<BestMap> {
        let row = |(point, (x, weight)): (usize, &(Vector3<f64>, f64))| {
            let forced = (0..power).try_fold(point, |point, _| rules.forced[point]);
            let barred = if power == 1 { &rules.barred[point][..] } else { &[] };
            (matrix * x * *weight, 0.5 * weight * x.norm_squared(), forced, barred)
        };
        let rows: Vec<_> = self.points.iter().enumerate().map(row).collect();
        let score = |i: usize, j: usize| {
            let (moved, shift, forced, barred) = &rows[i];
            let breaks = forced.is_some_and(|image| image != j) || barred.contains(&j);
            // The shift makes a row's scores like squared distances, which are quicker to assign.
            moved.dot(&self.points[j].0) - shift - if breaks { PENALTY } else { 0.0 }
        };
        let stop = || limits.reached().is_some();
        let mut best = if stop() { None } else { self.maps.best(score, &stop) }?;
        best.bound += rows.iter().map(|row| row.1).sum::<f64>();
        if best.bound < -0.5 * PENALTY {
            best.bound = f64::NEG_INFINITY;
        }
        Some(best)
    }
}

/// Decisions, point by point, with all that follows from the permutation's order.
struct Rules {
    forced: Vec<Option<usize>>,
    is_image: Vec<bool>,
    barred: Vec<Vec<usize>>,
}

impl Rules {
    /// `None` if no permutation of this order obeys the decisions.
    fn new(decisions: &[Decision], order: usize, count: usize) -> Option<Self> {
        let (mut forced, mut barred) = (vec![None; count], vec![Vec::new(); count]);
        for &Decision { pair: [from, to], holds } in decisions {
            if holds {
                forced[from] = Some(to);
            } else {
                barred[from].push(to);
                barred[to].extend((order == 2).then_some(from));
            }
        }
        for &Decision { pair: [start, _], .. } in decisions {
            // All steps but the last being known, the last leads home.
            if let Some(last) = (1..order).try_fold(start, |point, _| forced[point])
                && *forced[last].get_or_insert(start) != start
            {
                return None;
            }
        }
        let mut is_image = vec![false; count];
        forced.iter().flatten().for_each(|&image| is_image[image] = true);
        Some(Self { forced, is_image, barred })
    }
}
