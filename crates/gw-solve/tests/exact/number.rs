//! Exact rational numbers that are never reduced.
//!
//! The terms of a cost share their denominators, so the greatest common divisors that
//! `num-rational` takes after every operation would be nearly all of the work.

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

use num_bigint::{BigInt, Sign};

/// `numerator · 2^exponent / denominator`, with a positive denominator.
#[derive(Clone, Debug)]
pub(crate) struct Rational {
    numerator: BigInt,
    exponent: i64,
    denominator: BigInt,
}

impl Rational {
    pub(crate) fn of(x: f64) -> Self {
        assert!(x.is_finite());
        let (field, fraction) = ((x.to_bits() >> 52 & 0x7ff) as i64, x.to_bits() % (1 << 52));
        let mantissa = (fraction + (u64::from(field > 0) << 52)) as i64 * x.signum() as i64;
        let zeros = mantissa.trailing_zeros().min(52);
        let exponent = field.max(1) - 1075 + i64::from(zeros);
        Self { numerator: (mantissa >> zeros).into(), exponent, denominator: 1.into() }
    }

    /// How it compares with zero.
    pub(crate) fn sign(&self) -> Ordering {
        self.numerator.sign().cmp(&Sign::NoSign)
    }

    /// The reciprocal of a positive number.
    pub(crate) fn recip(&self) -> Self {
        assert!(self.sign().is_gt());
        let Self { numerator, exponent, denominator } = self.clone();
        Self { numerator: denominator, exponent: -exponent, denominator: numerator }
    }

    pub(crate) fn square(&self) -> Self {
        self * self
    }

    pub(crate) fn times(&self, factor: f64) -> Self {
        self * &Self::of(factor)
    }

    pub(crate) fn min(self, other: Self) -> Self {
        if (&self - &other).sign().is_le() { self } else { other }
    }
}

impl Add for &Rational {
    type Output = Rational;

    fn add(self, other: Self) -> Rational {
        if self.sign().is_eq() || other.sign().is_eq() {
            return if self.sign().is_eq() { other } else { self }.clone();
        }
        let exponent = self.exponent.min(other.exponent);
        let [a, b] = [self, other].map(|x| &x.numerator << (x.exponent - exponent));
        let (p, q) = (&self.denominator, &other.denominator);
        let (numerator, denominator) =
            if p == q { (a + b, p.clone()) } else { (a * q + b * p, p * q) };
        Rational { numerator, exponent, denominator }
    }
}

impl Sub for &Rational {
    type Output = Rational;

    fn sub(self, other: Self) -> Rational {
        self + &Rational {
            numerator: -&other.numerator,
            denominator: other.denominator.clone(),
            ..*other
        }
    }
}

impl Mul for &Rational {
    type Output = Rational;

    fn mul(self, other: Self) -> Rational {
        Rational {
            numerator: &self.numerator * &other.numerator,
            exponent: self.exponent + other.exponent,
            denominator: &self.denominator * &other.denominator,
        }
    }
}

impl Sum for Rational {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.reduce(|sum, term| &sum + &term).unwrap_or_else(|| Self::of(0.0))
    }
}

#[test]
fn sums_products_and_reciprocals_are_exact() {
    let [tenth, third, least] =
        [Rational::of(0.1), Rational::of(3.0).recip(), Rational::of(5e-324)];
    assert!((&tenth.times(10.0) - &Rational::of(1.0)).sign().is_gt());
    assert!((&(&third + &third.times(-4.0)) + &Rational::of(1.0)).sign().is_eq());
    assert!((&(&third + &least.square()) - &third).sign().is_gt());
    assert!((&least.times(2f64.powi(52)) - &Rational::of(f64::MIN_POSITIVE)).sign().is_eq());
}
