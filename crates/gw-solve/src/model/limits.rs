//! The two things that can stop a run in the middle of a step: the clock and the caller.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::model::solution::Status;

/// A flag that stops a run from another thread or a signal handler. Clones share the flag.
#[derive(Debug, Clone, Default)]
pub struct Interrupt {
    flag: Arc<AtomicBool>,
    parent: Option<Box<Interrupt>>,
}

impl Interrupt {
    /// Asks every run that holds this flag to return its best result so far.
    pub fn raise(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    /// Whether [`raise`](Self::raise) has been called.
    pub fn is_raised(&self) -> bool {
        self.flag.load(Ordering::Relaxed) || self.parent.as_ref().is_some_and(|p| p.is_raised())
    }

    /// A flag that rises with this one, and can also be raised without it.
    pub(crate) fn child(&self) -> Self {
        Self { flag: Arc::default(), parent: Some(Box::new(self.clone())) }
    }
}

impl From<Arc<AtomicBool>> for Interrupt {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self { flag, parent: None }
    }
}

/// What a run may spend, and what it has spent.
pub(crate) struct Limits {
    began: Instant,
    time_limit: Option<Duration>,
    interrupt: Interrupt,
    transports: AtomicU64,
}

impl Limits {
    pub(crate) fn starting_now(time_limit: Option<Duration>, interrupt: &Interrupt) -> Self {
        let (interrupt, transports) = (interrupt.clone(), AtomicU64::new(0));
        Self { began: Instant::now(), time_limit, interrupt, transports }
    }

    pub(crate) fn count_transport(&self) {
        self.transports.fetch_add(1, Ordering::Relaxed);
    }

    pub(crate) fn transports(&self) -> u64 {
        self.transports.load(Ordering::Relaxed)
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.began.elapsed().as_secs_f64()
    }

    /// The limit that has been reached, if any. Once reached, it stays so.
    pub(crate) fn reached(&self) -> Option<Status> {
        if self.interrupt.is_raised() {
            return Some(Status::Interrupted);
        }
        self.time_limit.filter(|&limit| self.began.elapsed() >= limit).map(|_| Status::TimeLimit)
    }
}
