//! Feasibility repair: completes a partial plan to a coupling.

use crate::kdtree::order::widest_axis;
use crate::problem::level::Level;
use crate::problem::solution::Shipment;

/// A share of a mass that is only rounding.
const SPECK: f64 = 1e-13;

/// A point, and the units that it has yet to ship or receive.
type Open = (usize, i64);

#[derive(Clone, Debug, Default)]
pub(crate) struct Repair {
    sources: Vec<Open>,
    targets: Vec<Open>,
}

impl Repair {
    /// Adds flows for the mass that `flows` leaves unshipped, between points that are near.
    #[inline]
    pub(crate) fn ship(&mut self, level: &Level, flows: &mut Vec<Shipment>) {
        if flows.iter().map(|flow| flow.2).sum::<i64>() == level.x.mass.units.iter().sum::<i64>() {
            return;
        }
        self.open(level);
        for &(i, j, units) in &*flows {
            self.sources[i].1 -= units;
            self.targets[j].1 -= units;
        }
        self.close(level, flows);
    }

    /// Begins a plan that ships nothing.
    pub(crate) fn open(&mut self, level: &Level) {
        for (open, side) in [(&mut self.sources, &level.x), (&mut self.targets, &level.y)] {
            open.clear();
            open.extend(side.mass.units.iter().copied().enumerate());
        }
    }

    /// Ships as much of each wished-for mass as both of its ends have left.
    pub(crate) fn fill(
        &mut self,
        level: &Level,
        wishes: impl IntoIterator<Item = (usize, usize, f64)>,
        flows: &mut Vec<Shipment>,
    ) {
        for (i, j, mass) in wishes {
            let left = self.sources[i].1.min(self.targets[j].1);
            // Rather a little more than wished than a speck that needs a flow of its own.
            let wished = mass / level.x.mass.unit;
            let units = if wished >= (1.0 - SPECK) * left as f64 { left } else { wished as i64 };
            self.send((i, j, units), flows);
        }
    }

    /// Ships as much of a flow as both of its ends have left, and returns those units.
    pub(crate) fn send(&mut self, (i, j, units): Shipment, flows: &mut Vec<Shipment>) -> i64 {
        let units = units.min(self.sources[i].1).min(self.targets[j].1);
        if units > 0 {
            flows.push((i, j, units));
            self.sources[i].1 -= units;
            self.targets[j].1 -= units;
        }
        units
    }

    /// Ships what is left.
    pub(crate) fn close(&mut self, level: &Level, flows: &mut Vec<Shipment>) {
        let Self { sources, targets } = self;
        sources.retain(|open| open.1 > 0);
        targets.retain(|open| open.1 > 0);
        arrange(level, sources, targets, 0);
        let (mut i, mut j) = (0, 0);
        while i < sources.len() && j < targets.len() {
            let units = sources[i].1.min(targets[j].1);
            flows.push((sources[i].0, targets[j].0, units));
            sources[i].1 -= units;
            targets[j].1 -= units;
            i += usize::from(sources[i].1 == 0);
            j += usize::from(targets[j].1 == 0);
        }
        // A pair may have had a flow already.
        flows.sort_unstable();
        flows.dedup_by(|later, earlier| {
            let same = (later.0, later.1) == (earlier.0, earlier.1);
            earlier.2 += if same { later.2 } else { 0 };
            same
        });
    }
}

/// Splits both sides at equal masses along the same axes, again and again, so that their orders
/// correspond. The sources before these outweigh the targets before these by `lead`.
fn arrange(level: &Level, sources: &mut [Open], targets: &mut [Open], lead: i64) {
    if sources.len() < 2 || targets.len() < 2 {
        return;
    }
    let dim = level.dim;
    let axis = widest_axis(targets.iter().map(|open| open.0), &level.y.points, dim);
    // Puts the lower half first, and returns its units.
    let halve = |open: &mut [Open], points: &[f64]| {
        let (half, coordinate) = (open.len() / 2, |open: &Open| points[open.0 * dim + axis]);
        open.select_nth_unstable_by(half, |a, b| coordinate(a).total_cmp(&coordinate(b)));
        open[..half].iter().map(|open| open.1).sum::<i64>()
    };
    let mut due = lead + halve(sources, &level.x.points);
    let (mut low, mut high) = (0, targets.len());
    while high - low > 1 && due > 0 {
        let (middle, units) = ((low + high) / 2, halve(&mut targets[low..high], &level.y.points));
        if units <= due { (low, due) = (middle, due - units) } else { high = middle }
    }
    let (low_sources, high_sources) = sources.split_at_mut(sources.len() / 2);
    let (low_targets, high_targets) = targets.split_at_mut(low);
    arrange(level, low_sources, low_targets, lead);
    arrange(level, high_sources, high_targets, due);
}
