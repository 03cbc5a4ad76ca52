//! Standard output, buffered unless it is a terminal.
//!
//! The machine flushes it whenever it is about to wait, and now and then while it computes.

use std::cell::{Cell, RefCell};
use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::LazyLock;

const CAPACITY: usize = 32 << 10;

static IS_TERMINAL: LazyLock<bool> = LazyLock::new(|| std::io::stdout().is_terminal());

thread_local! {
    static PENDING: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static IS_MID_LINE: Cell<bool> = const { Cell::new(false) };
}

pub(crate) fn write(text: &str) {
    let pending = PENDING.with_borrow_mut(|pending| {
        pending.extend_from_slice(text.as_bytes());
        pending.len()
    });
    if pending >= CAPACITY || *IS_TERMINAL {
        flush();
    }
}

/// Writes what the program has printed. If the reader has gone, the program ends quietly.
pub fn flush() {
    let written = PENDING.with_borrow_mut(|pending| {
        if pending.is_empty() {
            return Ok(());
        }
        let mut stdout = std::io::stdout().lock();
        let written = stdout.write_all(pending).and_then(|()| stdout.flush());
        IS_MID_LINE.set(!pending.ends_with(b"\n"));
        pending.clear();
        written
    });
    match written {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => std::process::exit(0),
        Err(error) => abort(&format!("cannot write to standard output: {error}")),
    }
}

/// Ends the line, if the program has left one open, so that a prompt does not overwrite it.
pub fn end_line() {
    flush();
    if IS_MID_LINE.get() {
        write("\n");
        flush();
    }
}

/// Ends the program for a reason that no handler could do anything about.
#[cold]
pub(crate) fn abort(reason: &str) -> ! {
    flush();
    let _ = writeln!(std::io::stderr(), "error: {reason}");
    std::process::exit(1)
}
