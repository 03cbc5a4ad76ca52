//! Writing to standard output and standard error.

use std::io::{ErrorKind, IsTerminal, Write};
use std::process::ExitCode;

use slug_syntax::{Diagnostic, Source};

/// Whether what goes to standard error may be coloured.
pub(crate) fn colour() -> bool {
    std::io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Writes to standard output. If the reader has gone, the command ends quietly.
pub(crate) fn print(text: impl AsRef<[u8]>) {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()) {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => std::process::exit(0),
        Err(error) => {
            complain(&format!("cannot write to standard output: {error}"));
            std::process::exit(1);
        }
    }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(crate) fn eprint(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

pub(crate) fn complain(problem: &str) {
    eprint(&format!("error: {problem}\n"));
}

pub(crate) fn failure(problem: &str) -> ExitCode {
    complain(problem);
    ExitCode::FAILURE
}

pub(crate) fn wrong_usage(problem: &str) -> ExitCode {
    complain(problem);
    ExitCode::from(crate::USAGE)
}

pub(crate) fn report(source: &Source, diagnostics: &[Diagnostic]) {
    diagnostics.iter().for_each(|diagnostic| eprint(&(diagnostic.render(source, colour()) + "\n")));
}
