//! Single or double precision, for vector code that runs in either, and numbers that carry an index.

use std::fmt::Debug;
use std::marker::PhantomData;
use std::ops::{Add, Sub};

use pulp::Simd;
use pulp::bytemuck::cast;

use crate::numeric::simd::NEVER;

/// `f32` or `f64`, with its vectors and with vectors of indices as wide.
pub(crate) trait Real:
    Copy + Debug + Default + PartialOrd + Add<Output = Self> + Sub<Output = Self> + Into<f64>
{
    type Vector<S: Simd>: Copy;
    type Places<S: Simd>: Copy;
    /// The potential of a target that is never chosen. It is finite so that it can be tagged.
    const NEVER: Self;
    const MIN: Self;
    const MAX: Self;

    fn bits(self) -> u64;
    fn with_bits(bits: u64) -> Self;

    fn vectors<S: Simd>(values: &[Self]) -> &[Self::Vector<S>];
    fn vectors_mut<S: Simd>(values: &mut [Self]) -> &mut [Self::Vector<S>];
    fn splat<S: Simd>(simd: S, value: Self) -> Self::Vector<S>;
    fn plus<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn minus<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn smaller<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn larger<S: Simd>(simd: S, a: Self::Vector<S>, b: Self::Vector<S>) -> Self::Vector<S>;
    fn smallest<S: Simd>(simd: S, values: Self::Vector<S>) -> Self;
    fn largest<S: Simd>(simd: S, values: Self::Vector<S>) -> Self;
    /// `values`, with the lanes of `spares` in place of those that equal `old`.
    fn replace<S: Simd>(
        simd: S,
        values: Self::Vector<S>,
        old: Self,
        spares: Self::Vector<S>,
    ) -> Self::Vector<S>;

    /// The same index in every lane.
    fn place<S: Simd>(simd: S, index: usize) -> Self::Places<S>;
    /// `0, 1, 2, …` across the lanes.
    fn first_places<S: Simd>() -> Self::Places<S>;
    fn next_places<S: Simd>(simd: S, places: Self::Places<S>) -> Self::Places<S>;
    /// Replaces the bits of `mask` with the places.
    fn tag<S: Simd>(
        simd: S,
        mask: u64,
        values: Self::Vector<S>,
        places: Self::Places<S>,
    ) -> Self::Vector<S>;
}

/// `pulp` spells each type into the names of its functions.
macro_rules! real {
    (
        $real:ident, $never:expr, $vector:ident, $lanes:ident,
        [$vectors:ident, $vectors_mut:ident, $splat:ident, $add:ident, $sub:ident, $min:ident, $max:ident],
        [$reduce_min:ident, $reduce_max:ident, $equal:ident, $select:ident],
        $index:ident, $places:ident, [$indices:ident, $place:ident, $advance:ident, $and:ident, $or:ident]
    ) => {
        impl Real for $real {
            type Vector<S: Simd> = S::$vector;
            type Places<S: Simd> = S::$places;
            const NEVER: Self = $never;
            const MIN: Self = $real::MIN;
            const MAX: Self = $real::MAX;

            #[inline(always)]
            fn bits(self) -> u64 {
                self.to_bits().into()
            }
            #[inline(always)]
            fn with_bits(bits: u64) -> Self {
                Self::from_bits(bits as $index)
            }
            #[inline(always)]
            fn vectors<S: Simd>(values: &[Self]) -> &[S::$vector] {
                S::$vectors(values).0
            }
            #[inline(always)]
            fn vectors_mut<S: Simd>(values: &mut [Self]) -> &mut [S::$vector] {
                S::$vectors_mut(values).0
            }
            #[inline(always)]
            fn splat<S: Simd>(simd: S, value: Self) -> S::$vector {
                simd.$splat(value)
            }
            #[inline(always)]
            fn plus<S: Simd>(simd: S, a: S::$vector, b: S::$vector) -> S::$vector {
                simd.$add(a, b)
            }
            #[inline(always)]
            fn minus<S: Simd>(simd: S, a: S::$vector, b: S::$vector) -> S::$vector {
                simd.$sub(a, b)
            }
            #[inline(always)]
            fn smaller<S: Simd>(simd: S, a: S::$vector, b: S::$vector) -> S::$vector {
                simd.$min(a, b)
            }
            #[inline(always)]
            fn larger<S: Simd>(simd: S, a: S::$vector, b: S::$vector) -> S::$vector {
                simd.$max(a, b)
            }
            #[inline(always)]
            fn smallest<S: Simd>(simd: S, values: S::$vector) -> Self {
                simd.$reduce_min(values)
            }
            #[inline(always)]
            fn largest<S: Simd>(simd: S, values: S::$vector) -> Self {
                simd.$reduce_max(values)
            }
            #[inline(always)]
            fn replace<S: Simd>(
                simd: S,
                values: S::$vector,
                old: Self,
                spares: S::$vector,
            ) -> S::$vector {
                simd.$select(simd.$equal(values, simd.$splat(old)), spares, values)
            }
            #[inline(always)]
            fn place<S: Simd>(simd: S, index: usize) -> S::$places {
                simd.$place(index as $index)
            }
            #[inline(always)]
            fn first_places<S: Simd>() -> S::$places {
                S::$indices(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]).0[0]
            }
            #[inline(always)]
            fn next_places<S: Simd>(simd: S, places: S::$places) -> S::$places {
                simd.$advance(places, simd.$place(S::$lanes as $index))
            }
            #[inline(always)]
            fn tag<S: Simd>(
                simd: S,
                mask: u64,
                values: S::$vector,
                places: S::$places,
            ) -> S::$vector {
                cast(simd.$or(simd.$and(cast(values), simd.$place(!mask as $index)), places))
            }
        }
    };
}

real!(
    f32,
    1e30,
    f32s,
    F32_LANES,
    [as_simd_f32s, as_mut_simd_f32s, splat_f32s, add_f32s, sub_f32s, min_f32s, max_f32s],
    [reduce_min_f32s, reduce_max_f32s, equal_f32s, select_f32s],
    u32,
    u32s,
    [as_simd_u32s, splat_u32s, add_u32s, and_u32s, or_u32s]
);
real!(
    f64,
    NEVER,
    f64s,
    F64_LANES,
    [as_simd_f64s, as_mut_simd_f64s, splat_f64s, add_f64s, sub_f64s, min_f64s, max_f64s],
    [reduce_min_f64s, reduce_max_f64s, equal_f64s, select_f64s],
    u64,
    u64s,
    [as_simd_u64s, splat_u64s, add_u64s, and_u64s, or_u64s]
);

/// Stores an index in the last bits of a number, so that a maximum also tells where it was found.
/// Tagged numbers choose; bounds are never computed from them.
#[derive(Clone, Copy)]
pub(crate) struct Tags<R = f64>(u64, PhantomData<R>);

impl<R: Real> Tags<R> {
    #[inline(always)]
    pub(crate) fn below(count: usize) -> Self {
        Self(count.next_power_of_two() as u64 - 1, PhantomData)
    }

    #[inline(always)]
    pub(crate) fn put<S: Simd>(
        self,
        simd: S,
        values: R::Vector<S>,
        places: R::Places<S>,
    ) -> R::Vector<S> {
        R::tag(simd, self.0, values, places)
    }

    #[inline(always)]
    pub(crate) fn put_one(self, value: R, index: usize) -> R {
        R::with_bits(value.bits() & !self.0 | index as u64)
    }

    #[inline(always)]
    pub(crate) fn index(self, tagged: R) -> usize {
        (tagged.bits() & self.0) as usize
    }

    #[inline(always)]
    pub(crate) fn value(self, tagged: R) -> R {
        self.put_one(tagged, 0)
    }
}

/// The two largest of a stream of distinct numbers.
pub(crate) struct TopTwo<S: Simd, R: Real>(R::Vector<S>, R::Vector<S>);

impl<S: Simd, R: Real> TopTwo<S, R> {
    #[inline(always)]
    pub(crate) fn new(simd: S) -> Self {
        Self(R::splat(simd, R::MIN), R::splat(simd, R::MIN))
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, simd: S, values: R::Vector<S>) {
        self.1 = R::larger(simd, self.1, R::smaller(simd, self.0, values));
        self.0 = R::larger(simd, self.0, values);
    }

    #[inline(always)]
    pub(crate) fn finish(self, simd: S) -> (R, R) {
        let first = R::largest(simd, self.0);
        (first, R::largest(simd, R::replace(simd, self.0, first, self.1)))
    }
}
