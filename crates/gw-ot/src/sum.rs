//! Summation whose error does not grow with the number of terms.

/// The sum of `terms`, with each addition's rounding error recovered (Knuth's two-sum).
#[inline]
pub(crate) fn accurate(terms: impl IntoIterator<Item = f64>) -> f64 {
    let (mut sum, mut lost) = (0.0, 0.0);
    for term in terms {
        let next = sum + term;
        let added = next - sum;
        lost += (sum - (next - added)) + (term - added);
        sum = next;
    }
    sum + lost
}

/// The accurate inner product of weights and values.
#[inline]
pub(crate) fn weighted(weights: &[f64], values: &[f64]) -> f64 {
    accurate(weights.iter().zip(values).map(|(weight, value)| weight * value))
}
