//! The `tokens` and `ast` dumps, in the formats of `spec/dumps`.

mod expression;
mod pattern;
mod statement;
mod tokens;

pub use statement::ast;
pub use tokens::tokens;

use crate::Sexp;
use crate::ast::{Ident, Literal};

/// A literal as every dump shows it: `nil`, `1.5`, `"text"`, `(symbol "name")`, `(bytes "00ff")`.
fn literal(literal: &Literal) -> Sexp {
    match literal {
        Literal::Nil => Sexp::atom("nil"),
        Literal::Bool(value) => Sexp::atom(value),
        Literal::Number(value) => Sexp::atom(value),
        Literal::String(text) => Sexp::string(text),
        Literal::Symbol(name) => Sexp::node("symbol", [Sexp::string(name)]),
        Literal::Bytes(bytes) => {
            let hex: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
            Sexp::node("bytes", [Sexp::string(&hex)])
        }
    }
}

fn ident(ident: &Ident) -> Sexp {
    Sexp::atom(&ident.name)
}

/// `(head first rest…)`
fn headed(head: &str, first: Sexp, rest: impl IntoIterator<Item = Sexp>) -> Sexp {
    Sexp::node(head, std::iter::once(first).chain(rest))
}

/// Trees nest deeper than a small thread's stack can follow.
fn with_stack(dump: impl FnOnce() -> Sexp) -> Sexp {
    stacker::maybe_grow(128 << 10, 4 << 20, dump)
}
