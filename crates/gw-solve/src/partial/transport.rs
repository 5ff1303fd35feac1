//! Partial transport at one pose, by shortest augmenting paths (Jonker and Volgenant), with masses.
//!
//! Each *row*, a point of the lighter shape, ships all its mass: to *columns*, the points of the
//! heavier shape, or to the *bin*, a free column that holds exactly what is left out. Columns have
//! potentials `v ≥ 0`, and only full ones have a positive potential. Whatever the potentials are, a
//! plan of mass 1 costs at least the cheapest unit of mass among the rows'
//! `u_i = min_j (c_ij + v_j)`, less `Σ b_j v_j`. That sum is evaluated afresh, so the bound holds
//! however the search ended.

use pulp::{Simd, WithSimd};

use super::costs::{FORBIDDEN, NEVER, Offers, Row};
use super::pair::{Pair, SLIVER};
use super::pose::Pose;
use crate::Flow;

/// Costs read between two looks at the stop signal.
const POLL: usize = 1 << 20;

/// A pose, and how well its transport is needed.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub(super) pose: Pose,
    /// Any bound that is at least this will do.
    pub(super) enough: f64,
    /// If the bound at `v = 0` is below this, it is the answer.
    pub(super) hopeless: f64,
    pub(super) stop: &'a (dyn Fn() -> bool + Sync),
}

#[derive(Clone, Copy)]
pub(super) struct Answer {
    /// No plan costs less at this pose.
    pub(super) bound: f64,
    /// Whether [`Transport::flows`] is a whole plan, and the best.
    pub(super) solved: bool,
}

/// The working memory of a solve. An answer does not depend on what it held before.
#[derive(Default)]
pub(super) struct Transport {
    /// Rows scanned, over all solves.
    pub(super) scans: usize,
    rows: Vec<Row>,
    /// Each row's `u`. It may lag behind the potentials, until the row is searched from.
    duals: Vec<f64>,
    unshipped: Vec<f64>,
    order: Vec<usize>,
    /// These three have an entry for each column, and then one for the bin.
    v: Vec<f64>,
    room: Vec<f64>,
    loads: Vec<Vec<(usize, f64)>>,
    offers: Offers,
    /// The columns that a search has closed, and the rows that it has reached.
    closed: Vec<Closed>,
    reached: Vec<(usize, f64)>,
    /// For each row reached, the place in `closed` of the column that led to it.
    through: Vec<Option<usize>>,
}

#[derive(Clone, Copy)]
struct Closed {
    column: usize,
    /// The row before it on its shortest path.
    row: usize,
    length: f64,
    v_j: f64,
}

impl Transport {
    pub(super) fn solve(&mut self, pair: &Pair, request: Request<'_>) -> Answer {
        struct Solve<'a>(&'a mut Transport, &'a Pair, Request<'a>);
        impl WithSimd for Solve<'_> {
            type Output = Answer;

            #[inline(always)]
            fn with_simd<S: Simd>(self, simd: S) -> Answer {
                self.0.run(simd, self.1, self.2)
            }
        }
        pulp::Arch::new().dispatch(Solve(self, pair, request))
    }

    /// What the last solve has shipped from rows to columns.
    pub(super) fn flows(&self) -> Vec<Flow> {
        let columns = self.loads.split_last().map_or(&[][..], |(_bin, columns)| columns);
        let flows = columns.iter().enumerate().flat_map(|(target, loads)| {
            loads.iter().map(move |&(source, mass)| Flow { source, target, mass })
        });
        flows.collect()
    }

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, pair: &Pair, request: Request<'_>) -> Answer {
        let (count, width) = (pair.light.len(), pair.costs.width());
        self.rows.clear();
        self.rows.extend((0..count).map(|i| pair.light.row(i, &request.pose)));
        refill(&mut self.v, width + 1, 0.0);
        self.loads.resize_with(width + 1, Vec::new);
        self.loads.iter_mut().for_each(Vec::clear);
        let first = self.certify(simd, pair, request);
        if first >= request.enough || first < request.hopeless || (request.stop)() {
            return Answer { bound: first, solved: false };
        }

        self.fill_bin(pair);
        refill(&mut self.offers.rows, width, 0);
        refill(&mut self.through, count, None);
        let (mut estimate, mut polled) = (first, self.scans);
        let mut solved = true;
        'rows: for source in 0..count {
            while self.unshipped[source] > SLIVER * pair.light.masses[source] {
                // The margin lets the certificate reach what the estimate has.
                let is_enough = estimate * (1.0 - 1e-9) > request.enough;
                let is_due = (self.scans - polled) * width > POLL;
                if is_enough || is_due && (request.stop)() {
                    solved = false;
                    break 'rows;
                }
                polled = if is_due { self.scans } else { polled };
                estimate += self.augment(simd, pair, source);
            }
        }
        let bound = self.certify(simd, pair, Request { enough: f64::INFINITY, ..request });
        Answer { bound: bound.max(first), solved }
    }

    /// Sets each row's dual from the potentials, and returns the bound that they prove. Unless all
    /// the mass is matched, it leaves the rows of the cheapest unit of mass first in `order`, the
    /// dearest of them last.
    #[inline(always)]
    fn certify<S: Simd>(&mut self, simd: S, pair: &Pair, request: Request<'_>) -> f64 {
        let (masses, width) = (&pair.light.masses, pair.costs.width());
        let rounding = (self.rows.len() + width + 16) as f64 * f64::EPSILON;
        let paid: f64 = pair.heavy.masses.iter().zip(&self.v).map(|(b, v)| b * v).sum();
        let bound = |value: f64, scale: f64| (value - paid - rounding * (scale + paid)).max(0.0);

        self.duals.clear();
        let (mut sum, rows_per_poll) = (0.0, POLL.div_ceil(width).next_power_of_two());
        for (i, row) in self.rows.iter().enumerate() {
            let dual = pair.costs.least(simd, row, &self.v);
            self.duals.push(dual);
            self.scans += 1;
            sum += masses[i] * dual;
            if pair.matches_all() && bound(sum, sum) >= request.enough {
                break;
            }
            if (i + 1) & (rows_per_poll - 1) == 0 && (request.stop)() {
                return 0.0;
            }
        }
        if pair.matches_all() {
            return bound(sum, sum);
        }
        let duals = &self.duals;
        self.order.clear();
        self.order.extend(0..duals.len());
        // Duals are not negative, so their bits are in their order.
        let key = |&i: &usize| duals[i].to_bits();
        let needed = pair.rows_needed.unwrap_or(duals.len());
        match pair.rows_needed {
            Some(needed) => _ = self.order.select_nth_unstable_by_key(needed - 1, key),
            None => self.order.sort_unstable_by_key(key),
        }
        let (mut value, mut dearest, mut wanted) = (0.0, 0.0, 1.0f64);
        for &i in self.order[..needed].iter().filter(|&&i| duals[i] < FORBIDDEN) {
            let taken = wanted.min(masses[i]);
            (value, dearest, wanted) = (value + taken * duals[i], duals[i], wanted - taken);
            if wanted <= 0.0 {
                break;
            }
        }
        bound(value, value + dearest)
    }

    /// Leaves out the rows that are dearest at `v = 0`, and sets the bin's potential to match.
    fn fill_bin(&mut self, pair: &Pair) {
        let bin = pair.costs.width();
        self.room.clone_from(&pair.heavy.masses);
        self.room.resize(bin + 1, 0.0);
        self.unshipped.clone_from(&pair.light.masses);
        if pair.matches_all() {
            self.v[bin] = NEVER;
            return;
        }
        let mut wanted = 1.0f64;
        for (place, &i) in self.order.iter().enumerate() {
            let mass = pair.light.masses[i];
            let is_needed = pair.rows_needed.map_or(wanted > SLIVER, |needed| place < needed);
            let is_kept = is_needed && self.duals[i] < FORBIDDEN;
            let kept = if is_kept { wanted.min(mass) } else { 0.0 };
            if is_kept {
                self.v[bin] = self.duals[i];
            }
            if mass - kept > SLIVER * mass {
                self.loads[bin].push((i, mass - kept));
                self.duals[i] = self.v[bin];
            }
            (self.unshipped[i], wanted) = (kept, wanted - kept);
        }
    }

    /// Finds by Dijkstra's method the cheapest way from a row to a column with room, and ships
    /// along it. Returns by how much the bound has risen.
    #[inline(always)]
    fn augment<S: Simd>(&mut self, simd: S, pair: &Pair, source: usize) -> f64 {
        let bin = pair.costs.width();
        refill(&mut self.offers.lengths, bin, NEVER);
        self.closed.clear();
        self.reached.clear();
        self.reached.push((source, 0.0));
        self.through[source] = Some(usize::MAX);
        let (mut scanned, mut to_bin) = (0, (NEVER, 0));
        let end = loop {
            let mut nearest = None;
            for &(i, length) in &self.reached[scanned..] {
                let (row, base) = ((i, &self.rows[i]), length - self.duals[i]);
                nearest = Some(pair.costs.relax(simd, row, base, &self.v, &mut self.offers));
                if base + self.v[bin] < to_bin.0 {
                    to_bin = (base + self.v[bin], i);
                }
            }
            scanned = self.reached.len();
            let (column, length) = match nearest {
                Some(nearest) => nearest,
                None => self.offers.shortest(simd),
            };
            let (column, row, length) = if to_bin.0 < length {
                (bin, to_bin.1, std::mem::replace(&mut to_bin.0, NEVER))
            } else {
                self.offers.lengths[column] = NEVER;
                (column, self.offers.rows[column] as usize, length)
            };
            let closed = Closed { column, row, length, v_j: self.v[column] };
            if length >= 0.5 * FORBIDDEN || self.room[column] > 0.0 {
                break closed;
            }
            for &(i, _) in &self.loads[column] {
                if self.through[i].is_none() {
                    self.through[i] = Some(self.closed.len());
                    self.reached.push((i, length));
                }
            }
            self.v[column] = NEVER;
            self.closed.push(closed);
        };
        self.scans += scanned;

        // The labels leave room for all but slivers, so only a sliver finds no way.
        let is_stuck = end.length >= 0.5 * FORBIDDEN;
        let length = if is_stuck { 0.0 } else { end.length };
        let rise = length * self.unshipped[source];
        if is_stuck {
            self.unshipped[source] = 0.0;
        } else {
            self.ship(pair, source, end);
        }
        for closed in &self.closed {
            self.v[closed.column] = closed.v_j + (length - closed.length).max(0.0);
        }
        for &(i, own) in &self.reached {
            self.duals[i] += (length - own).max(0.0);
            self.through[i] = None;
        }
        rise
    }

    /// Sends as much as fits along the path that ends at this column.
    #[inline]
    fn ship(&mut self, pair: &Pair, source: usize, end: Closed) {
        let Self { closed, through, loads, .. } = self;
        let before = |step: &Closed| closed.get(through[step.row]?).copied();
        let place = |loads: &[(usize, f64)], row| loads.iter().position(|load| load.0 == row);
        let path = std::iter::successors(Some(end), before);

        let mut amount = self.unshipped[source].min(self.room[end.column]);
        for (step, earlier) in path.clone().zip(path.clone().skip(1)) {
            let held = &loads[earlier.column];
            amount = place(held, step.row).map_or(amount, |at| amount.min(held[at].1));
        }
        for step in path {
            match place(&loads[step.column], step.row) {
                Some(at) => loads[step.column][at].1 += amount,
                None => loads[step.column].push((step.row, amount)),
            }
            let Some(held) = before(&step).map(|earlier| &mut loads[earlier.column]) else { break };
            let at = place(held, step.row).expect("the row was reached through its load");
            let had = held[at].1;
            held[at].1 -= amount;
            if held[at].1 <= SLIVER * had {
                held.swap_remove(at);
            }
        }
        self.unshipped[source] -= amount;
        self.room[end.column] -= amount;
        if self.room[end.column] <= SLIVER * pair.heavy.masses[end.column] {
            self.room[end.column] = 0.0;
        }
    }
}

#[inline(always)]
fn refill<T: Clone>(values: &mut Vec<T>, count: usize, value: T) {
    values.clear();
    values.resize(count, value);
}
