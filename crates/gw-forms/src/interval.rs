//! Arithmetic in twice the precision, for sums whose terms cancel.
//!
//! The error-free sum and product are those of Ogita, Rump and Oishi, *Accurate sum and dot
//! product* (2005).

use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

/// The largest relative error of one operation on `f64`.
pub const ROUNDOFF: f64 = f64::EPSILON / 2.0;
/// More than underflow can take from one product.
const UNDERFLOW: f64 = 1e-305;

/// `a + b` rounded, and exactly what the rounding lost.
#[inline]
pub fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let added = sum - a;
    (sum, (a - (sum - added)) + (b - added))
}

/// `a · b` rounded, and exactly what the rounding lost, unless that underflows.
#[inline]
pub fn two_product(a: f64, b: f64) -> (f64, f64) {
    let product = a * b;
    (product, a.mul_add(b, -product))
}

/// The sum of `n` terms, wrong by at most `u·|sum| + (nu)²·Σ|term|`, where `u` is [`ROUNDOFF`].
#[inline]
pub fn sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, lost) = terms.into_iter().fold((0.0, 0.0), |(sum, lost), term| {
        let (sum, error) = two_sum(sum, term);
        (sum, lost + error)
    });
    sum + lost
}

/// An interval with a middle of about 32 digits. The result of each operation holds the exact
/// result for all numbers in its operands.
#[derive(Debug, Clone, Copy, Default)]
pub struct Interval {
    high: f64,
    low: f64,
    radius: f64,
}

impl Interval {
    fn new(high: f64, low: f64, radius: f64) -> Self {
        let (high, low) = two_sum(high, low);
        // The factor covers the rounding of the radius itself.
        Self { high, low, radius: radius * (1.0 + 16.0 * ROUNDOFF) }
    }

    /// The middle, rounded.
    pub fn middle(self) -> f64 {
        self.high
    }

    /// No number in the interval is larger. Infinite after an overflow.
    pub fn upper(self) -> f64 {
        let rest = self.low.abs() + self.radius;
        let upper = if rest == 0.0 { self.high } else { (self.high + rest.next_up()).next_up() };
        if upper.is_finite() { upper } else { f64::INFINITY }
    }

    /// No number in the interval is farther from zero.
    pub(crate) fn magnitude(self) -> f64 {
        self.upper().max((-self).upper())
    }

    /// The numbers within `radius` of zero.
    pub(crate) fn within(radius: f64) -> Self {
        Self::new(0.0, 0.0, radius)
    }

    /// The reciprocal, unless the interval comes close to zero.
    pub fn recip(self) -> Option<Self> {
        // With r = 1 − q·x, 1/x = q·(1 + r + r²/(1 − r)).
        let (one, guess) = (Self::from(1.0), Self::from(self.high.recip()));
        let residual = one - guess * self;
        let size = residual.magnitude();
        (size < 0.5).then(|| guess * (one + residual + Self::within(2.0 * size * size)))
    }
}

impl From<f64> for Interval {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0, radius: 0.0 }
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (high, lost) = two_sum(self.high, other.high);
        let error = 2.0 * ROUNDOFF * (lost.abs() + self.low.abs() + other.low.abs());
        Self::new(high, lost + (self.low + other.low), self.radius + other.radius + error)
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low, ..self }
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let (high, lost) = two_product(self.high, other.high);
        let (first, second) = (self.high * other.low, self.low * other.high);
        let error = 4.0 * ROUNDOFF * (lost.abs() + first.abs() + second.abs()) + UNDERFLOW;
        let spread =
            self.high.abs() * other.radius + (other.high.abs() + other.radius) * self.radius;
        Self::new(high, lost + (first + second), spread + error)
    }
}

impl Sum for Interval {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}
