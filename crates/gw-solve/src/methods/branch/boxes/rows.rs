//! A box's LP, with where each row came from. A new row replaces the one unused for longest.

use std::sync::Arc;

use gw_polytope::{BoxLp, LP_ROWS};

use super::frame::{Vector, add_scaled};
use crate::methods::branch::cuts::Cut;
use crate::model::vector::norm;

/// Loosens each row by more than the rounding of its change of frame and of length.
const PADDING: f64 = 4e-15;
/// A row that this many solves have not used is not passed on.
const MAX_AGE: u32 = 16;

#[derive(Clone, Default)]
pub(super) enum Source {
    /// Holds only for the plans in this region that exceed the target.
    #[default]
    Region,
    Ball,
    Transport(Arc<Cut>),
}

/// A row as a box passes it on.
pub(super) struct Row<const W: usize> {
    normal: Vector<W>,
    offset: f64,
    source: Source,
    slot: u8,
    age: u32,
}

pub(super) struct Rows<const W: usize> {
    pub(super) lp: BoxLp<W>,
    sources: [Source; LP_ROWS],
    /// The time at which each slot was last of use, counted in solves.
    used: [u32; LP_ROWS],
    clock: u32,
}

impl<const W: usize> Rows<W> {
    pub(super) fn new(variables: usize) -> Self {
        let sources = [const { Source::Region }; LP_ROWS];
        Self { lp: BoxLp::new(variables), sources, used: [0; LP_ROWS], clock: MAX_AGE }
    }

    pub(super) fn inherit(&mut self, rows: &[Row<W>]) {
        for row in rows {
            let slot = usize::from(row.slot);
            self.lp.set_row(slot, &row.normal, row.offset);
            (self.sources[slot], self.used[slot]) = (row.source.clone(), self.clock - row.age);
        }
    }

    pub(super) fn bequeath(&mut self) -> Vec<Row<W>> {
        let young = |slot: &usize| self.clock - self.used[*slot] < MAX_AGE;
        let mut rows = Vec::with_capacity((0..LP_ROWS).filter(young).count());
        for slot in (0..LP_ROWS).filter(young) {
            if let Some((&normal, offset)) = self.lp.row(slot) {
                let source = std::mem::take(&mut self.sources[slot]);
                let age = self.clock - self.used[slot];
                rows.push(Row { normal, offset, source, slot: slot as u8, age });
            }
        }
        rows
    }

    /// Adds `normal · x ≤ offset`.
    pub(super) fn add(&mut self, normal: &Vector<W>, offset: f64, source: Source) {
        let scale = norm(normal).recip();
        if (scale * offset).is_finite() {
            let mut oldest = u32::MAX;
            for slot in 0..LP_ROWS {
                oldest = oldest.min(self.used[slot] << 8 | slot as u32);
            }
            let slot = (oldest & 0xff) as usize;
            self.lp.set_row(slot, &normal.map(|entry| entry * scale), offset * scale + PADDING);
            (self.sources[slot], self.used[slot]) = (source, self.clock);
        }
    }

    pub(super) fn maximize(&mut self, enough: f64) -> f64 {
        let bound = self.lp.maximize(enough);
        self.clock += 1;
        for (slot, _) in self.lp.multipliers() {
            self.used[slot] = self.clock;
        }
        bound
    }

    pub(super) fn shrink(&mut self, axes: &[usize], lean: &Vector<W>) {
        let helped = self.lp.shrink(axes, lean);
        self.clock += 1;
        for slot in 0..LP_ROWS {
            self.used[slot] = if helped >> slot & 1 == 1 { self.clock } else { self.used[slot] };
        }
    }

    pub(super) fn cuts(&self) -> impl Iterator<Item = &Arc<Cut>> {
        self.sources.iter().filter_map(|source| match source {
            Source::Transport(cut) => Some(cut),
            _ => None,
        })
    }

    /// The part of the objective that `P` holds back, rather than the region's own sides.
    pub(super) fn pressure(&self) -> Vector<W> {
        let mut sum = [0.0; W];
        for (slot, multiplier) in self.lp.multipliers() {
            if let Some((normal, _)) = self.lp.row(slot)
                && !matches!(self.sources[slot], Source::Region)
            {
                add_scaled(&mut sum, multiplier, normal);
            }
        }
        sum
    }
}
