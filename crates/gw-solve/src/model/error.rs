//! Why no result can be given. A limit that stops a search is a `Status`, never an error.

/// Input or settings that cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A shape's points, weights or labels are unusable.
    #[error("{0}")]
    Shape(String),
    /// A setting has an unusable value, or does not apply to the chosen cost or method.
    #[error("{name} {fault}")]
    Setting {
        /// The field of `Settings`.
        name: &'static str,
        /// What is wrong with it.
        fault: String,
    },
    /// The two shapes cannot be compared under these settings.
    #[error("{0}")]
    Pair(String),
    /// One pair of a collection cannot be compared.
    #[error("shapes {} and {}: {cause}", pair[0], pair[1])]
    InPair {
        /// The indices of the two shapes.
        pair: [usize; 2],
        /// Why not.
        cause: Box<Error>,
    },
    /// The cost is ill-formed.
    #[error(transparent)]
    Cost(#[from] gw_forms::Error),
    /// The transport backend refused the problem.
    #[error(transparent)]
    Transport(#[from] gw_ot::Error),
    /// The operating system would not start the threads.
    #[error("cannot start threads: {0}")]
    Threads(String),
}

impl Error {
    pub(crate) fn setting(name: &'static str, fault: impl Into<String>) -> Self {
        Self::Setting { name, fault: fault.into() }
    }

    pub(crate) fn in_pair(self, pair: [usize; 2]) -> Self {
        Self::InPair { pair, cause: Box::new(self) }
    }
}
