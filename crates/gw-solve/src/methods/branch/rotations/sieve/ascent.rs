//! Bounds on a small transport, from potentials that a few of Sinkhorn's steps have raised.
//!
//! The steps only guess, so they use single precision and a rough exponential. The bound comes from
//! potentials `f` and `g` that are made to satisfy `f_i + g_j ≤ c_ij`, and is charged its rounding.

use nalgebra::{Matrix3, Vector3};
use pulp::{Simd, WithSimd};

/// A cost that is higher by this share of the bound that is wanted halves an entry of the kernel.
const BLUR: f32 = 0.07;
/// A bound is raised in at most so many rounds of so many steps.
const ROUNDS: usize = 3;
const STEPS: usize = 6;
/// A step in the exponent of a column's scale is this times the relative shortfall of its mass, plus
/// a share of the step before. Sinkhorn's own would be `2 / ln 2`, with no momentum.
const STRIDE: f32 = 4.4;
const MOMENTUM: f32 = 0.5;
/// Exponents stay within this of 0, so that no product overflows or becomes subnormal.
const MAX_EXPONENT: f32 = 40.0;

/// A shape's points, and masses that add up to 1.
pub(super) struct Points {
    pub(super) positions: Vec<Vector3<f64>>,
    pub(super) masses: Vec<f64>,
}

/// The transport from turned rows to fixed columns, where a pair costs its squared distance plus a
/// surcharge. The last column is split into as many as fill the last vector.
pub(super) struct Ascent {
    arch: pulp::Arch,
    rows: Vec<(Vector3<f32>, f32)>,
    /// The columns' coordinates, times −2.
    coordinates: [Vec<f32>; 3],
    masses: Vec<f32>,
    /// The part of each cost that no turn changes, and a bound on any cost's terms.
    fixed: Vec<f32>,
    largest: f32,
    costs: Vec<f32>,
    kernel: Vec<f32>,
    /// `f`, or during Sinkhorn's steps the rows' scales.
    row_potentials: Vec<f32>,
    /// For each column, its scale, the last step in that scale's exponent, and the exponent.
    scales: Vec<f32>,
    steps: Vec<f32>,
    exponents: Vec<f32>,
}

/// Rows are padded to a multiple of this.
fn lanes(arch: pulp::Arch) -> usize {
    struct Lanes;
    impl WithSimd for Lanes {
        type Output = usize;

        fn with_simd<S: Simd>(self, _: S) -> usize {
            S::F32_LANES
        }
    }
    arch.dispatch(Lanes)
}

impl Ascent {
    /// `surcharges` has a row for each row, and no negative entry.
    pub(super) fn new(rows: &Points, columns: &Points, surcharges: &[f64]) -> Self {
        let (arch, count) = (pulp::Arch::new(), columns.masses.len());
        let width = count.next_multiple_of(lanes(arch));
        let padded = || (0..width).map(|j| j.min(count - 1));
        let copies = |j| if j + 1 == count { width - j } else { 1 };
        let norms: Vec<f64> = columns.positions.iter().map(Vector3::norm_squared).collect();
        let mut fixed = Vec::with_capacity(rows.masses.len() * width);
        for (y, surcharges) in rows.positions.iter().zip(surcharges.chunks_exact(count)) {
            let norm = y.norm_squared();
            fixed.extend(padded().map(|j| (norm + norms[j] + surcharges[j]) as f32));
        }
        let row = |(y, &mass): (&Vector3<f64>, &f64)| (y.cast::<f32>(), mass as f32);
        let along = |axis| padded().map(|j| -2.0 * columns.positions[j][axis] as f32).collect();
        Self {
            arch,
            rows: rows.positions.iter().zip(&rows.masses).map(row).collect(),
            coordinates: [0, 1, 2].map(along),
            masses: padded().map(|j| (columns.masses[j] / copies(j) as f64) as f32).collect(),
            largest: 2.0
                * fixed.iter().fold(0.0, |most, &cost| if cost > most { cost } else { most }),
            costs: vec![0.0; fixed.len()],
            kernel: vec![0.0; fixed.len()],
            row_potentials: vec![0.0; rows.masses.len()],
            scales: vec![0.0; width],
            steps: vec![0.0; width],
            exponents: vec![0.0; width],
            fixed,
        }
    }

    /// The number of potentials that [`bound`](Self::bound) takes.
    pub(super) fn width(&self) -> usize {
        self.masses.len()
    }

    /// A bound, raised towards `enough`, on what a plan pays for its surcharges and the squared norms
    /// of its points. Also the potentials for the surcharges alone.
    pub(super) fn unturned(&mut self, enough: f64) -> (f64, Vec<f32>) {
        let norm =
            |j: usize| self.coordinates.iter().map(|along| 0.25 * f32::powi(along[j], 2)).sum();
        let norms: Vec<f32> = (0..self.width()).map(norm).collect();
        let mut potentials = norms.clone();
        let least = self.bound(&Matrix3::zeros(), &mut potentials, enough, enough);
        (least, potentials.iter().zip(norms).map(|(g, norm)| g - norm).collect())
    }

    /// No plan costs less than this once the rows are turned. Any potentials of the columns will do
    /// to start from. They are raised towards `needed`, and beyond it while there is hope of `enough`.
    pub(super) fn bound(
        &mut self,
        turn: &Matrix3<f64>,
        potentials: &mut [f32],
        needed: f64,
        enough: f64,
    ) -> f64 {
        struct Bound<'a>(&'a mut Ascent, Matrix3<f32>, &'a mut [f32], [f32; 2]);
        impl WithSimd for Bound<'_> {
            type Output = f32;

            #[inline(always)]
            fn with_simd<S: Simd>(self, simd: S) -> f32 {
                let Self(ascent, turn, potentials, [needed, enough]) = self;
                ascent.turn(simd, &turn);
                let mut best = ascent.certify(simd, potentials);
                for _ in 0..ROUNDS {
                    if best >= enough {
                        break;
                    }
                    let blur = BLUR * enough.min(2.0 * needed.max(best));
                    ascent.blur(simd, potentials, blur);
                    ascent.raise(simd, potentials, blur);
                    let gain = ascent.certify(simd, potentials) - best;
                    best += gain.max(0.0);
                    if best > needed && best + gain < enough {
                        break;
                    }
                }
                best
            }
        }
        let levels = [needed as f32, enough as f32];
        self.arch.dispatch(Bound(self, turn.cast(), potentials, levels)).into()
    }

    #[inline(always)]
    fn turn<S: Simd>(&mut self, simd: S, turn: &Matrix3<f32>) {
        let count = self.width() / S::F32_LANES;
        let [x, y, z] = &self.coordinates;
        let [x, y, z] = [x, y, z].map(|along| &S::as_simd_f32s(along).0[..count]);
        let costs = S::as_mut_simd_f32s(&mut self.costs).0.chunks_exact_mut(count);
        let fixed = S::as_simd_f32s(&self.fixed).0.chunks_exact(count);
        for ((costs, fixed), (position, _)) in costs.zip(fixed).zip(&self.rows) {
            let at = |k| {
                turn[(k, 0)] * position.x + turn[(k, 1)] * position.y + turn[(k, 2)] * position.z
            };
            let at = [simd.splat_f32s(at(0)), simd.splat_f32s(at(1)), simd.splat_f32s(at(2))];
            for j in 0..count {
                let cost = simd.mul_add_e_f32s(x[j], at[0], fixed[j]);
                let cost = simd.mul_add_e_f32s(y[j], at[1], cost);
                costs[j] = simd.mul_add_e_f32s(z[j], at[2], cost);
            }
        }
    }

    /// The bound from the largest `f` that these potentials allow, and the largest `g` that `f` does.
    #[inline(always)]
    fn certify<S: Simd>(&mut self, simd: S, potentials: &[f32]) -> f32 {
        let count = self.width() / S::F32_LANES;
        let given = &S::as_simd_f32s(potentials).0[..count];
        let costs = S::as_simd_f32s(&self.costs).0.chunks_exact(count);
        for (costs, f) in costs.clone().zip(&mut self.row_potentials) {
            let mut least = simd.splat_f32s(f32::MAX);
            for j in 0..count {
                least = simd.min_f32s(least, simd.sub_f32s(costs[j], given[j]));
            }
            *f = simd.reduce_min_f32s(least);
        }
        let (mut value, mut size) = (0.0, self.largest);
        for (f, (_, mass)) in self.row_potentials.iter().zip(&self.rows) {
            (value, size) = (value + mass * f, size + mass * f.abs());
        }
        for (j, &masses) in S::as_simd_f32s(&self.masses).0[..count].iter().enumerate() {
            let mut g = simd.splat_f32s(f32::MAX);
            for (costs, &f) in costs.clone().zip(&self.row_potentials) {
                g = simd.min_f32s(g, simd.sub_f32s(costs[j], simd.splat_f32s(f)));
            }
            let terms = simd.mul_f32s(masses, g);
            value += simd.reduce_sum_f32s(terms);
            size += simd.reduce_sum_f32s(simd.abs_f32s(terms));
        }
        value - (self.rows.len() + self.width() + 32) as f32 * f32::EPSILON * size
    }

    /// Fills the kernel, from the potentials that were last certified.
    #[inline(always)]
    fn blur<S: Simd>(&mut self, simd: S, potentials: &[f32], blur: f32) {
        let count = self.width() / S::F32_LANES;
        let given = &S::as_simd_f32s(potentials).0[..count];
        let kernel = S::as_mut_simd_f32s(&mut self.kernel).0.chunks_exact_mut(count);
        let costs = S::as_simd_f32s(&self.costs).0.chunks_exact(count);
        for ((kernel, costs), &f) in kernel.zip(costs).zip(&self.row_potentials) {
            for j in 0..count {
                let slack = simd.sub_f32s(simd.add_f32s(simd.splat_f32s(f), given[j]), costs[j]);
                kernel[j] = rough_exp2(simd, simd.mul_f32s(slack, simd.splat_f32s(blur.recip())));
            }
        }
    }

    /// Scales the kernel's rows and columns in turn, and adds the columns' scales to the potentials.
    #[inline(always)]
    fn raise<S: Simd>(&mut self, simd: S, potentials: &mut [f32], blur: f32) {
        let count = self.width() / S::F32_LANES;
        self.scales.fill(1.0);
        self.steps.fill(0.0);
        self.exponents.fill(0.0);
        let [scales, steps, exponents] = [&mut self.scales, &mut self.steps, &mut self.exponents]
            .map(|numbers| &mut S::as_mut_simd_f32s(numbers).0[..count]);
        let masses = &S::as_simd_f32s(&self.masses).0[..count];
        let kernel = S::as_simd_f32s(&self.kernel).0.chunks_exact(count);
        for _ in 0..STEPS {
            let rows = self.rows.iter().zip(&mut self.row_potentials);
            for (kernel, ((_, mass), scale)) in kernel.clone().zip(rows) {
                let mut sum = simd.splat_f32s(0.0);
                for j in 0..count {
                    sum = simd.mul_add_e_f32s(kernel[j], scales[j], sum);
                }
                *scale = mass / simd.reduce_sum_f32s(sum);
            }
            for j in 0..count {
                let mut sum = simd.splat_f32s(0.0);
                for (kernel, &scale) in kernel.clone().zip(&self.row_potentials) {
                    sum = simd.mul_add_e_f32s(kernel[j], simd.splat_f32s(scale), sum);
                }
                let (due, got) = (masses[j], simd.mul_f32s(sum, scales[j]));
                let short = simd.div_f32s(simd.sub_f32s(due, got), simd.add_f32s(due, got));
                let carried = simd.mul_f32s(steps[j], simd.splat_f32s(MOMENTUM));
                steps[j] = simd.mul_add_e_f32s(short, simd.splat_f32s(STRIDE), carried);
                let exponent = simd.add_f32s(exponents[j], steps[j]);
                exponents[j] = simd.min_f32s(exponent, simd.splat_f32s(MAX_EXPONENT));
                scales[j] = rough_exp2(simd, exponents[j]);
            }
        }
        potentials.iter_mut().zip(&self.exponents).for_each(|(g, exponent)| *g += blur * exponent);
    }
}

/// `2^x` within 7% for `x` up to 127, but never tiny (Schraudolph, 1999). Adding 383 leaves `x + 127`
/// in the last 23 bits, from where it is shifted into the exponent.
#[inline(always)]
fn rough_exp2<S: Simd>(simd: S, x: S::f32s) -> S::f32s {
    let biased =
        simd.add_f32s(simd.max_f32s(x, simd.splat_f32s(-MAX_EXPONENT)), simd.splat_f32s(383.0));
    let bits = simd.mul_u32s(simd.transmute_u32s_f32s(biased), simd.splat_u32s(1 << 8));
    simd.abs_f32s(simd.transmute_f32s_u32s(bits))
}
