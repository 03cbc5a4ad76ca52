//! The formatter: a source file to the same program in the style of `spec/formatting.md`.
//!
//! ```text
//! val n=xs/>map(fn(x){x*2})  // twice     val n = xs
//! />sum;                         becomes      /> map(fn(x) { x * 2 }) // twice
//!                                             /> sum
//! ```
//!
//! The `printer` walks the syntax tree, and moves a `cursor` through the source in step with it.
//! So it meets every comment between the same two tokens as the author put it, and no comment is
//! attached to a node. What it builds is a `layout`, a document in the sense of Wadler's "A prettier
//! printer". Last, `verify` reads the result back.

mod cursor;
mod indentation;
mod layout;
mod printer;
mod verify;

use std::fmt;

use slug_syntax::{Diagnostic, Source, parse};

pub use indentation::Indentation;

/// Enough for the deepest tree that the parser gives. Only the pages that are used cost anything.
const STACK_BYTES: usize = 128 << 20;

/// Why a source was not formatted.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// It has these syntax errors.
    Syntax(Vec<Diagnostic>),
    /// The result would have changed the statement or the comment that starts on this line, which
    /// is a bug in the formatter.
    Altered { line: u32 },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax(_) => f.write_str("it has syntax errors"),
            Self::Altered { line } => write!(
                f,
                "formatting would alter what starts on line {line}, which is a bug in the formatter"
            ),
        }
    }
}

impl std::error::Error for Error {}

/// The formatted text, with `\n` line ends; [`Source::encode`] gives the bytes to save.
/// It is checked to hold the same program and the same comments as the source.
pub fn format(source: &Source, indentation: Indentation) -> Result<String, Error> {
    stacker::grow(STACK_BYTES, || {
        let parsed = parse(source);
        if !parsed.diagnostics.is_empty() {
            return Err(Error::Syntax(parsed.diagnostics));
        }
        let text = printer::print(source.text(), &parsed, indentation);
        if text == source.text() {
            return Ok(text);
        }
        match verify::first_difference(source, &parsed, &text) {
            Some(span) => Err(Error::Altered { line: source.line(span.start) }),
            None => Ok(text),
        }
    })
}
