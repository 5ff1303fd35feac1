//! The limits that a long operation keeps.

use std::fmt;

use crate::Error;

/// Vertices handled between two calls of the stop callback: under a millisecond in ten dimensions.
const POLL_PERIOD: usize = 256;

/// How much memory a polytope may hold, and when to abandon an operation.
#[derive(Clone, Copy)]
pub struct Budget<'a> {
    bytes: usize,
    stop: &'a dyn Fn() -> bool,
}

impl fmt::Debug for Budget<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Budget").field("bytes", &self.bytes).finish_non_exhaustive()
    }
}

impl<'a> Budget<'a> {
    /// No limit.
    pub const UNLIMITED: Self = Self { bytes: usize::MAX, stop: &|| false };

    /// At most `bytes` of memory. `stop` is called every few hundred vertices, and the operation
    /// is abandoned once it returns `true`.
    pub fn new(bytes: usize, stop: &'a dyn Fn() -> bool) -> Self {
        Self { bytes, stop }
    }

    /// What is left when `bytes` are in use elsewhere.
    pub(crate) fn less(self, bytes: usize) -> Self {
        Self { bytes: self.bytes.saturating_sub(bytes), ..self }
    }

    pub(crate) fn admit(self, bytes: usize) -> Result<(), Error> {
        if bytes <= self.bytes { Ok(()) } else { Err(Error::MemoryLimit) }
    }

    /// Called by a loop with its count of finished vertices.
    #[inline]
    pub(crate) fn poll(self, done: usize) -> Result<(), Error> {
        if done.is_multiple_of(POLL_PERIOD) && (self.stop)() { Err(Error::Stopped) } else { Ok(()) }
    }
}
