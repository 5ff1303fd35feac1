//! Ctrl-C ends the program at once until there is a result to lose; from then on it asks the solver
//! for its best result so far.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use gw_solve::Interrupt;
use signal_hook::consts::SIGINT;
use signal_hook::flag;

/// The exit status that shells give to a program ended by Ctrl-C.
pub(crate) const STATUS: u8 = 130;

pub(crate) struct CtrlC {
    ends_program: Arc<AtomicBool>,
    pressed: Interrupt,
}

impl CtrlC {
    pub(crate) fn take_over() -> Self {
        let ends_program = Arc::new(AtomicBool::new(true));
        let pressed = Arc::new(AtomicBool::new(false));
        let handled =
            flag::register_conditional_shutdown(SIGINT, STATUS.into(), ends_program.clone())
                .and_then(|_| flag::register(SIGINT, pressed.clone()));
        if let Err(cause) = handled {
            tracing::warn!(%cause, "Ctrl-C will give no result");
        }
        Self { ends_program, pressed: pressed.into() }
    }

    /// From now on Ctrl-C only raises this flag.
    pub(crate) fn interrupt(&self) -> &Interrupt {
        self.ends_program.store(false, Ordering::SeqCst);
        &self.pressed
    }

    pub(crate) fn was_pressed(&self) -> bool {
        self.pressed.is_raised()
    }
}
