//! Branch and bound over improper elements, patches of axes, and the pairs of a permutation.
//!
//! The invariant is that a structure of least deviation lies in an open region, or deviates by at
//! least `settled`.

use std::collections::BinaryHeap;

use super::element::Element;
use super::patch::Patch;
use super::relaxation::{Decision, Structure};
use crate::methods::branch::frontier::Open;
use crate::model::limits::Limits;
use crate::model::settings::Settings;
use crate::model::solution::Status;

/// The share of the allowed gap that pruning uses. The rest is for ties.
const USED: f64 = 0.9;
/// Elements tie within this share of the absolute tolerance.
const TIE: f64 = 0.02;
/// Pairs are decided only in a patch whose allowance is this small, or small beside its bound. In
/// a wider one, each outcome would have to search the axes again.
const SMALL: f64 = 1e-3;

/// The nearest achiral structure so far.
pub(super) struct Best {
    pub(super) element: Element,
    /// Rounded up.
    pub(super) deviation: f64,
}

#[derive(Clone)]
struct Region {
    element: Element,
    patch: Patch,
    decisions: Vec<Decision>,
    /// The relaxation at the patch's centre, and the pair that it would decide next.
    at_centre: f64,
    open: Option<[usize; 2]>,
}

pub(super) struct Search<'a> {
    structure: &'a Structure,
    settings: &'a Settings,
    limits: &'a Limits,
    pub(super) best: Best,
    /// Each with an upper bound on minus the deviation.
    open: BinaryHeap<Open<Region>>,
    /// The most decisions that a region has had.
    depth: usize,
    settled: f64,
}

impl<'a> Search<'a> {
    /// Begins with the plane that lies closest to all points.
    pub(super) fn new(
        structure: &'a Structure,
        settings: &'a Settings,
        limits: &'a Limits,
    ) -> Self {
        let best = Best { element: Element::MIRROR, deviation: f64::INFINITY };
        let (open, settled) = (BinaryHeap::new(), f64::INFINITY);
        let mut search = Self { structure, settings, limits, best, open, depth: 0, settled };
        search.offer(Element::MIRROR, &Vec::from_iter(0..structure.points.len()));
        search
    }

    pub(super) fn run(&mut self, elements: &[Element]) -> Status {
        for &element in elements {
            for patch in Patch::cover(element, self.structure.dimension) {
                let root = Region { element, patch, decisions: vec![], at_centre: 0.0, open: None };
                let root = self.bounded(root, 0.0);
                self.open.extend(root);
            }
        }
        let mut iteration = 0;
        let stopped = loop {
            let bytes = size_of::<Open<Region>>() + self.depth * size_of::<Decision>();
            let is_full = self.open.len() * bytes > self.settings.memory_limit;
            let is_spent = self.settings.max_iterations == Some(iteration);
            let limit = (self.limits.reached())
                .or(is_full.then_some(Status::MemoryLimit))
                .or(is_spent.then_some(Status::IterationLimit));
            if let Some(status) = limit.or(self.open.is_empty().then_some(Status::Stalled)) {
                break status;
            }
            self.dive();
            iteration += 1;
        };
        let is_closed = self.best.deviation - self.lower_bound() <= self.allowed_gap();
        if is_closed { Status::Optimal } else { stopped }
    }

    pub(super) fn lower_bound(&self) -> f64 {
        let open = self.open.peek().map_or(f64::INFINITY, |open| -open.upper_bound);
        open.min(self.settled).max(0.0)
    }

    fn allowed_gap(&self) -> f64 {
        (self.settings.rtol * self.best.deviation).max(self.settings.atol)
    }

    /// An element is of no more interest where its deviation is proven to be this much. One that is
    /// simpler than the best is of interest as long as it may tie.
    fn target(&self, element: Element) -> f64 {
        if element < self.best.element {
            self.best.deviation + 0.5 * TIE * self.settings.atol
        } else {
            self.best.deviation - (USED * self.allowed_gap()).max(8.0 * self.structure.rounding)
        }
    }

    /// Splits the most promising region, then the better of its parts, and so on: permutations of
    /// the right order may be found only at the end of such a dive. Only mirrors, which mostly win,
    /// are dived into before a pair is decided.
    fn dive(&mut self) {
        let mut next = self.open.pop();
        while let Some(Open { upper_bound, region }) = next.take() {
            let parts = (-upper_bound < self.target(region.element)).then(|| self.split(region));
            let Some([one, other]) = parts.flatten() else {
                self.settled = self.settled.min(-upper_bound);
                return;
            };
            let mut parts = [one, other].map(|part| self.bounded(part, -upper_bound));
            let promise = |part: &Option<Open<Region>>| {
                part.as_ref().map_or(f64::INFINITY, |part| part.region.at_centre)
            };
            parts.sort_by(|a, b| promise(a).total_cmp(&promise(b)));
            let [better, worse] = parts;
            self.open.extend(worse);
            next = better;
            let is_idle = |Open { region, .. }: &Open<Region>| {
                region.element != Element::MIRROR && region.decisions.is_empty()
            };
            if next.as_ref().is_some_and(is_idle) || self.limits.reached().is_some() {
                self.open.extend(next.take());
            }
        }
    }

    /// Decides a pair if the relaxation lacks more than the patch's size costs, and otherwise halves
    /// the patch, unless that would gain less than rounding.
    fn split(&mut self, region: Region) -> Option<[Region; 2]> {
        let (allowance, rounding) = (region.patch.allowance(), self.structure.rounding);
        let lack = self.target(region.element) - region.at_centre;
        let is_small = allowance <= SMALL.max(0.25 * region.at_centre);
        if let Some(pair) = region.open.filter(|_| is_small && lack > allowance.max(4.0 * rounding))
        {
            self.depth = self.depth.max(region.decisions.len() + 1);
            return Some([true, false].map(|holds| Region {
                decisions: [&region.decisions[..], &[Decision { pair, holds }]].concat(),
                ..region.clone()
            }));
        }
        let half = |patch| Region { patch, ..region.clone() };
        (allowance > rounding).then(|| region.patch.halves().map(half))
    }

    /// The region with its bound, which is `inherited` at least, unless that closes it.
    fn bounded(&mut self, mut region: Region, inherited: f64) -> Option<Open<Region>> {
        let Region { element, patch, .. } = region;
        let (mut bound, allowance) = (inherited, patch.allowance());
        let enough = self.target(element) + allowance;
        if bound < self.target(element)
            && let Some(relaxed) =
                self.structure.relax(element, &patch, &region.decisions, enough, self.limits)
        {
            bound = bound.max(relaxed.bound - allowance);
            (region.at_centre, region.open) = (relaxed.bound, relaxed.open);
            if let Some(images) = relaxed.images.filter(|_| bound < self.target(element)) {
                self.polish(element, images);
            }
        }
        if bound >= self.target(element) {
            self.settled = self.settled.min(bound);
            return None;
        }
        Some(Open { upper_bound: -bound, region })
    }

    /// Alternates between the best axis and the best map for as long as that gains.
    fn polish(&mut self, element: Element, mut images: Vec<usize>) {
        while let Some(patch) = self.offer(element, &images) {
            let again = self.structure.relax(element, &patch, &[], 1.0, self.limits);
            let Some(better) = again.and_then(|relaxed| relaxed.images) else { return };
            images = better;
        }
    }

    /// Keeps a permutation if it fits the element and is the best so far, and then returns its axis.
    fn offer(&mut self, element: Element, images: &[usize]) -> Option<Patch> {
        let Structure { points, dimension, rounding, .. } = self.structure;
        let axis = element.fits(images).then(|| element.best_axis(points, images, *dimension))?;
        let deviation = (element.deviation(points, images, &axis).sqrt() + rounding).powi(2);
        let tie = TIE * self.settings.atol * f64::from(self.best.element.cmp(&element) as i8);
        (deviation < self.best.deviation + tie).then(|| {
            self.best = Best { element, deviation };
            Patch::at(axis)
        })
    }
}
