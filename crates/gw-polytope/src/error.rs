//! Why an update was not made.

/// Why an operation gave up. The polytope that it was working on is left as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The budget's callback or the oracle asked to stop.
    #[error("stopped on request")]
    Stopped,
    /// The result would not fit in the budget's bytes.
    #[error("the polytope would pass its memory limit")]
    MemoryLimit,
    /// A point or a direction has the wrong number of coordinates, or one that is not finite.
    #[error("a point or a direction needs one finite coordinate for each dimension")]
    BadVector,
    /// A half-space does not hold the polytope's origin inside.
    #[error("a half-space must hold the origin inside")]
    BadHalfSpace,
    /// The radius of a set is negative or not finite.
    #[error("a radius must be finite and not negative")]
    BadRadius,
    /// The half-spaces bound no simplex, or one too thin for floating point.
    #[error("the polytope is unbounded, or too thin for floating point")]
    Degenerate,
}
