//! Small dense linear programs over a box, for the nodes of a branch-and-bound search.
//!
//! The dual simplex method only proposes multipliers. The bound that is returned is worked out from
//! them and the box alone, so a wrong pivot or a stale inverse can make it weak but never false.

mod faces;
mod lanes;
mod simplex;

use pulp::{Simd, WithSimd};
use simplex::Simplex;

/// The rows that a [`BoxLp`] can hold.
pub const LP_ROWS: usize = 64;

/// The constraints that define a vertex; a later solve can start from them.
#[derive(Clone, Copy, Debug)]
pub struct Basis<const W: usize>([u8; W]);

impl<const W: usize> Default for Basis<W> {
    /// No rows: a cold start from a corner of the box.
    fn default() -> Self {
        Self([u8::MAX; W])
    }
}

/// Maximises `c·x` over `lower ≤ x ≤ upper` and up to [`LP_ROWS`] rows `a·x ≤ b`, without
/// allocating. Vectors have `W` entries, and those past the number of variables must be zero.
///
/// ```
/// use gw_polytope::{Basis, BoxLp};
///
/// let mut lp = BoxLp::<4>::new(2);
/// lp.set_range(0, 0.0, 1.0);
/// lp.set_range(1, 0.0, 1.0);
/// lp.set_row(0, &[1.0, 1.0, 0.0, 0.0], 1.5);
/// lp.start(&[2.0, 1.0, 0.0, 0.0], &Basis::default());
/// assert!((lp.maximize(f64::NEG_INFINITY) - 2.5).abs() < 1e-12);
/// assert_eq!(lp.point()[..2], [1.0, 0.5]);
/// ```
#[derive(Clone, Debug)]
pub struct BoxLp<const W: usize> {
    program: Program<W>,
    simplex: Simplex<W>,
    arch: pulp::Arch,
}

#[derive(Clone, Debug)]
#[repr(align(64))]
struct Program<const W: usize> {
    /// The rows twice: by variable for pricing, and by row for pivoting.
    columns: [[f64; LP_ROWS]; W],
    /// Infinite in an empty slot.
    offsets: [f64; LP_ROWS],
    normals: [[f64; W]; LP_ROWS],
    lower: [f64; W],
    upper: [f64; W],
    variables: usize,
}

impl<const W: usize> BoxLp<W> {
    /// A program with no rows, whose variables are fixed at zero.
    ///
    /// # Panics
    /// If there are more than `W` variables, or `W` is above 32.
    pub fn new(variables: usize) -> Self {
        assert!(variables <= W && W <= 32, "{variables} variables do not fit a width of {W}");
        let program = Program {
            columns: [[0.0; LP_ROWS]; W],
            offsets: [f64::INFINITY; LP_ROWS],
            normals: [[0.0; W]; LP_ROWS],
            lower: [0.0; W],
            upper: [0.0; W],
            variables,
        };
        Self { program, simplex: Simplex::new(), arch: pulp::Arch::new() }
    }

    /// Sets one variable's finite range.
    #[inline]
    pub fn set_range(&mut self, variable: usize, lower: f64, upper: f64) {
        (self.program.lower[variable], self.program.upper[variable]) = (lower, upper);
    }

    /// The lower and upper corners of the box.
    #[inline]
    pub fn corners(&self) -> (&[f64; W], &[f64; W]) {
        (&self.program.lower, &self.program.upper)
    }

    /// Puts `normal·x ≤ offset` in a slot. Rows work best at about unit length.
    #[inline]
    pub fn set_row(&mut self, slot: usize, normal: &[f64; W], offset: f64) {
        let program = &mut self.program;
        (program.normals[slot], program.offsets[slot]) = (*normal, offset);
        for (column, entry) in program.columns.iter_mut().zip(normal) {
            column[slot] = *entry;
        }
    }

    /// The normal and offset in a slot, if it holds a row.
    #[inline]
    pub fn row(&self, slot: usize) -> Option<(&[f64; W], f64)> {
        let offset = self.program.offsets[slot];
        offset.is_finite().then_some((&self.program.normals[slot], offset))
    }

    /// Chooses the objective, and starts from as much of an earlier basis as still suits it.
    pub fn start(&mut self, objective: &[f64; W], basis: &Basis<W>) {
        self.arch.dispatch(Begin(self, objective, basis));
    }

    /// A proven upper bound on the objective: the maximum itself, or any bound at most `enough`.
    /// It is `−∞` if the rows are proven to leave nothing of the box.
    ///
    /// Call it again after adding rows to go on from the same vertex.
    pub fn maximize(&mut self, enough: f64) -> f64 {
        self.arch.dispatch(Maximize(self, enough))
    }

    /// Moves both ends of these variables' ranges in, to nearly as far as the rows allow. Every
    /// feasible point stays in the box. It is quickest if the feasible points lie towards `lean`.
    ///
    /// Returns the slots of the rows that helped, as bits. Call [`start`](Self::start) next.
    pub fn shrink(&mut self, variables: &[usize], lean: &[f64; W]) -> u64 {
        self.arch.dispatch(Shrink(&mut self.program, variables, lean))
    }

    /// The vertex at which the last solve ended.
    #[inline]
    pub fn point(&self) -> &[f64; W] {
        &self.simplex.point
    }

    /// The constraints that define that vertex.
    #[inline]
    pub fn basis(&self) -> Basis<W> {
        Basis(self.simplex.active)
    }

    /// The slots of the rows that define that vertex, each with its multiplier.
    #[inline]
    pub fn multipliers(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.simplex.rows(&self.simplex.multipliers)
    }
}

// Each step as a type, which has it compiled for every set of vector instructions.
struct Begin<'a, const W: usize>(&'a mut BoxLp<W>, &'a [f64; W], &'a Basis<W>);
struct Maximize<'a, const W: usize>(&'a mut BoxLp<W>, f64);
struct Shrink<'a, const W: usize>(&'a mut Program<W>, &'a [usize], &'a [f64; W]);

impl<const W: usize> WithSimd for Shrink<'_, W> {
    type Output = u64;

    /// The work grows as the square of the width, so the sizes of 2D and 3D have their own code.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> u64 {
        match self.0.variables {
            ..=5 if W <= 12 => self.0.shrink::<S, 5>(simd, self.1, self.2),
            9 if W <= 12 => self.0.shrink::<S, 9>(simd, self.1, self.2),
            10 if W <= 12 => self.0.shrink::<S, 10>(simd, self.1, self.2),
            _ => self.0.shrink::<S, W>(simd, self.1, self.2),
        }
    }
}

impl<const W: usize> WithSimd for Begin<'_, W> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        self.0.simplex.start(&self.0.program, self.1, self.2);
    }
}

impl<const W: usize> WithSimd for Maximize<'_, W> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> f64 {
        self.0.simplex.maximize(&self.0.program, self.1)
    }
}
