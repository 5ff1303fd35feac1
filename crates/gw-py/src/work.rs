//! Runs the solver or the reader with the GIL released, while the calling thread listens for Ctrl-C.

use std::cell::Cell;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use gw_solve::{Error, Interrupt, Settings};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::from_solver;

/// How often the calling thread looks up.
const TICK: Duration = Duration::from_millis(50);

/// Runs `work`, and `tick` now and then. An exception from that or from a signal handler stops it.
pub(crate) fn watched<T: Send>(
    py: Python<'_>,
    settings: &Settings,
    tick: impl FnMut(Python<'_>) -> PyResult<()> + Send,
    work: impl FnOnce(&Interrupt) -> PyResult<T> + Send,
) -> PyResult<T> {
    let threads = Threads::take(settings.threads).map_err(from_solver)?;
    let interrupt = &Interrupt::default();
    let (sender, receiver) = mpsc::channel();
    let outcome = py.detach(|| {
        let receiver = receiver;
        threads.pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(work(interrupt))));
            wait(&receiver, tick).inspect(|_| interrupt.raise())
        })
    });
    KEPT.set(Some(threads));
    outcome.expect("only a panic sends nothing, and the scope passes that on")
}

/// [`watched`], with nothing to show on the way.
pub(crate) fn interruptible<T: Send>(
    py: Python<'_>,
    settings: &Settings,
    work: impl FnOnce(&Interrupt) -> PyResult<T> + Send,
) -> PyResult<T> {
    watched(py, settings, |_| Ok(()), work)
}

/// Runs `work` that cannot be stopped. After Ctrl-C it ends on its own, and its outcome is dropped.
pub(crate) fn abandonable<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (sender, receiver) = mpsc::channel();
    let thread = std::thread::Builder::new().spawn(move || drop(sender.send(work())))?;
    py.detach(move || wait(&receiver, |_| Ok(()))).unwrap_or_else(|| {
        std::panic::resume_unwind(thread.join().expect_err("only a panic sends nothing"))
    })
}

/// The outcome that is sent, or an exception on the way; `None` if the sender is gone.
fn wait<T>(
    receiver: &Receiver<PyResult<T>>,
    mut tick: impl FnMut(Python<'_>) -> PyResult<()>,
) -> Option<PyResult<T>> {
    loop {
        match receiver.recv_timeout(TICK) {
            Ok(outcome) => return Some(outcome),
            Err(RecvTimeoutError::Disconnected) => return None,
            Err(RecvTimeoutError::Timeout) => {}
        }
        if let Err(exception) = Python::attach(|py| py.check_signals().and_then(|()| tick(py))) {
            return Some(Err(exception));
        }
    }
}

/// A pool that one Python thread keeps from call to call. The global pool will not do: after a
/// `fork`, as in `multiprocessing`, its threads are gone and a call would wait for ever.
struct Threads {
    pool: ThreadPool,
    asked_for: Option<usize>,
    process: u32,
}

thread_local! {
    static KEPT: Cell<Option<Threads>> = const { Cell::new(None) };
}

impl Threads {
    fn take(asked_for: Option<usize>) -> Result<Self, Error> {
        let process = std::process::id();
        match KEPT.take() {
            // Dropping it would take locks that the lost threads may have held.
            Some(inherited) if inherited.process != process => std::mem::forget(inherited),
            Some(kept) if kept.asked_for == asked_for => return Ok(kept),
            _ => {}
        }
        let pool = ThreadPoolBuilder::new().num_threads(asked_for.unwrap_or(0)).build();
        let pool = pool.map_err(|error| Error::Threads(error.to_string()))?;
        Ok(Self { pool, asked_for, process })
    }
}
