//! Short arrays, in forms that the compiler turns into vector instructions.

/// `std::array::from_fn`, but sure to be inlined, and so to use its caller's vector instructions.
#[inline(always)]
pub(super) fn each<const N: usize>(entry: impl Fn(usize) -> f64) -> [f64; N] {
    let mut entries = [0.0; N];
    for k in 0..N {
        entries[k] = entry(k);
    }
    entries
}

#[inline(always)]
pub(super) fn add_scaled<const N: usize>(sum: &mut [f64; N], factor: f64, term: &[f64; N]) {
    for i in 0..N {
        sum[i] = factor.mul_add(term[i], sum[i]);
    }
}

/// A number with a label in its lowest byte, so that one maximum finds a value and its place.
#[inline(always)]
pub(super) fn tagged(value: f64, label: usize) -> f64 {
    f64::from_bits(value.to_bits() & !0xff | label as u64)
}

/// The second if the first is not a number.
#[inline(always)]
pub(super) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn larger_lanes<const N: usize>(entries: &[f64; N]) -> [f64; 4] {
    let mut lanes = [0.0; 4];
    for k in 0..N {
        lanes[k % 4] = larger(entries[k], lanes[k % 4]);
    }
    lanes
}

#[inline(always)]
pub(super) fn untagged([a, b, c, d]: [f64; 4]) -> (usize, f64) {
    let bits = larger(larger(a, c), larger(b, d)).to_bits();
    ((bits & 0xff) as usize, f64::from_bits(bits & !0xff))
}

/// The place and, to all but its last byte, the size of the largest entry, or a size of zero.
#[inline(always)]
pub(super) fn largest<const W: usize>(entries: &[f64; W]) -> (usize, f64) {
    let (place, size) = untagged(larger_lanes::<W>(&each(|k| tagged(entries[k], k))));
    (place % W, size)
}
