//! Why a cost could not be built.

/// A cost or a form that makes no sense.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// CGW's mix is outside (0, 1).
    #[error("t is {0}, but must lie strictly between 0 and 1")]
    Mix(f64),
    /// CGW's length is not a positive number.
    #[error("the length is {0}, but must be a positive number")]
    Length(f64),
    /// The family as a whole is unusable.
    #[error("the family {0}")]
    Family(String),
    /// One form of a family is unusable.
    #[error("form {number} {fault}")]
    Form {
        /// Its place in the family, from 1.
        number: usize,
        /// What is wrong with it.
        fault: String,
    },
}
