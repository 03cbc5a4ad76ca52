//! Ctrl-C, as a flag that the machine looks at between time slices.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use signal_hook::consts::SIGINT;
use signal_hook::flag;

static INTERRUPTED: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// Makes Ctrl-C stop the machine with [`Failure::Interrupted`](crate::Failure::Interrupted). A second
/// one, before the machine has noticed the first, ends the process.
pub fn catch_interrupts() {
    INTERRUPTED.get_or_init(|| {
        let interrupted = Arc::new(AtomicBool::new(false));
        // If this fails, Ctrl-C just keeps its usual effect.
        let _ = flag::register_conditional_default(SIGINT, interrupted.clone())
            .and_then(|_| flag::register(SIGINT, interrupted.clone()));
        interrupted
    });
}

pub(crate) fn take() -> bool {
    let Some(flag) = INTERRUPTED.get() else { return false };
    flag.load(Ordering::Relaxed) && flag.swap(false, Ordering::Relaxed)
}
