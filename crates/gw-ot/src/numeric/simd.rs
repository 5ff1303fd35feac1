//! Vector code: run-time dispatch, aligned storage, and numbers that carry an index.

use std::ops::{Deref, DerefMut};

use pulp::Simd;

/// Targets are stored and priced in leaves of this many, which fill the widest vectors.
pub(crate) const LEAF: usize = 8;

/// The potential of the padding in a last leaf. It is finite so that it can be tagged.
pub(crate) const NEVER: f64 = 1e300;

/// Evaluates `$body` with `$simd` the best instruction set of this processor. Whatever it calls
/// with `$simd` must be `#[inline(always)]`.
macro_rules! vectorized {
    (|$simd:ident| $body:expr) => {
        match pulp::Arch::new() {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            pulp::Arch::V4($simd) => crate::numeric::simd::enter(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            pulp::Arch::V3($simd) => crate::numeric::simd::enter(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "aarch64")]
            pulp::Arch::Neon($simd) => crate::numeric::simd::enter(
                $simd,
                #[inline(always)]
                || $body,
            ),
            _ => {
                let $simd = pulp::Scalar::new();
                $body
            }
        }
    };
}

/// Runs `body` with the instructions of `simd` enabled. The bound makes the closure itself
/// `FnOnce`; otherwise it is called through a shim that is not inlined and has none of them.
#[inline(always)]
pub(crate) fn enter<S: Simd, R>(simd: S, body: impl FnOnce() -> R) -> R {
    simd.vectorize(body)
}

/// Evaluates `$body` with `$dim` a constant where it is small, so that loops over axes unroll.
macro_rules! unrolled {
    ($dim:ident = $value:expr, $body:expr) => {
        match $value {
            2 => {
                let $dim = 2;
                $body
            }
            3 => {
                let $dim = 3;
                $body
            }
            4 => {
                let $dim = 4;
                $body
            }
            $dim => $body,
        }
    };
}

pub(crate) use {unrolled, vectorized};

/// `count` rounded up to whole leaves.
#[inline(always)]
pub(crate) fn padded(count: usize) -> usize {
    count.next_multiple_of(LEAF)
}

#[inline(always)]
pub(crate) fn vectors<S: Simd>(values: &[f64]) -> &[S::f64s] {
    S::as_simd_f64s(values).0
}

#[inline(always)]
pub(crate) fn vectors_mut<S: Simd>(values: &mut [f64]) -> &mut [S::f64s] {
    S::as_mut_simd_f64s(values).0
}

/// The larger of two numbers that are not NaN: one instruction, unlike `f64::max`.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The smaller of two numbers that are not NaN.
#[inline(always)]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// `0, 1, 2, …` across the lanes.
#[inline(always)]
pub(crate) fn lanes<S: Simd>() -> S::u64s {
    S::as_simd_u64s(&[0, 1, 2, 3, 4, 5, 6, 7]).0[0]
}

/// Stores an index in the last bits of a number, so that a maximum also tells where it was found.
/// Tagged numbers choose; bounds are never computed from them.
#[derive(Clone, Copy)]
pub(crate) struct Tags(u64);

impl Tags {
    #[inline(always)]
    pub(crate) fn below(count: usize) -> Self {
        Self(count.next_power_of_two() as u64 - 1)
    }

    #[inline(always)]
    pub(crate) fn put<S: Simd>(self, simd: S, values: S::f64s, indices: S::u64s) -> S::f64s {
        let kept = simd.and_u64s(simd.transmute_u64s_f64s(values), simd.splat_u64s(!self.0));
        simd.transmute_f64s_u64s(simd.or_u64s(kept, indices))
    }

    #[inline(always)]
    pub(crate) fn put_one(self, value: f64, index: usize) -> f64 {
        f64::from_bits(value.to_bits() & !self.0 | index as u64)
    }

    #[inline(always)]
    pub(crate) fn index(self, tagged: f64) -> usize {
        (tagged.to_bits() & self.0) as usize
    }

    #[inline(always)]
    pub(crate) fn value(self, tagged: f64) -> f64 {
        self.put_one(tagged, 0)
    }
}

/// The two largest of a stream of distinct numbers.
pub(crate) struct TopTwo<S: Simd>(S::f64s, S::f64s);

impl<S: Simd> TopTwo<S> {
    #[inline(always)]
    pub(crate) fn new(simd: S) -> Self {
        Self(simd.splat_f64s(f64::MIN), simd.splat_f64s(f64::MIN))
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, simd: S, values: S::f64s) {
        self.1 = simd.max_f64s(self.1, simd.min_f64s(self.0, values));
        self.0 = simd.max_f64s(self.0, values);
    }

    #[inline(always)]
    pub(crate) fn finish(self, simd: S) -> (f64, f64) {
        let first = simd.reduce_max_f64s(self.0);
        let won = simd.equal_f64s(self.0, simd.splat_f64s(first));
        (first, simd.reduce_max_f64s(simd.select_f64s(won, self.1, self.0)))
    }
}

/// Numbers that start on a cache line, so that no vector straddles two.
#[derive(Clone, Debug, Default)]
pub(crate) struct Aligned {
    buffer: Vec<f64>,
    start: usize,
}

impl Aligned {
    /// Becomes `count` copies of `value`.
    #[inline]
    pub(crate) fn reset(&mut self, count: usize, value: f64) {
        self.buffer.clear();
        self.buffer.reserve(count + LEAF);
        self.start = self.buffer.as_ptr().align_offset(size_of::<[f64; LEAF]>()) % LEAF;
        self.buffer.resize(self.start + count, value);
    }

    /// Becomes `count` numbers that the caller will overwrite.
    #[inline]
    pub(crate) fn resize(&mut self, count: usize) {
        if self.len() != count {
            self.reset(count, 0.0);
        }
    }
}

impl Deref for Aligned {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.buffer[self.start..]
    }
}

impl DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.buffer[self.start..]
    }
}
