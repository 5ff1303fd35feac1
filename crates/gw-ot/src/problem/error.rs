//! Why a problem or a request was refused.

/// Input that describes no transport problem, or one that a back end cannot take.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An array has the wrong number of entries.
    #[error("expected {expected} {what}, found {found}")]
    Length {
        /// What the array holds.
        what: &'static str,
        /// The number that the other arguments imply.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// An array holds a NaN or an infinity.
    #[error("the {0} must all be finite")]
    NotFinite(&'static str),
    /// A weight is below zero.
    #[error("the {0} must not be negative")]
    Negative(&'static str),
    /// A side has no points, or only points without weight.
    #[error("at least one of the {0} must be positive")]
    NoMass(&'static str),
    /// The input is finite, but its products are not.
    #[error("the scores overflow: rescale the input")]
    Overflow,
    /// The problem is beyond the reference back end.
    #[error(
        "the LP transport takes at most {limit} pairs of points, and this problem has {pairs}: \
         use the exact transport"
    )]
    TooLarge {
        /// The product of the two clouds' sizes.
        pairs: usize,
        /// The largest product accepted.
        limit: usize,
    },
}

pub(crate) fn check_length(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::Length { what, expected, found }) }
}

pub(crate) fn check_finite<'a>(
    what: &'static str,
    values: impl IntoIterator<Item = &'a f64>,
) -> Result<(), Error> {
    if values.into_iter().all(|v| v.is_finite()) { Ok(()) } else { Err(Error::NotFinite(what)) }
}
