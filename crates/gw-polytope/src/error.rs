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
    /// A half-space has the wrong dimension, is not finite, or does not hold the origin inside.
    #[error("a half-space needs a finite normal of the polytope's dimension and a positive offset")]
    BadHalfSpace,
    /// The half-spaces bound no simplex, or one too thin for floating point.
    #[error("the polytope is unbounded, or too thin for floating point")]
    Degenerate,
}
