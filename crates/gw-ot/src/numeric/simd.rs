//! Vector code: run-time dispatch and aligned storage.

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

/// The bytes in a cache line.
const LINE: usize = 64;

/// Numbers that start on a cache line, so that no vector straddles two.
#[derive(Clone, Debug, Default)]
pub(crate) struct Aligned<R = f64> {
    buffer: Vec<R>,
    start: usize,
}

impl<R: Copy + Default> Aligned<R> {
    /// Becomes `count` copies of `value`.
    #[inline]
    pub(crate) fn reset(&mut self, count: usize, value: R) {
        self.buffer.clear();
        self.buffer.reserve(count + LINE / size_of::<R>());
        self.start = self.buffer.as_ptr().align_offset(LINE) % (LINE / size_of::<R>());
        self.buffer.resize(self.start + count, value);
    }

    /// Becomes `count` numbers that the caller will overwrite.
    #[inline]
    pub(crate) fn resize(&mut self, count: usize) {
        if self.len() != count {
            self.reset(count, R::default());
        }
    }
}

impl<R> Deref for Aligned<R> {
    type Target = [R];

    #[inline(always)]
    fn deref(&self) -> &[R] {
        &self.buffer[self.start..]
    }
}

impl<R> DerefMut for Aligned<R> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [R] {
        &mut self.buffer[self.start..]
    }
}
