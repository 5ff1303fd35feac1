//! Why a command gave no result.

pub(crate) type Result<T = (), E = Failure> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    /// The input or the request is at fault.
    #[error("{0}")]
    BadInput(String),
    /// The machine is: a full disk, say.
    #[error("{0}")]
    System(String),
    /// Nobody reads the output any more, which is no fault.
    #[error("the pipe is closed")]
    ClosedPipe,
}

impl Failure {
    /// Names the files that the solver, which knows none, complains about.
    pub(crate) fn about(files: &str, error: gw_solve::Error) -> Self {
        match error {
            gw_solve::Error::Shape(_) | gw_solve::Error::Pair(_) => {
                Self::BadInput(format!("{files}: {error}"))
            }
            _ => error.into(),
        }
    }
}

impl From<gw_io::Error> for Failure {
    fn from(error: gw_io::Error) -> Self {
        match error.kind() {
            gw_io::ErrorKind::ClosedPipe => Self::ClosedPipe,
            _ if error.is_bad_input() => Self::BadInput(error.to_string()),
            _ => Self::System(error.to_string()),
        }
    }
}

impl From<gw_solve::Error> for Failure {
    fn from(error: gw_solve::Error) -> Self {
        match error {
            gw_solve::Error::Setting { name, fault } => {
                Self::BadInput(format!("--{} {fault}", name.replace('_', "-")))
            }
            gw_solve::Error::Threads(_) => Self::System(error.to_string()),
            _ => Self::BadInput(error.to_string()),
        }
    }
}

impl From<gw_plot::UnknownFormat> for Failure {
    fn from(error: gw_plot::UnknownFormat) -> Self {
        Self::BadInput(error.to_string())
    }
}
