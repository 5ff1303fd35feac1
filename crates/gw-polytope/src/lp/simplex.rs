//! The dual simplex method on an explicit inverse, which for ten variables beats any factorisation.
//!
//! Constraint `k < LP_ROWS` is a row; `LP_ROWS + 2j` and the next are the upper and lower faces of
//! the box for variable `j`.

use super::lanes::{add_scaled, each, larger, larger_lanes, largest, tagged, untagged};
use super::{Basis, LP_ROWS, Program};

/// A constraint holds when it is violated by no more than rounding explains.
const FEASIBLE: f64 = 1e-14;
/// Smaller pivots would spoil the inverse.
const PIVOT: f64 = 1e-9;
/// A remembered row is worth pivoting in only on a pivot this large.
const RESTART_PIVOT: f64 = 1e-3;
/// Pivots per variable after which the bound is returned as it stands; only cycling gets there.
const PIVOTS_PER_VARIABLE: usize = 12;

#[derive(Clone, Debug)]
#[repr(align(64))]
pub(super) struct Simplex<const W: usize> {
    /// The inverse of the matrix of active constraints: `inverse[variable][place]`.
    inverse: [[f64; W]; W],
    objective: [f64; W],
    pub(super) point: [f64; W],
    pub(super) multipliers: [f64; W],
    pub(super) active: [u8; W],
}

impl<const W: usize> Program<W> {
    #[inline(always)]
    fn offset(&self, constraint: usize) -> f64 {
        match constraint.checked_sub(LP_ROWS) {
            None => self.offsets[constraint],
            Some(face) if face % 2 == 0 => self.upper[face / 2],
            Some(face) => -self.lower[face / 2],
        }
    }

    /// The constraint that a point violates most, and by how much.
    #[inline(always)]
    fn most_violated(&self, point: &[f64; W]) -> (usize, f64) {
        let mut rows = [f64::NEG_INFINITY; 4];
        for first in (0..LP_ROWS).step_by(32) {
            let mut excess: [f64; 32] = each(|k| -self.offsets[first + k]);
            for j in 0..self.variables.min(W) {
                add_scaled(&mut excess, point[j], &each(|k| self.columns[j][first + k]));
            }
            let lanes = larger_lanes::<32>(&each(|k| tagged(excess[k], first + k)));
            rows = each(|lane| larger(lanes[lane], rows[lane]));
        }
        let faces = larger_lanes::<W>(&each(|j| {
            let over = tagged(point[j] - self.upper[j], LP_ROWS + 2 * j);
            larger(over, tagged(self.lower[j] - point[j], LP_ROWS + 2 * j + 1))
        }));
        untagged(each(|lane| larger(rows[lane], faces[lane])))
    }

    /// For any `y ≥ 0`: `c·x ≤ y·b + max over the box of (c − Aᵀy)·x`, rounded upwards.
    #[inline(always)]
    pub(super) fn bound(
        &self,
        objective: &[f64; W],
        rows: impl Iterator<Item = (usize, f64)>,
    ) -> f64 {
        let (mut residual, mut sizes) = (*objective, each::<W>(|j| objective[j].abs()));
        let (mut bound, mut size) = (0.0, 0.0);
        for (row, multiplier) in rows {
            let multiplier = larger(multiplier, 0.0);
            add_scaled(&mut residual, -multiplier, &self.normals[row]);
            add_scaled(&mut sizes, multiplier, &each(|j| self.normals[row][j].abs()));
            bound += multiplier * self.offsets[row];
            size += multiplier * self.offsets[row].abs();
        }
        for j in 0..W {
            bound += residual[j] * if residual[j] > 0.0 { self.upper[j] } else { self.lower[j] };
            size += sizes[j] * self.upper[j].abs().max(self.lower[j].abs());
        }
        let bound = bound + (2 * self.variables + 2) as f64 * f64::EPSILON * size;
        if bound.is_finite() { bound } else { f64::INFINITY }
    }
}

impl<const W: usize> Simplex<W> {
    pub(super) fn new() -> Self {
        let zeros = [0.0; W];
        Self {
            inverse: [zeros; W],
            objective: zeros,
            point: zeros,
            multipliers: zeros,
            active: [u8::MAX; W],
        }
    }

    /// The active rows, each with its entry of `values`.
    #[inline(always)]
    pub(super) fn rows<'a>(
        &'a self,
        values: &'a [f64; W],
    ) -> impl Iterator<Item = (usize, f64)> + 'a {
        let active = self.active.iter().zip(values).map(|(&id, &value)| (usize::from(id), value));
        active.filter(|&(id, _)| id < LP_ROWS)
    }

    /// Starts at the best corner, then swaps in the remembered rows. That is kept if the
    /// multipliers come out non-negative; a row whose multiplier does not is dropped again.
    #[inline(always)]
    pub(super) fn start(&mut self, program: &Program<W>, objective: &[f64; W], basis: &Basis<W>) {
        let n = program.variables.min(W);
        self.objective = *objective;
        self.active = [u8::MAX; W];
        for j in 0..n {
            self.inverse[j] = [0.0; W];
            self.inverse[j][j] = 1.0;
            self.active[j] = (LP_ROWS + 2 * j) as u8;
        }
        self.multipliers = *objective;

        let mut replaceable = [1.0; W];
        for face in basis.0.iter().filter_map(|&id| usize::from(id).checked_sub(LP_ROWS)) {
            if let Some(flag) = replaceable.get_mut(face / 2) {
                *flag = 0.0;
            }
        }
        for row in basis.0.iter().map(|&id| usize::from(id)) {
            if row < LP_ROWS && program.offsets[row].is_finite() {
                let along = self.express(program, row);
                let (place, size) = largest::<W>(&each(|k| along[k].abs() * replaceable[k]));
                if size > RESTART_PIVOT {
                    self.pivot(n, row, place, &along);
                    replaceable[place] = 0.0;
                }
            }
        }
        self.restore_signs(program);

        let mut offsets = [0.0; W];
        for place in 0..n {
            offsets[place] = program.offset(self.active[place].into());
        }
        self.point = [0.0; W];
        for j in 0..n {
            self.point[j] = (0..W).map(|k| self.inverse[j][k] * offsets[k]).sum();
        }
    }

    /// Trades each row of negative multiplier for a face of the box, and turns each face of
    /// negative multiplier into the opposite one.
    #[inline(always)]
    fn restore_signs(&mut self, program: &Program<W>) {
        let n = program.variables.min(W);
        loop {
            let debts = each(|k| {
                if usize::from(self.active[k]) < LP_ROWS { -self.multipliers[k] } else { 0.0 }
            });
            let (place, debt) = largest::<W>(&debts);
            if debt <= 0.0 {
                break;
            }
            let (j, _) = largest::<W>(&each(|j| self.inverse[j][place].abs()));
            let along = self.inverse[j];
            self.pivot(n, LP_ROWS + 2 * j, place, &along);
        }
        let signs = each::<W>(|k| if self.multipliers[k] < 0.0 { -1.0 } else { 1.0 });
        for k in 0..W {
            self.active[k] ^= u8::from(signs[k] < 0.0);
            self.multipliers[k] *= signs[k];
        }
        for row in &mut self.inverse[..n] {
            *row = each(|k| row[k] * signs[k]);
        }
    }

    /// A constraint's normal as a combination of the active ones.
    #[inline(always)]
    fn express(&self, program: &Program<W>, constraint: usize) -> [f64; W] {
        let mut along = [0.0; W];
        match constraint.checked_sub(LP_ROWS) {
            None => {
                for j in 0..program.variables.min(W) {
                    add_scaled(&mut along, program.normals[constraint][j], &self.inverse[j]);
                }
            }
            Some(face) => {
                add_scaled(
                    &mut along,
                    if face % 2 == 0 { 1.0 } else { -1.0 },
                    &self.inverse[face / 2],
                );
            }
        }
        along
    }

    /// Makes a constraint active in `place`. Returns how the vertex moves per unit of its offset.
    #[inline(always)]
    fn pivot(&mut self, n: usize, constraint: usize, place: usize, along: &[f64; W]) -> [f64; W] {
        let scale = along[place].recip();
        let change: [f64; W] = each(|k| along[k] - if k == place { 1.0 } else { 0.0 });
        let mut edge = [0.0; W];
        for j in 0..n {
            edge[j] = self.inverse[j][place] * scale;
            add_scaled(&mut self.inverse[j], -edge[j], &change);
        }
        let step = self.multipliers[place] * scale;
        add_scaled(&mut self.multipliers, -step, &change);
        self.active[place] = constraint as u8;
        edge
    }

    #[inline(always)]
    pub(super) fn maximize(&mut self, program: &Program<W>, enough: f64) -> f64 {
        let n = program.variables.min(W);
        let mut value: f64 = (0..W).map(|j| self.objective[j] * self.point[j]).sum();
        for _ in 0..PIVOTS_PER_VARIABLE * n {
            let (entering, excess) = program.most_violated(&self.point);
            if excess <= FEASIBLE || value < enough {
                break;
            }
            // The multiplier that reaches zero first leaves. The tiny term breaks ties between
            // zeros in favour of the largest pivot.
            let along = self.express(program, entering);
            let (place, urgency) = largest::<W>(&each(|k| {
                if along[k] > PIVOT { along[k] / (self.multipliers[k].abs() + 1e-30) } else { 0.0 }
            }));
            if urgency <= 0.0 {
                let ray = each(|k| -along[k]);
                let own = Some((entering, 1.0)).filter(|_| entering < LP_ROWS);
                if program.bound(&[0.0; W], self.rows(&ray).chain(own)) < 0.0 {
                    return f64::NEG_INFINITY;
                }
                break;
            }
            let edge = self.pivot(n, entering, place, &along);
            add_scaled(&mut self.point, -excess, &edge);
            value -= excess * self.multipliers[place];
        }
        program.bound(&self.objective, self.rows(&self.multipliers))
    }
}
