//! Many programs at once, one in each vector lane: how far each variable can go, up and down.
//!
//! The box is mapped onto `[−1, 1]ⁿ` and the rows to unit length, so single precision serves however
//! small the box is. As everywhere in this module, the pivots only propose multipliers.

use pulp::{Simd, bytemuck};

use super::lanes::each;
use super::{LP_ROWS, Program};

/// A constraint holds when it is violated by less than this share of the box.
const FEASIBLE: f32 = 2e-3;
/// Smaller pivots would spoil the inverse.
const PIVOT: f32 = 1e-4;
/// The weight of the other variables in an objective. It breaks the ties between multipliers.
const LEAN: f32 = 1e-3;
/// Pivots per variable. The slowest lanes are cut short; their bounds are only a little weaker.
const PIVOTS: usize = 3;
/// The most lanes of any instruction set.
const LANES: usize = 16;
const CONSTRAINTS: usize = 2 * LP_ROWS;

/// The rows that cut into the box, in the box's own coordinates, with `N` variables.
struct Table<const N: usize> {
    /// From `LP_ROWS` on, the upper and the lower face of each variable.
    normals: [[f32; N]; CONSTRAINTS],
    offsets: [f32; LP_ROWS],
    /// Each row's slot in the program, and the factor that brought it to unit length.
    origins: [(usize, f64); LP_ROWS],
    rows: usize,
}

/// Where each lane ended: for each place in its basis, the table's row and its multiplier.
struct Ends<const N: usize> {
    rows: [[f32; LANES]; N],
    multipliers: [[f32; LANES]; N],
    points: [[f32; LANES]; N],
}

/// The state of the dual simplex method in every lane.
struct Lanes<S: Simd, const N: usize> {
    inverse: [[S::f32s; N]; N],
    point: [S::f32s; N],
    multipliers: [S::f32s; N],
    active: [S::f32s; N],
}

#[inline(always)]
fn load<S: Simd>(lanes: &[f32; LANES]) -> S::f32s {
    bytemuck::pod_read_unaligned(bytemuck::cast_slice(&lanes[..S::F32_LANES]))
}

#[inline(always)]
fn store<S: Simd>(vector: S::f32s) -> [f32; LANES] {
    let mut lanes = [0.0; LANES];
    lanes[..S::F32_LANES].copy_from_slice(bytemuck::cast_slice(&[vector]));
    lanes
}

impl<const N: usize> Table<N> {
    #[inline(always)]
    fn new<const W: usize>(program: &Program<W>) -> Self {
        let Program { columns, lower, upper, .. } = program;
        let (mut offsets, mut reaches, mut squares) =
            (program.offsets, [0.0; LP_ROWS], [0.0; LP_ROWS]);
        let mut radii = [0.0; N];
        for j in 0..N.min(W) {
            let middle = 0.5 * (lower[j] + upper[j]);
            radii[j] = 0.5 * (upper[j] - lower[j]);
            for slot in 0..LP_ROWS {
                let entry = columns[j][slot] * radii[j];
                offsets[slot] -= columns[j][slot] * middle;
                reaches[slot] += entry.abs();
                squares[slot] += entry * entry;
            }
        }
        let scales = each::<LP_ROWS>(|slot| squares[slot].sqrt().recip());
        let mut table = Self {
            normals: [[0.0; N]; CONSTRAINTS],
            offsets: [0.0; LP_ROWS],
            origins: [(0, 0.0); LP_ROWS],
            rows: 0,
        };
        for j in 0..N {
            (table.normals[LP_ROWS + 2 * j][j], table.normals[LP_ROWS + 2 * j + 1][j]) =
                (1.0, -1.0);
        }
        let mut cutting = 0u64;
        for slot in 0..LP_ROWS {
            cutting |= u64::from(reaches[slot] > offsets[slot]) << slot;
        }
        while cutting != 0 {
            let (slot, row) = (cutting.trailing_zeros() as usize, table.rows);
            for j in 0..N.min(W) {
                table.normals[row][j] = (program.normals[slot][j] * radii[j] * scales[slot]) as f32;
            }
            table.offsets[row] = (offsets[slot] * scales[slot]) as f32;
            table.origins[row] = (slot, scales[slot]);
            (table.rows, cutting) = (row + 1, cutting & (cutting - 1));
        }
        table
    }

    /// Maximises `sign · variable` for as many of these goals as there are lanes, each from the
    /// corner that the signs of `lean` point to.
    #[inline(always)]
    fn solve<S: Simd>(&self, simd: S, goals: &[(usize, f64)], lean: &[f64]) -> Ends<N> {
        let zero = simd.splat_f32s(0.0);
        let mut lanes = Lanes::<S, N> {
            inverse: [[zero; N]; N],
            point: [zero; N],
            multipliers: [zero; N],
            active: [simd.splat_f32s(LP_ROWS as f32); N],
        };
        for j in 0..N {
            let mut objective = [LEAN.copysign(lean.get(j).map_or(0.0, |&x| x as f32)); LANES];
            for lane in 0..S::F32_LANES {
                let (variable, sign) = goals[lane.min(goals.len() - 1)];
                objective[lane] = if variable == j { sign as f32 } else { objective[lane] };
            }
            let objective = load::<S>(&objective);
            lanes.multipliers[j] = simd.abs_f32s(objective);
            lanes.point[j] = simd.div_f32s(objective, lanes.multipliers[j]);
            lanes.inverse[j][j] = lanes.point[j];
        }
        for _ in 0..PIVOTS * N {
            let (entering, excess) = self.most_violated(simd, &lanes.point);
            if simd.reduce_max_f32s(excess) <= FEASIBLE {
                break;
            }
            lanes.pivot(simd, entering, &self.normals_of::<S>(entering), excess);
        }
        let mut ends = Ends {
            rows: [[0.0; LANES]; N],
            multipliers: [[0.0; LANES]; N],
            points: [[0.0; LANES]; N],
        };
        for k in 0..N {
            ends.rows[k] = store::<S>(lanes.active[k]);
            ends.multipliers[k] = store::<S>(lanes.multipliers[k]);
            ends.points[k] = store::<S>(lanes.point[k]);
        }
        ends
    }

    #[inline(always)]
    fn most_violated<S: Simd>(&self, simd: S, point: &[S::f32s; N]) -> (S::f32s, S::f32s) {
        let (zero, one) = (simd.splat_f32s(0.0), simd.splat_f32s(1.0));
        let (mut worst, mut largest) = (zero, zero);
        for j in 0..N {
            let excess = simd.sub_f32s(simd.abs_f32s(point[j]), one);
            let face = (LP_ROWS + 2 * j) as f32;
            let face = simd.select_f32s(
                simd.less_than_f32s(point[j], zero),
                simd.splat_f32s(face + 1.0),
                simd.splat_f32s(face),
            );
            worst = simd.select_f32s(simd.greater_than_f32s(excess, largest), face, worst);
            largest = simd.max_f32s(excess, largest);
        }
        let mut row = zero;
        for (normal, &offset) in self.normals[..self.rows].iter().zip(&self.offsets) {
            let mut excess = simd.splat_f32s(-offset);
            for j in 0..N {
                excess = simd.mul_add_e_f32s(simd.splat_f32s(normal[j]), point[j], excess);
            }
            worst = simd.select_f32s(simd.greater_than_f32s(excess, largest), row, worst);
            largest = simd.max_f32s(excess, largest);
            row = simd.add_f32s(row, one);
        }
        (worst, largest)
    }

    #[inline(always)]
    fn normals_of<S: Simd>(&self, constraints: S::f32s) -> [[f32; LANES]; N] {
        let mut normals = [[0.0; LANES]; N];
        for (lane, &constraint) in store::<S>(constraints)[..S::F32_LANES].iter().enumerate() {
            let normal = &self.normals[constraint as usize % CONSTRAINTS];
            for j in 0..N {
                normals[j][lane] = normal[j];
            }
        }
        normals
    }
}

impl<S: Simd, const N: usize> Lanes<S, N> {
    /// One step in every lane that violates its constraint and has a pivot for it.
    #[inline(always)]
    fn pivot(&mut self, simd: S, entering: S::f32s, normal: &[[f32; LANES]; N], excess: S::f32s) {
        let (zero, one) = (simd.splat_f32s(0.0), simd.splat_f32s(1.0));
        let mut along = [zero; N];
        for j in 0..N {
            for k in 0..N {
                along[k] = simd.mul_add_e_f32s(load::<S>(&normal[j]), self.inverse[j][k], along[k]);
            }
        }

        // The multiplier that reaches zero first leaves.
        let (mut place, mut urgency, mut pivot) = (simd.splat_f32s(-1.0), zero, one);
        let violated = simd.greater_than_f32s(excess, simd.splat_f32s(FEASIBLE));
        for k in 0..N {
            let usable =
                simd.and_m32s(violated, simd.greater_than_f32s(along[k], simd.splat_f32s(PIVOT)));
            let ratio =
                simd.div_f32s(along[k], simd.max_f32s(self.multipliers[k], simd.splat_f32s(1e-12)));
            let ratio = simd.select_f32s(usable, ratio, zero);
            let first = simd.greater_than_f32s(ratio, urgency);
            place = simd.select_f32s(first, simd.splat_f32s(k as f32), place);
            pivot = simd.select_f32s(first, along[k], pivot);
            urgency = simd.max_f32s(ratio, urgency);
        }

        // `scales` is 1 / pivot at the place, and zero elsewhere.
        let (scale, mut scales) = (simd.div_f32s(one, pivot), [zero; N]);
        for k in 0..N {
            let here = simd.equal_f32s(place, simd.splat_f32s(k as f32));
            scales[k] = simd.select_f32s(here, scale, zero);
            along[k] = simd.sub_f32s(along[k], simd.select_f32s(here, one, zero));
            self.active[k] = simd.select_f32s(here, entering, self.active[k]);
        }
        for j in 0..N {
            let edge = eliminate(simd, &mut self.inverse[j], &scales, &along);
            self.point[j] = simd.negate_mul_add_e_f32s(excess, edge, self.point[j]);
        }
        eliminate(simd, &mut self.multipliers, &scales, &along);
    }
}

/// Subtracts `(row · scales) · change` from a row, and returns that factor.
#[inline(always)]
fn eliminate<S: Simd, const N: usize>(
    simd: S,
    row: &mut [S::f32s; N],
    scales: &[S::f32s; N],
    change: &[S::f32s; N],
) -> S::f32s {
    let mut factor = simd.splat_f32s(0.0);
    for k in 0..N {
        factor = simd.mul_add_e_f32s(row[k], scales[k], factor);
    }
    for k in 0..N {
        row[k] = simd.negate_mul_add_e_f32s(factor, change[k], row[k]);
    }
    factor
}

impl<const W: usize> Program<W> {
    /// See [`BoxLp::shrink`](super::BoxLp::shrink). `N` is at least the number of variables.
    #[inline(always)]
    pub(super) fn shrink<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        variables: &[usize],
        lean: &[f64; W],
    ) -> u64 {
        let (table, mut used) = (Table::<N>::new(self), 0);
        let radii: [f64; W] = each(|j| 0.5 * (self.upper[j] - self.lower[j]));
        for first in (0..2 * variables.len()).step_by(S::F32_LANES) {
            let count = S::F32_LANES.min(2 * variables.len() - first);
            let mut goals = [(0, 0.0); LANES];
            for lane in 0..count {
                goals[lane] = (variables[(first + lane) / 2], [1.0, -1.0][(first + lane) % 2]);
            }
            let ends = table.solve(simd, &goals[..count], lean);
            for (lane, &(variable, sign)) in goals[..count].iter().enumerate() {
                if sign as f32 * ends.points[variable][lane] > 1.0 - FEASIBLE {
                    continue;
                }
                let (mut rows, mut length) = ([(0, 0.0); N], 0);
                for k in 0..N {
                    let row = ends.rows[k][lane] as usize;
                    let (slot, scale) = table.origins[row % LP_ROWS];
                    rows[length] =
                        (slot, f64::from(ends.multipliers[k][lane]) * scale * radii[variable]);
                    used |= u64::from(row < LP_ROWS) << slot;
                    length += usize::from(row < LP_ROWS);
                }
                let objective = each(|j| if j == variable { sign } else { 0.0 });
                let reach = self.bound(&objective, rows[..length].iter().copied());
                if sign > 0.0 {
                    self.upper[variable] =
                        self.upper[variable].min(reach).max(self.lower[variable]);
                } else {
                    self.lower[variable] =
                        self.lower[variable].max(-reach).min(self.upper[variable]);
                }
            }
        }
        used
    }
}
